express_schema::express_schema!(warnings = deny, inline = "SCHEMA s;
ENTITY a; n : REAL; t : STRING;
WHERE
  wr1 : half(n, 2) > 0;
  wr2 : SIZEOF(n) = 0;
  wr3 : n + t > 0;
  wr4 : n;
END_ENTITY;
FUNCTION half(size : REAL) : REAL; RETURN (size / 2); END_FUNCTION;
END_SCHEMA;");

fn main() {}
