express_schema::express_schema!(inline = "SCHEMA s;
ENTITY a; END_ENTITY; TYPE note = STRING; END_TYPE;
TYPE closed = SELECT (a); END_TYPE;
TYPE more = SELECT BASED_ON closed WITH (note); END_TYPE;
TYPE open = EXTENSIBLE GENERIC_ENTITY SELECT; END_TYPE;
TYPE noted = SELECT BASED_ON open WITH (note); END_TYPE;
END_SCHEMA;");

fn main() {}
