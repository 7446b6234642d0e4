express_schema::express_schema!(inline = "SCHEMA s;
USE FROM one; USE FROM two;
ENTITY l; n : REAL; END_ENTITY; ENTITY r; n : REAL; END_ENTITY;
ENTITY both SUBTYPE OF (l, r); UNIQUE ur1 : n; END_ENTITY;
END_SCHEMA;
SCHEMA one; ENTITY part; END_ENTITY; END_SCHEMA;
SCHEMA two; ENTITY part; END_ENTITY; END_SCHEMA;");

fn main() {}
