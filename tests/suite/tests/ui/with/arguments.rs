express_schema::express_schema!("Class_mim.exp", "Date_time_mim.exp", with = ["Approval_mim.exp"]);
express_schema::express_schema!("Approval_mim.exp", with = ["Dispositon_mim.exp"]);
express_schema::express_schema!("Approval_mim.exp", with = [file = "Disposition_mim.exp"]);

fn main() {}
