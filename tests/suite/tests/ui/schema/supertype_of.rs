express_schema::express_schema!(inline = "SCHEMA s;
ENTITY a SUPERTYPE OF (ONEOF (b, c)); END_ENTITY;
ENTITY b SUBTYPE OF (a); END_ENTITY;
ENTITY c; END_ENTITY;
END_SCHEMA;");

fn main() {}
