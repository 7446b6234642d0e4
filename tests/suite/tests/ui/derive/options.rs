use express_schema::Entity;

#[derive(Entity, Debug, Clone, PartialEq)]
#[express(name = "one", name = "other")]
struct NamedTwice {}

#[derive(Entity, Debug, Clone, PartialEq)]
#[express(name = "two words")]
struct BadlyNamed {}

fn main() {}
