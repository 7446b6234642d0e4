//! A program that records a disposition and certifies it.

use express_schema::{ExtendSelect, Model, Ref, express_schema, part21};

express_schema!("Disposition_mim.exp", "Certification_mim.exp");
use {certification_mim::*, disposition_mim::*};

#[derive(ExtendSelect, Debug, Clone, PartialEq)]
#[express(based_on = CertificationItem)]
enum Certified {
    Decision(Ref<Disposition>),
}

fn level(approval: &impl AsApproval) -> String {
    approval.level().to_string()
}

#[test]
fn a_disposition_is_recorded_and_certified() -> Result<(), Box<dyn std::error::Error>> {
    let mut model = Model::new();
    let status = model.insert(ApprovalStatus { name: "accepted".into() });
    let value = Disposition { status, level: "use as is".into() };
    assert_eq!(level(&value), "use as is");
    let stored: Ref<Disposition> = model.insert(value);
    let approval: Ref<Approval> = stored.upcast();
    assert_eq!(level(&model.get(approval)), "use as is");
    assert_eq!(DescriptionItem::from(stored), DescriptionItem::Disposition(stored));

    let kind = model.insert(CertificationType { description: "conformity".into() });
    let assigned_certification =
        model.insert(Certification { name: "C-4".into(), purpose: "release".into(), kind });
    let items = [Certified::Decision(stored).into()].into();
    model.insert(AppliedCertificationAssignment { assigned_certification, items });

    let mut bytes = Vec::new();
    part21::File::new(certification_mim::SCHEMA, model).write(&mut bytes)?;
    let file =
        part21::Reader::new(certification_mim::SCHEMA).register::<Certified>().read(&bytes)?;
    assert_eq!((file.model.len(), file.problems.len()), (5, 0));
    let assignment = file.model.all::<AppliedCertificationAssignment>().next().unwrap();
    let Ok(Certified::Decision(decision)) = assignment.items()[0].clone().try_into() else {
        panic!()
    };
    assert_eq!(file.model.get(decision).level(), "use as is");
    let report = file.model.validate();
    assert_eq!((report.violations.len(), report.unevaluated.len()), (0, 0));
    Ok(())
}
