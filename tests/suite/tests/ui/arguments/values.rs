express_schema::express_schema!("Class_mim.exp", visibility = private);
express_schema::express_schema!("Class_mim.exp", search = [FOLDER]);

fn main() {}
