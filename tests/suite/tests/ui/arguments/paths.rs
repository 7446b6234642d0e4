express_schema::express_schema!("Dispositon_mim.exp");
express_schema::express_schema!(".");
express_schema::express_schema!("Class_mim.exp", search = ["vendor/smrl"]);
express_schema::express_schema!(inline = "");
express_schema::express_schema!(inline = "ISO-10303-21;");

fn main() {}
