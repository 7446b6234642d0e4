//! Puts a disposition and a certification on a part in a supplier's STEP file, shows that this
//! added no violation, and saves the file. All that the supplier wrote stays as it was.
//!
//! ```text
//! STEP_SCHEMA=/path/to/ap214.exp cargo run --example supplier_file -- in.stp out.stp
//! ```
//!
//! Without `STEP_SCHEMA` it uses a small schema that has no geometry. The records that this lacks
//! are written back as they were, but the protocol's rules are not checked.

mod record;

use std::error::Error;
use std::path::Path;

use express_schema::{express_schema, part21};

express_schema!(
    env!("STEP_SCHEMA"),
    with = ["Disposition_mim.exp", "Certification_mim.exp", "part_quality.exp"],
    name = step,
);
use step::*;

fn run(input: &Path, output: &Path) -> Result<String, Box<dyn Error>> {
    let mut file = part21::Reader::new(SCHEMA).keep_text(true).open(input)?;
    let before = file.model.validate().violations;

    let version = record::record(&mut file.model).ok_or("the file has no version of a part")?;

    let mut added = file.model.validate().violations;
    added.retain(|violation| !before.contains(violation));
    if let Some(violation) = added.first() {
        return Err(format!("{} violations were added, such as {violation}", added.len()).into());
    }
    file.save(output)?;

    let part = version.get(&file.model).of_product().get(&file.model);
    Ok(format!(
        "`{}` has a disposition and a certification.\nThe file had {} violations; none was added.",
        part.name(),
        before.len()
    ))
}

fn main() -> Result<(), Box<dyn Error>> {
    let paths: Vec<String> = std::env::args().skip(1).collect();
    let [input, output] = paths.as_slice() else {
        return Err("give the path of a STEP file, and a path to save it at".into());
    };
    println!("{}", run(input.as_ref(), output.as_ref())?);
    Ok(())
}

#[test]
fn the_saved_file_has_the_record_and_names_its_schemas() {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("in.stp");
    let output = folder.path().join("out.stp");
    let data = "#1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'');\
        #3=PRODUCT('P-1','bracket',$,(#2));#4=PRODUCT_DEFINITION_FORMATION('B',$,#3);";
    std::fs::write(&input, suite::exchange_file(SCHEMA, data)).unwrap();

    assert!(run(&input, &output).unwrap().starts_with("`bracket` has a disposition"));

    assert!(std::fs::read_to_string(&output).unwrap().contains(data));
    let saved = part21::Reader::new(SCHEMA).strict(true).open(&output).unwrap();
    assert_eq!(saved.model.all::<Disposition>().count(), 1);
    assert_eq!(saved.model.all::<AppliedCertificationAssignment>().count(), 1);
    assert!(saved.header.schemas.contains(&"DISPOSITION_MIM".to_owned()));
}
