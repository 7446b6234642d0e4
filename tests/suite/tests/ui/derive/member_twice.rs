use express_schema::*;

include!("schema.in");

#[derive(ExtendSelect, Debug, Clone, PartialEq)]
#[express(based_on = s::Entities)]
enum More {
    Tool(Ref<s::Tool>),
    Again(Ref<s::Tool>),
}

#[derive(ExtendEnumeration, Debug, Clone, PartialEq)]
#[express(based_on = s::Colour)]
enum Shades {
    Blue,
    #[express(name = "BLUE")]
    Azure,
}

fn main() {}
