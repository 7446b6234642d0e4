express_schema::express_schema!(warnings = deny, inline = "SCHEMA s;
TYPE size = REAL; END_TYPE; TYPE thing = SELECT (a); END_TYPE;
ENTITY a; n : REAL; t : thing; WHERE
  wr1 : n.unit > 0;
  wr2 : n[1] > 0;
  wr3 : n = size.large;
  wr4 : t.weight > 0;
END_ENTITY;
END_SCHEMA;");

fn main() {}
