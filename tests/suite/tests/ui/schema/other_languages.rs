express_schema::express_schema!(inline = "SCHEMA s;
TYPE amount = SELECT (STRING, REAL); END_TYPE;
ENTITY paint; hue : ENUMERATION OF (red, green); END_ENTITY;
ENTITY bolt; SUBTYPE OF (part); END_ENTITY;
ENTITY kit; parts : LIST [1..*] OF part; END_ENTITY;
ENTITY note; OPTIONAL text : STRING; END_ENTITY;
ENTTY part; END_ENTITY;
ENTITY waiver SUBTYPE OF (disposition); END_ENTITY;
TYPE row = LIST [1:'n'] OF REAL; END_TYPE;
END_SCHEMA;");

fn main() {}
