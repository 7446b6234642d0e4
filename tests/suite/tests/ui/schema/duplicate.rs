express_schema::express_schema!(inline = "SCHEMA s;
ENTITY a; n : REAL; N : INTEGER; END_ENTITY;
TYPE a = REAL; END_TYPE;
TYPE side = ENUMERATION OF (left, left); END_TYPE;
END_SCHEMA;");

fn main() {}
