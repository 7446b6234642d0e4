express_schema::express_schema!(warnings = deny, inline = "SCHEMA s;
ENTITY tool; END_ENTITY; ENTITY drill SUBTYPE OF (tool); END_ENTITY; ENTITY person; END_ENTITY;
TYPE subject = EXTENSIBLE SELECT (drill); END_TYPE;
ENTITY a; x : subject; y : subject; END_ENTITY;
ENTITY b SUBTYPE OF (a);
  SELF\\a.x : person;
  SELF\\a.y : tool;
END_ENTITY;
END_SCHEMA;");

fn main() {}
