express_schema::express_schema!(lints = deny, inline = "SCHEMA s;
TYPE colour = ENUMERATION OF (red); END_TYPE;
TYPE shape = ENUMERATION OF (round); END_TYPE;
ENTITY a; END_ENTITY; ENTITY b; END_ENTITY;
ENTITY e; c : colour; n : REAL; names : SET OF STRING; sizes : SET OF REAL;
WHERE
  c = round;
  n <> ?;
  SIZEOF(names * sizes) = 0;
  SELF = a() || b();
  ODD(n);
END_ENTITY;
END_SCHEMA;");

fn main() {}
