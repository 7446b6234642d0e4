express_schema::express_schema!(lints = deny, inline = "SCHEMA s;
TYPE label = STRING; END_TYPE;
ENTITY usage; used : part; note : label; DERIVE same : part := used; END_ENTITY;
ENTITY reuse SUBTYPE OF (usage); END_ENTITY;
ENTITY part;
WHERE
  EXISTS(USEDIN(SELF, 'USAGE.USED'));
  EXISTS(USEDIN(SELF, 'S.USAGE.USDE'));
  EXISTS(USEDIN(SELF, 'S.USAGE.NOTE'));
  EXISTS(USEDIN(SELF, 'S.USAGE.SAME'));
  EXISTS(USEDIN(SELF, 'S.LABEL.USED'));
  EXISTS(USEDIN('S.USAGE.USED', SELF));
  'S.REUSE.USED' IN ROLESOF(SELF);
END_ENTITY;
END_SCHEMA;");

fn main() {}
