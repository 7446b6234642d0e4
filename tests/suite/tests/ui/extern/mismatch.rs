express_schema::express_schema!(inline = "SCHEMA shop;
ENTITY part; name : STRING; END_ENTITY;
END_SCHEMA;");

express_schema::express_schema!(
    inline = "SCHEMA shop;
ENTITY part; name : STRING; END_ENTITY; ENTITY tool; END_ENTITY;
END_SCHEMA;",
    name = another_edition,
    extern = [shop],
);

express_schema::express_schema!(
    inline = "SCHEMA retyped;
ENTITY part; name : INTEGER; END_ENTITY;
END_SCHEMA;",
    extern = [shop],
);

express_schema::express_schema!(inline = "SCHEMA rival; ENTITY part; END_ENTITY; END_SCHEMA;");
express_schema::express_schema!(inline = "SCHEMA both; END_SCHEMA;", extern = [shop, rival]);

fn main() {}
