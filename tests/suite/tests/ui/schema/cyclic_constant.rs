express_schema::express_schema!(warnings = deny, inline = "SCHEMA s;
CONSTANT
  a : INTEGER := b; b : INTEGER := a;
  c : INTEGER := c + 1;
END_CONSTANT;
END_SCHEMA;");

fn main() {}
