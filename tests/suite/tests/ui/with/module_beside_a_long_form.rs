#![deny(deprecated)]

express_schema::express_schema!(
    inline = "SCHEMA protocol;
ENTITY certification_type; description : STRING; END_ENTITY;
END_SCHEMA;",
    "Certification_mim.exp",
);

mod both_used {
    express_schema::express_schema!(inline = "SCHEMA protocol;
ENTITY applied_certification_assignment; END_ENTITY;
END_SCHEMA;
SCHEMA mine; USE FROM protocol; USE FROM Certification_mim; END_SCHEMA;");
}

fn main() {}
