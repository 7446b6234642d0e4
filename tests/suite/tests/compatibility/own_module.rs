//! A program with a module of its own, and what a mistake in that module is told.

use express_schema::rules::ViolationKind;
use express_schema::{Model, express_schema};

express_schema!("tests/compatibility/Rework_mim.exp");
use rework_mim::*;

#[test]
fn its_entity_is_a_disposition_with_a_rule_of_its_own() {
    let mut model = Model::new();
    let status = model.insert(ApprovalStatus { name: "accepted".into() });
    let rework =
        model.insert(Rework { status, level: "rework".into(), inspector: None, hours: 0.0 });
    assert_eq!(model.all::<Disposition>().count(), 1);

    let report = model.validate();
    let [violation] = &report.violations[..] else { panic!("{report}") };
    assert_eq!(
        (violation.kind, violation.id, &*violation.label),
        (ViolationKind::Where, Some(2), "takes_time")
    );
    model.update(rework, |rework| rework.hours = 1.5).unwrap();
    assert!(model.validate().is_valid());
}

#[test]
fn a_mistake_is_shown_with_its_place_and_its_remedy() {
    let analysis = suite::analyze_text(
        &include_str!("Rework_mim.exp").replace("(disposition)", "(dispositon)"),
    );
    let [report] = &analysis.reports[..] else { panic!("{:?}", suite::messages(&analysis)) };
    assert!(
        report.text.contains(":5:27") && report.text.contains("`disposition`"),
        "{}",
        report.text
    );
}
