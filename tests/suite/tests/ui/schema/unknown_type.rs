express_schema::express_schema!(inline = "SCHEMA s;
USE FROM Date_time_mim;
TYPE name = STRING; END_TYPE;
ENTITY a; n : nmae; r : date_role; END_ENTITY;
ENTITY b SUBTYPE OF (name); END_ENTITY;
END_SCHEMA;");

fn main() {}
