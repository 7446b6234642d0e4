//! The last of three crates: it certifies a disposition and a batch, and reads both back typed.

use std::error::Error;

use express_schema::{ExtendSelect, Model, Ref, part21};
use quality_extension::plant::{AsMachine, Machine};
use quality_extension::{AsBatch, Batch, Certified};
use quality_schema::concession_mim::*;

/// An extension of another crate's extension, with an entity of another macro call.
#[derive(ExtendSelect, Debug, Clone, PartialEq)]
#[express(based_on = Certified)]
enum Calibrated {
    Machine(Ref<Machine>),
}

fn record() -> Model {
    let mut model = Model::new();
    let status = model.insert(ApprovalStatus { name: "accepted".into() });
    let concession = model.insert(Concession { status, level: "use as is".into(), quantity: 12 });
    let machine = model.insert(Machine { serial: "M-3".into() });
    let batch = model.insert(Batch { number: "B-7".into(), machine: Some(machine) });
    let kind = model.insert(CertificationType { description: "conformity".into() });
    let assigned_certification =
        model.insert(Certification { name: "C-1".into(), purpose: "release".into(), kind });
    let items = [
        Certified::Decision(concession.upcast()).into(),
        Certified::Batch(batch).into(),
        Calibrated::Machine(machine).into(),
    ];
    model.insert(AppliedCertificationAssignment { assigned_certification, items: items.into() });
    model
}

fn certified(model: &Model) -> Vec<String> {
    let describe = |item: CertificationItem| match Certified::try_from(item)
        .map_err(Calibrated::try_from)
    {
        Ok(Certified::Decision(decision)) => format!("decision {}", model.get(decision).level()),
        Ok(Certified::Batch(batch)) => format!("batch {}", model.get(batch).number()),
        Err(Ok(Calibrated::Machine(machine))) => format!("machine {}", model.get(machine).serial()),
        Err(Err(other)) => format!("{other:?}"),
    };
    model
        .all::<AppliedCertificationAssignment>()
        .flat_map(|assignment| assignment.items())
        .map(describe)
        .collect()
}

fn saved_and_loaded(model: &Model) -> Result<Model, Box<dyn Error>> {
    let mut bytes: Vec<u8> = Vec::new();
    part21::write(SCHEMA, model, &mut bytes)?;
    Ok(part21::Reader::new(SCHEMA).register::<Calibrated>().strict(true).read(bytes)?.model)
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("{}", certified(&saved_and_loaded(&record())?).join("\n"));
    Ok(())
}

#[test]
fn what_was_certified_comes_back_typed() {
    let model = record();
    let loaded = saved_and_loaded(&model).unwrap();
    assert_eq!(loaded, model);
    for model in [model, loaded] {
        assert_eq!(certified(&model), ["decision use as is", "batch B-7", "machine M-3"]);
        assert_eq!(model.all::<quality_schema::disposition_mim::Disposition>().count(), 1);
        assert!(model.validate().is_valid());
    }
}
