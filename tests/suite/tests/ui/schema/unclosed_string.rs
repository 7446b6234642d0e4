express_schema::express_schema!(warnings = deny, inline = "SCHEMA s;
ENTITY a; n : STRING;
WHERE wr1 : n <> 'open;
END_ENTITY;
END_SCHEMA;");

fn main() {}
