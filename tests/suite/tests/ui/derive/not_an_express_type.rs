use express_schema::*;

include!("schema.in");

#[derive(Entity, Debug, Clone, PartialEq)]
struct Batch {
    size: u8,
}

fn main() {}
