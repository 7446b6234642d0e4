//! A program that puts modules on a base, builds on that from another call, and derives a subtype.

use express_schema::{Entity, Model, Ref, express_schema, part21};

express_schema!(
    "assembly.exp",
    with = ["Disposition_mim.exp", "Person_organization_assignment_mim.exp"],
    name = ap,
);
express_schema!(
    inline = "SCHEMA repairs;
    USE FROM Disposition_mim;
    USE FROM Person_organization_assignment_mim;
    ENTITY repair SUBTYPE OF (disposition); hours : REAL; END_ENTITY;
    TYPE repaired = SELECT BASED_ON organization_item WITH (repair); END_TYPE;
    END_SCHEMA;",
    extern = [self::ap],
);
use repairs::*;

#[derive(Entity)]
struct Waiver {
    #[express(supertype)]
    disposition: ap::Disposition,
    days: i64,
}

#[test]
fn both_subtypes_are_approvals_of_the_base() {
    let mut model = Model::new();
    let status = model.insert(ap::ApprovalStatus { name: "approved".into() });
    let repair = model.insert(Repair { status, level: "weld".into(), hours: 2.0 });
    let disposition = ap::Disposition { status, level: "waive".into() };
    let waiver: Ref<Waiver> = model.insert(Waiver { disposition, days: 30 });
    assert_eq!(model.get(waiver).days(), 30);

    let assigned_organization =
        model.insert(Organization { id: None, name: "Example".into(), description: None });
    let role = model.insert(OrganizationRole { name: "supplier".into() });
    let items = [repair.into()].into();
    model.insert(AppliedOrganizationAssignment { assigned_organization, role, items });

    let text = suite::text_of(SCHEMA, &model).unwrap();
    let loaded = part21::Reader::new(SCHEMA).register::<Waiver>().read(text).unwrap().model;
    let levels: Vec<&str> = loaded.all::<ap::Approval>().map(|approval| approval.level()).collect();
    assert_eq!(levels, ["weld", "waive"]);
}
