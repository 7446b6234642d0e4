express_schema::express_schema!(warnings = deny, inline = "SCHEMA s;
ENTITY a; ids : LIST OF UNIQUE INTEGER; code, key : STRING(4) FIXED; END_ENTITY;
ENTITY b SUBTYPE OF (a);
  SELF\\a.ids : LIST OF INTEGER;
  SELF\\a.code : STRING(4);
  SELF\\a.key : STRING(3) FIXED;
END_ENTITY;
END_SCHEMA;");

fn main() {}
