express_schema::express_schema!(inline = "PK\u{3}\u{4}");
express_schema::express_schema!(inline = "<!DOCTYPE html>");
express_schema::express_schema!(inline = "%PDF-1.7");
express_schema::express_schema!(inline = "(* nothing else *)");
express_schema::express_schema!("Class_mim.exp", search = ["Cargo.toml"]);

fn main() {}
