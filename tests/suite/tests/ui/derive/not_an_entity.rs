use express_schema::*;

include!("schema.in");

#[derive(ExtendSelect, Debug, Clone, PartialEq)]
#[express(based_on = s::Entities)]
enum More {
    Tool(Ref<s::Tool>),
    Note(String),
}

fn main() {}
