//! The top of the diamond, which calls the macro on both sides and does not depend on the root.

#![deny(warnings, missing_docs)]

express_schema::express_schema!(
    inline = "SCHEMA release;
    USE FROM Rework_mim;
    USE FROM audit;

    ENTITY audited_rework SUBTYPE OF (rework, audited);
      evidence : certification;
    END_ENTITY;
    END_SCHEMA;",
    extern = [plm_rework::rework_mim, plm_audit::audit],
);

/// A subtype of an entity two crates up, with no EXPRESS.
#[derive(express_schema::Entity)]
pub struct Waiver {
    /// What it inherits.
    #[express(supertype)]
    pub decision: release::Decision,
    /// How long it lasts.
    pub days: i64,
}

#[test]
fn a_subtype_of_both_sides_is_known_to_every_crate() {
    use express_schema::{Model, part21};
    use release::*;

    let mut model = Model::new();
    let status = model.insert(ApprovalStatus { name: "approved".into() });
    let subject = model.insert(Part { code: "P-1".into() });
    let kind = model.insert(CertificationType { description: "test".into() });
    let evidence = model.insert(Certification { name: "C-4".into(), purpose: "".into(), kind });
    let both = model.insert(AuditedRework {
        status,
        level: "".into(),
        subject,
        hours: 0.0,
        auditor: "".into(),
        evidence,
    });
    model
        .insert(Waiver { decision: Decision { status, level: "waive".into(), subject }, days: 30 });

    let mut bytes = Vec::new();
    part21::write(SCHEMA, &model, &mut bytes).unwrap();
    let loaded = part21::Reader::new(SCHEMA).register::<Waiver>().strict(true).read(bytes).unwrap();
    assert_eq!(loaded.model, model);

    assert_eq!(model.get(subject).decisions()[0], both.upcast());
    for model in [model, loaded.model] {
        assert_eq!(plm_rework::count(&model), 2);
        assert_eq!(model.all::<plm_audit::audit::Audited>().count(), 1);
        assert_eq!(model.all::<plm_audit::audit::Certification>().count(), 1);

        let violations = model.validate().violations;
        let labels: Vec<&str> = violations.iter().map(|found| found.label.as_str()).collect();
        assert_eq!(labels, ["has_level", "takes_time", "has_auditor"]);
    }
}
