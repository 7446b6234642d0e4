express_schema::express_schema!(lints = deny, inline = "SCHEMA s;
ENTITY bolt; END_ENTITY; ENTITY tool; END_ENTITY;
ENTITY e; b : bolt;
WHERE
  'S.BLOT' IN TYPEOF(b);
  'T.BOLT' IN TYPEOF(b);
  'BOLT' IN TYPEOF(b);
  'S..BOLT' IN TYPEOF(b);
  'S.REAL' IN TYPEOF(b);
  'S.TOOL' IN TYPEOF(b);
END_ENTITY;
END_SCHEMA;");

fn main() {}
