express_schema::express_schema!(warnings = deny, inline = "SCHEMA s;
TYPE colour = ENUMERATION OF (red); END_TYPE;
ENTITY a; c : colour; parts : SET OF a; WHERE
  wr1 : c = colour;
  wr2 : SELF = a(red);
  wr3 : c IN parts;
  wr4 : %101 > 99999999999999999999 + 1;
  wr5 : %101 > 1;
  wr6 : 1.0E999 > 0;
END_ENTITY;
END_SCHEMA;");

fn main() {}
