express_schema::express_schema!(
    inline = "SCHEMA shop;
TYPE item = SELECT (part); END_TYPE;
ENTITY part; END_ENTITY; ENTITY tool; END_ENTITY;
END_SCHEMA;",
    only = [item],
);

express_schema::express_schema!(
    inline = "SCHEMA closed; USE FROM shop;
TYPE more = SELECT BASED_ON item WITH (bolt); END_TYPE; ENTITY bolt; END_ENTITY;
END_SCHEMA;",
    extern = [shop],
);

express_schema::express_schema!(
    inline = "SCHEMA left_out; USE FROM shop; ENTITY drill SUBTYPE OF (tool); END_ENTITY; END_SCHEMA;",
    extern = [shop],
);

express_schema::express_schema!("Class_mim.exp", extern = [std::fmt]);

fn main() {}
