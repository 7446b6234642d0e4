express_schema::express_schema!("Class_mim.exp", visibility = private);
express_schema::express_schema!("Class_mim.exp", search = [FOLDER]);
express_schema::express_schema!("Class_mim.exp", with = "Disposition_mim.exp");
express_schema::express_schema!("Class_mim.exp", extern = ["base::plm"]);
express_schema::express_schema!("Class_mim.exp", only = ["class"]);
express_schema::express_schema!("Class_mim.exp", enumeration_derives = ["Ord"]);

fn main() {}
