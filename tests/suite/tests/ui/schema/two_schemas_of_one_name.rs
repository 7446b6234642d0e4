express_schema::express_schema!(inline = "SCHEMA s; ENTITY a; END_ENTITY; END_SCHEMA;
SCHEMA s; ENTITY b; END_ENTITY; END_SCHEMA;");

fn main() {}
