use express_schema::*;

include!("schema.in");

#[derive(ExtendSelect, Debug, Clone, PartialEq)]
#[express(based_on = s::Colour)]
enum More {
    Count(i64),
}

#[derive(ExtendEnumeration, Debug, Clone, PartialEq)]
#[express(based_on = s::Anything)]
enum Shades {
    Blue,
}

fn main() {}
