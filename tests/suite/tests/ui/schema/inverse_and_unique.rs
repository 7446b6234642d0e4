express_schema::express_schema!(warnings = deny, inline = "SCHEMA s;
ENTITY a; n : INTEGER;
INVERSE
  users : SET OF b FOR targte;
  others : SET OF b FOR size;
UNIQUE
  ur1 : m;
END_ENTITY;
ENTITY b; target : a; size : REAL; END_ENTITY;
END_SCHEMA;");

fn main() {}
