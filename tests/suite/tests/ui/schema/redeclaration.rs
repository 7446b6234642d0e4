express_schema::express_schema!(inline = "SCHEMA s;
ENTITY a; n : INTEGER; m : INTEGER; s : SET [1:?] OF REAL; END_ENTITY;
ENTITY b SUBTYPE OF (a);
  SELF\\a.n : STRING;
  SELF\\a.m : OPTIONAL INTEGER;
  SELF\\a.s : SET OF REAL;
  SELF\\a.k : INTEGER;
END_ENTITY;
END_SCHEMA;");

fn main() {}
