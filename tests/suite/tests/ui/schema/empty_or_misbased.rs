express_schema::express_schema!(inline = "SCHEMA s;
TYPE nothing = SELECT; END_TYPE;
TYPE open = EXTENSIBLE SELECT; END_TYPE;
TYPE more = ENUMERATION BASED_ON open WITH (red); END_TYPE;
TYPE own = EXTENSIBLE SELECT BASED_ON own; END_TYPE;
END_SCHEMA;");

fn main() {}
