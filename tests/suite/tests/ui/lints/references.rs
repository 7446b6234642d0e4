express_schema::express_schema!(lints = deny, inline = "SCHEMA s;
TYPE piece = part; END_TYPE;
TYPE thing = SELECT (part, thing); END_TYPE;
TYPE ring = SELECT (part, link); END_TYPE; TYPE link = ring; END_TYPE;
ENTITY part; END_ENTITY; ENTITY tool; size : REAL; END_ENTITY;
ENTITY bolt SUBTYPE OF (part); x : thing; p : part;
UNIQUE ur1 : x; ur1 : p;
WHERE
  SELF\\tool.size > 0;
  SELF\\part.x = p;
  x.size > 0;
  USEDIN(p, 'S.BOLT.P')[1].size > 0;
  1 > 0;
END_ENTITY;
FUNCTION f(a : GENERIC : t) : GENERIC : u; RETURN (a); END_FUNCTION;
RULE r FOR (part); WHERE SIZEOF(tool) > 0; END_RULE;
END_SCHEMA;");

fn main() {}
