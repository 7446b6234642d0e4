#![deny(warnings)]

express_schema::express_schema!(lenient = true, inline = "SCHEMA s;
ENTITY broken; x : nothing; END_ENTITY;
ENTITY heir SUBTYPE OF (broken); END_ENTITY;
ENTITY sound; END_ENTITY;
TYPE subject = SELECT (sound, heir); END_TYPE;
END_SCHEMA;");

express_schema::express_schema!(lenient = yes, inline = "SCHEMA t; END_SCHEMA;");

fn main() {}
