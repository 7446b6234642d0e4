express_schema::express_schema!(inline = "SCHEMA s;
USE FROM Aproval_mim;
ENTITY a; b : approval; END_ENTITY;
END_SCHEMA;");

fn main() {}
