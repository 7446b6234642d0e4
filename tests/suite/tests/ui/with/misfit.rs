express_schema::express_schema!(
    inline = "SCHEMA protocol;
ENTITY approval; verdict : BOOLEAN; END_ENTITY;
END_SCHEMA;",
    with = ["Disposition_mim.exp"],
);

fn main() {}
