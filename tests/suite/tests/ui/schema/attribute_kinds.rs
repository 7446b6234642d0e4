express_schema::express_schema!(inline = r"SCHEMA s;
ENTITY a; n : REAL; peer : a; DERIVE d : REAL := 1.0; me : a := SELF; END_ENTITY;
ENTITY b SUBTYPE OF (a); SELF\a.d : REAL; END_ENTITY;
ENTITY c SUBTYPE OF (a); INVERSE SELF\a.peer : a FOR peer; END_ENTITY;
ENTITY e SUBTYPE OF (a); SELF\a.n : REAL; SELF\a.n : INTEGER; END_ENTITY;
END_SCHEMA;");

express_schema::express_schema!(inline = "SCHEMA t;
TYPE size = REAL; END_TYPE;
ENTITY a; DERIVE me : a := SELF; INVERSE i : size FOR me; j : a FOR me; END_ENTITY;
END_SCHEMA;");

fn main() {}
