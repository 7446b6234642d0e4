use express_schema::*;

express_schema!(inline = "SCHEMA s;
    TYPE closed = SELECT (part); END_TYPE;
    TYPE entities = EXTENSIBLE GENERIC_ENTITY SELECT (part); END_TYPE;
    TYPE anything = EXTENSIBLE SELECT; END_TYPE;
    TYPE colour = EXTENSIBLE ENUMERATION OF (red); END_TYPE;
    ENTITY part; END_ENTITY;
    ENTITY tool; END_ENTITY;
END_SCHEMA;");

#[derive(ExtendSelect, Debug, Clone, PartialEq)]
#[express(based_on = s::Colour)]
enum More {
    Count(i64),
}

#[derive(ExtendEnumeration, Debug, Clone, PartialEq)]
#[express(based_on = s::Anything)]
enum Shades {
    Blue,
}

fn main() {}
