express_schema::express_schema!(
    inline = "SCHEMA protocol;
ENTITY certification; END_ENTITY; ENTITY certification_type; END_ENTITY;
ENTITY applied_certification_assignment; END_ENTITY; ENTITY certification_assignment; END_ENTITY;
END_SCHEMA;",
    "Certification_mim.exp",
    warnings = deny,
);

fn main() {}
