use express_schema::*;

include!("schema.in");

#[derive(ExtendSelect, Debug, Clone, PartialEq)]
#[express(based_on = s::Anything)]
enum More {
    Nothing,
    Two(i64, i64),
    Named { n: i64 },
    Maybe(Option<i64>),
}

#[derive(ExtendEnumeration, Debug, Clone, PartialEq)]
#[express(based_on = s::Colour)]
enum Shades {
    Grey(i64),
}

#[derive(ExtendSelect, Debug, Clone, PartialEq)]
#[express(based_on = s::Anything)]
struct NotAnEnum;

#[derive(ExtendSelect, Debug, Clone, PartialEq)]
enum NoBase {}

#[derive(Entity, Debug, Clone, PartialEq)]
struct Tuple(i64);

#[derive(Entity, Debug, Clone, PartialEq)]
struct Generic<T> {
    t: T,
}

fn main() {}
