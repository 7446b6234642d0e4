use express_schema::*;

include!("schema.in");

#[derive(ExtendSelect, Debug, Clone, PartialEq)]
#[express(based_on = s::Entities)]
enum More {
    Part(Ref<s::Part>),
}

#[derive(ExtendEnumeration, Debug, Clone, PartialEq)]
#[express(based_on = s::Colour)]
enum Shades {
    Red,
}

fn main() {}
