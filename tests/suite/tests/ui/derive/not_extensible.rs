use express_schema::*;

include!("schema.in");

#[derive(ExtendSelect, Debug, Clone, PartialEq)]
#[express(based_on = s::Closed)]
enum More {
    Tool(Ref<s::Tool>),
}

fn main() {}
