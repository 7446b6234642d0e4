express_schema::express_schema!("Disposition_mim.exp", "Certification_mim.exp");
use disposition_mim::*;

fn main() {
    let mut model = express_schema::Model::new();
    let status = model.insert(ApprovalStatus { name: "accepted".into() });
    let _: DescriptionItem = status.into();
}
