express_schema::express_schema!(inline = "SCHEMA s;
ENTITY select; END_ENTITY;
ENTITY a; type : STRING; END_ENTITY;
ENTITY b; length : REAL; END_ENTITY;
END_SCHEMA;");

fn main() {}
