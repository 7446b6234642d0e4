express_schema::express_schema!(lints = deny, inline = "SCHEMA s;
ENTITY e; DERIVE a : REAL := a; b : REAL := c; c : REAL := b; END_ENTITY;
FUNCTION f(n : REAL; l : LIST [1:2] OF REAL; t : STRING) : REAL;
  REPEAT i := 1 TO 2 BY 0; i := 1; END_REPEAT;
  REPEAT i := 2 TO 1; t := t[2:1]; END_REPEAT;
  n := l[0] + l[3];
  n := SQRT(-1) / 0;
  l := [n : -1];
  CASE n OF 1, 1 : ; END_CASE;
  IF {2 < n < 1} THEN RETURN (n); END_IF;
END_FUNCTION;
END_SCHEMA;");

fn main() {}
