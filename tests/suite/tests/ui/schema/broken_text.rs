express_schema::express_schema!(inline = "SCHEMA cut_short; ENTITY a; END_ENTITY;");
express_schema::express_schema!(inline = "ENTITY a; END_ENTITY;");
express_schema::express_schema!(inline = "SCHEMA remark; /* a remark */ END_SCHEMA;");
express_schema::express_schema!(inline = "SCHEMA keyword; ENTITY a; n : WHERE; END_ENTITY; END_SCHEMA;");

express_schema::express_schema!(warnings = deny, inline = "SCHEMA conjunction;
ENTITY a; WHERE wr1 : TRUE && FALSE; END_ENTITY;
END_SCHEMA;");

express_schema::express_schema!(warnings = allow, inline = "SCHEMA hopeless;
ENTITY a; WHERE a : 1 +; b : 1 +; c : 1 +; d : 1 +; e : 1 +; f : 1 +; g : 1 +; h : 1 +; i : 1 +;
END_ENTITY; END_SCHEMA;");

fn main() {}
