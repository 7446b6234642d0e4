//! `record.stp` was written by the first release. It must open whole in every later one.

use express_schema::{Binary, Complex, Logical};
use express_schema::{Entity, ExtendEnumeration, ExtendSelect, Model, Ref, express_schema, part21};

express_schema!(inline = "SCHEMA stored;
    USE FROM Disposition_mim;
    USE FROM Certification_mim;
    TYPE mass = REAL; END_TYPE;
    TYPE reading = SELECT (mass, disposition); END_TYPE;
    TYPE finish = EXTENSIBLE ENUMERATION OF (matt); END_TYPE;
    ENTITY urgent SUBTYPE OF (approval); days : INTEGER; END_ENTITY;
    ENTITY sample;
      note : OPTIONAL STRING;
      readings : LIST OF reading;
      grid : LIST OF LIST OF REAL;
      finishes : SET OF finish;
      passed : LOGICAL;
      scan : BINARY;
    END_ENTITY;
    ENTITY blank_sample SUBTYPE OF (sample); DERIVE SELF\\sample.passed : LOGICAL := TRUE; END_ENTITY;
    END_SCHEMA;");
use stored::*;

#[derive(Entity, Debug, Clone, PartialEq)]
struct ProductionBatch {
    number: String,
}

#[derive(ExtendSelect, Debug, Clone, PartialEq)]
#[express(based_on = CertificationItem)]
enum Certified {
    Batch(Ref<ProductionBatch>),
}

#[derive(ExtendEnumeration, Debug, Clone, Copy, PartialEq)]
#[express(based_on = Finish)]
enum Shiny {
    HighGloss,
}

fn record() -> Model {
    let mut model = Model::new();
    let status = model.insert(ApprovalStatus { name: "it's \\ gepr\u{fc}ft \u{1f527}\n".into() });
    let both = Complex::new(Disposition { status, level: "use as is".into() }).and(Urgent {
        status,
        level: "use as is".into(),
        days: -2,
    });
    let disposition = model.insert_complex(both).unwrap();
    model.insert(Sample {
        note: Some("".into()),
        readings: [Reading::Mass(0.1), disposition.into()].into(),
        grid: [[1.0, -2.5e-300].into(), [].into()].into(),
        finishes: [Finish::Matt, Shiny::HighGloss.into()].into(),
        passed: Logical::Unknown,
        scan: [true, false, true].into_iter().collect(),
    });
    model.insert(BlankSample {
        note: None,
        readings: [].into(),
        grid: [].into(),
        finishes: [].into(),
        scan: Binary::default(),
    });
    let batch = model.insert(ProductionBatch { number: "B-7".into() });
    let kind = model.insert(CertificationType { description: "conformity".into() });
    let assigned_certification =
        model.insert(Certification { name: "C-4".into(), purpose: "release".into(), kind });
    model.insert(AppliedCertificationAssignment {
        assigned_certification,
        items: [Certified::Batch(batch).into()].into(),
    });
    model
}

#[test]
fn it_opens_whole_and_is_written_back_the_same() {
    let stored = std::fs::read_to_string("tests/compatibility/record.stp").unwrap();
    let reader = part21::Reader::new(SCHEMA).register::<Certified>().register::<Shiny>();
    let file = reader.strict(true).read(&stored).unwrap();
    assert_eq!(file.model, record());

    let mut written = Vec::new();
    file.write(&mut written).unwrap();
    assert_eq!(String::from_utf8(written).unwrap(), stored);
}
