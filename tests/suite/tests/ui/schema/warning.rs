#![deny(deprecated)]

express_schema::express_schema!(inline = "SCHEMA s;
ENTITY a; n : REAL; WHERE wr1 : m > 0; END_ENTITY;
END_SCHEMA;");

fn main() {}
