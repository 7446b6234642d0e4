express_schema::express_schema!(inline = "SCHEMA s;
ENTITY a;
  l : LIST [3:1] OF REAL;
  s : SET [-1:?] OF REAL;
  t : STRING(0);
END_ENTITY;
END_SCHEMA;");

fn main() {}
