express_schema::express_schema!(warnings = deny, inline = "SCHEMA s;
USE FROM Certification_mim (certifcation);
ENTITY a; n : REAL; WHERE wr1 : n != 0; END_ENTITY;
ENTITY b; n : REAL; WHERE wr1 : n == 0; END_ENTITY;
ENTITY c; n : REAL; WHERE wr1 : n > 0 AND n < 5; END_ENTITY;
ENTITY d; t : STRING; WHERE wr1 : t <> \"abc\"; END_ENTITY;
ENTITY e; n : INT; END_ENTITY;
ENTITY f SUBTYPE OF (a); n : INTEGER; END_ENTITY;
// a remark
END_SCHEMA;");

fn main() {}
