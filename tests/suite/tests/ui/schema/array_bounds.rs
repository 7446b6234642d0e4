express_schema::express_schema!(warnings = deny, inline = "SCHEMA s;
ENTITY a;
  bare : ARRAY OF REAL;
  open : ARRAY [1:?] OF REAL;
  vague : LIST [?:3] OF REAL;
END_ENTITY;
END_SCHEMA;");

fn main() {}
