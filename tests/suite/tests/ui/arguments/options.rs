express_schema::express_schema!();
express_schema::express_schema!("Class_mim.exp", serch = ["x"]);
express_schema::express_schema!("Class_mim.exp", warnings = loud);
express_schema::express_schema!("Class_mim.exp", name = a, name = b);
express_schema::express_schema!(PATH);
express_schema::express_schema!("Class_mim.exp", only = [clas]);
express_schema::express_schema!("Date_time_mim.exp", "Approval_mim.exp", name = both);

fn main() {}
