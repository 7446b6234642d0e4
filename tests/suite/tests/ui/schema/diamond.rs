express_schema::express_schema!(warnings = deny, inline = "SCHEMA s;
TYPE span = REAL; END_TYPE; TYPE note = STRING; END_TYPE; TYPE datum = SELECT (span, note); END_TYPE;
ENTITY a; x : datum; n : REAL; END_ENTITY;
ENTITY l SUBTYPE OF (a); SELF\\a.x : span; DERIVE SELF\\a.n : REAL := 1.0; END_ENTITY;
ENTITY r SUBTYPE OF (a); SELF\\a.x : note; DERIVE SELF\\a.n : REAL := 2.0; END_ENTITY;
ENTITY both SUBTYPE OF (l, r); END_ENTITY;
END_SCHEMA;");

fn main() {}
