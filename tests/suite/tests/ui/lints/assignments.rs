express_schema::express_schema!(lints = deny, inline = "SCHEMA s;
CONSTANT
  origin : LIST [2:2] OF REAL := [0.0, 0.0, 0.0];
  corner : LIST [2:2] OF REAL := [0.0];
  code : STRING(2) FIXED := 'a';
  weight : mass := mass('heavy');
END_CONSTANT;
TYPE mass = REAL; END_TYPE;
ENTITY e; t : STRING; DERIVE n : INTEGER := t; END_ENTITY;
PROCEDURE pair(VAR a : GENERIC : t; b : GENERIC : t); END_PROCEDURE;
FUNCTION f(n : INTEGER; names : SET OF STRING; sizes : LIST OF REAL) : STRING;
  CONSTANT one : INTEGER := 1; END_CONSTANT;
  n := 0.5;
  one := 2;
  pair(1, 2);
  pair(n, f('a', names, sizes));
  INSERT(sizes, 'a', 0);
  REMOVE(names, 0);
  RETURN (n);
END_FUNCTION;
END_SCHEMA;");

fn main() {}
