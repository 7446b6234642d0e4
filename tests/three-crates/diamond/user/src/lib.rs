//! Another top of the diamond, which calls no macro and only uses the two sides in one model.

#![cfg(test)]

use express_schema::{Complex, Model, part21};
use plm_audit::audit::{self, AsAudited, Audited, AuditedItem};
use plm_core::plm::*;
use plm_rework::rework_mim::{self, AsRework, Rework, ReworkedItem};

#[test]
fn both_sides_share_one_model_and_one_data_section() {
    let mut model = Model::new();
    let status = model.insert(ApprovalStatus { name: "approved".into() });
    let subject = model.insert(Part { code: "P-1".into() });
    let audited = Audited { status, level: "weld".into(), subject, auditor: "Kim".into() };
    let rework = Rework { status, level: "weld".into(), subject, hours: 2.0 };
    assert_eq!(plm_core::verdict(&rework), "WELD");

    let first = model.insert(audited.clone());
    let second = model.insert(rework.clone());
    model.insert_complex(Complex::new(rework).and(audited)).unwrap();
    let items = [first.into(), second.into()].into();
    model.insert(AppliedApprovalAssignment { assigned_approval: first.upcast(), items });

    let mut bytes = Vec::new();
    part21::write(SCHEMA, &model, &mut bytes).unwrap();
    assert_eq!(String::from_utf8_lossy(&bytes).matches("DATA").count(), 1);

    // The reader meets the sides in the other order than the model did.
    let reader = part21::Reader::new(rework_mim::SCHEMA).schema(audit::SCHEMA).strict(true);
    let loaded = reader.read(bytes).unwrap();
    assert_eq!(loaded.header.schemas, ["PLM", "AUDIT", "REWORK_MIM"]);
    assert_eq!(loaded.model, model);

    for model in [model, loaded.model] {
        assert_eq!(plm_core::count(&model), 3);
        assert!(model.validate().is_valid());
        assert!(model.all::<Rework>().map(|it| it.hours()).eq([2.0, 2.0]));
        assert!(model.all::<Audited>().map(|it| it.auditor().to_owned()).eq(["Kim", "Kim"]));

        let items = model.all::<AppliedApprovalAssignment>().next().unwrap().items();
        assert!(matches!(items[0].clone().try_into(), Ok(AuditedItem::Audited(_))));
        assert!(matches!(items[1].clone().try_into(), Ok(ReworkedItem::Rework(_))));
        assert!(ReworkedItem::try_from(items[0].clone()).is_err());
    }
}
