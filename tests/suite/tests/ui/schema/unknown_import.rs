express_schema::express_schema!(inline = "SCHEMA s;
USE FROM approval_schema (aproval);
USE FROM product_definition_schema (product_definition_relationship);
USE FROM approval_schema (label);
END_SCHEMA;");

fn main() {}
