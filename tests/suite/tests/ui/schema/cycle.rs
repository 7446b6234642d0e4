express_schema::express_schema!(inline = "SCHEMA s;
ENTITY a SUBTYPE OF (b); END_ENTITY;
ENTITY b SUBTYPE OF (a); END_ENTITY;
TYPE t = LIST OF t; END_TYPE;
END_SCHEMA;");

fn main() {}
