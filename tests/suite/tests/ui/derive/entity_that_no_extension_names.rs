use express_schema::*;

include!("schema.in");

fn main() {
    let tool = Model::new().insert(s::Tool {});
    let _: s::Entities = tool.into();
}
