express_schema::express_schema!(inline = "SCHEMA s;
ENTITY a; (* a (* nested *) remark
END_ENTITY;
END_SCHEMA;");

fn main() {}
