express_schema::express_schema!(
    inline = "SCHEMA shop; TYPE colour = ENUMERATION OF (red); END_TYPE;
ENTITY part; END_ENTITY; ENTITY bolt SUBTYPE OF (part); END_ENTITY; END_SCHEMA;",
    kinds = [colour, prat],
    enumeration_derives = [std::hash::Hash, PartialOrd, PartialOrd],
);

express_schema::express_schema!(
    inline = "SCHEMA tools; ENTITY tool; END_ENTITY; ENTITY drill SUBTYPE OF (tool); END_ENTITY; END_SCHEMA;",
    only = [tool],
);

express_schema::express_schema!(
    inline = "SCHEMA more; USE FROM tools; END_SCHEMA;",
    extern = [tools],
    kinds = [tool],
);

express_schema::express_schema!(
    inline = "SCHEMA paint; TYPE sheen = ENUMERATION OF (matt); END_TYPE; END_SCHEMA;",
    enumeration_derives = [Serialise],
);

fn main() {}
