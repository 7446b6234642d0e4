//! A program that reads a report, as it was first written.

use express_schema::rules::{Validator, Violation};
use express_schema::{express_schema, part21};

express_schema!(inline = "SCHEMA gauges;
    ENTITY gauge; id : STRING; reading : INTEGER; UNIQUE UR1 : id; WHERE WR1 : reading > 0; END_ENTITY;
END_SCHEMA;");
use gauges::*;

#[test]
fn a_report_is_acted_on() -> Result<(), Box<dyn std::error::Error>> {
    let text = suite::exchange_file(SCHEMA, "#1=GAUGE('a',1);#2=GAUGE('a',1);");
    let mut file = part21::read(SCHEMA, text)?;

    let earlier = file.validate();
    let violation: &Violation = &earlier.violations[0];
    let line: Option<usize> = violation.line;
    let culprits: Vec<u64> = violation.culprits.clone();
    assert!(line.is_some() && culprits == [1] && violation.name() == "gauge.UR1");

    file.model.insert(Gauge { id: "b".into(), reading: -18 });
    let report = file.validate();
    assert!(report.since(&earlier).violations[0].detail.contains("-18"));
    assert!(report.summary().to_string().contains("gauge.WR1"));

    let summary = report.summary();
    let group = &summary.violated[0];
    assert_eq!(
        (&*group.name, group.count, group.ids[0], group.first.id),
        ("gauge.WR1", 1, 3, Some(3))
    );
    assert!(summary.unevaluated.is_empty());

    let mut validator =
        Validator::new().threads(1).only(SCHEMA, ["gauge"])?.skip(SCHEMA, ["gauge.UR1"])?;
    assert_eq!(validator.validate_file(&file).violations.len(), 1);
    Ok(())
}
