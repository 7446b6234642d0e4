express_schema::express_schema!(warnings = deny, inline = "SCHEMA s;
TYPE side = ENUMERATION OF (left, right); END_TYPE;
ENTITY a; width : REAL; other : a; s : side;
WHERE
  wr1 : widht > 0;
  wr2 : other.wdth > 0;
  wr3 : halve(width) > 0;
  wr4 : s <> side.rihgt;
END_ENTITY;
FUNCTION half(size : REAL) : REAL; RETURN (sise / 2); END_FUNCTION;
END_SCHEMA;");

fn main() {}
