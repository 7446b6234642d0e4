express_schema::express_schema!(format!("{}.exp", "Class_mim"));
express_schema::express_schema!(concat!("Class_mim", b".exp"));
express_schema::express_schema!(concat!(NAME, ".exp"));
express_schema::express_schema!(env!());
express_schema::express_schema!(std::env!("NO_SUCH_SCHEMA", "set NO_SUCH_SCHEMA to a path"));

fn main() {}
