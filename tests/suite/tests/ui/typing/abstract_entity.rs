express_schema::express_schema!("Disposition_mim.exp", "Certification_mim.exp");
use disposition_mim::*;

fn main() {
    let mut model = express_schema::Model::new();
    let status = model.insert(ApprovalStatus { name: "accepted".into() });
    let assigned_approval = model.insert(Approval { status, level: "".into() });
    model.insert(ApprovalAssignment { assigned_approval });
}
