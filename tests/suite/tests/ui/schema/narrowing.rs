express_schema::express_schema!(inline = "SCHEMA s;
TYPE span = REAL; END_TYPE;
TYPE amount = SELECT (span); END_TYPE;
ENTITY a; code : STRING(3); size : REAL; END_ENTITY;
ENTITY b SUBTYPE OF (a);
  SELF\\a.code : STRING(10);
  SELF\\a.size : amount;
END_ENTITY;
END_SCHEMA;");

fn main() {}
