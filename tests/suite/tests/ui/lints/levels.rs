// A lint is only shown: neither of these makes it an error.
#![deny(warnings, deprecated)]

express_schema::express_schema!(warnings = deny, name = shown, inline = "SCHEMA s;
ENTITY e; n : REAL; WHERE n <> ?; END_ENTITY;
END_SCHEMA;");

express_schema::express_schema!(warnings = allow, name = silent, inline = "SCHEMA s;
ENTITY e; n : REAL; WHERE n <> ?; END_ENTITY;
END_SCHEMA;");

// The lines of this text are not those of the file.
express_schema::express_schema!(warnings = allow, lints = deny, name = denied,
    inline = "SCHEMA s;\nENTITY e; n : REAL; WHERE n <> ?; END_ENTITY;\nEND_SCHEMA;");

fn main() {}
