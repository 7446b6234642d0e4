//! A program that loads a schema, reflects on it, finds instances by name and compares models.

use express_schema::diff::Comparer;
use express_schema::{Instance, Model, Schema, load, part21};

fn read(schema: Schema, data: &str) -> Model {
    part21::read(schema, suite::exchange_file(schema, data)).unwrap().model
}

#[test]
fn a_program_without_generated_types() -> Result<(), Box<dyn std::error::Error>> {
    let schema = Schema::load("Disposition_mim.exp")?;
    let loaded = load::Loader::new().search("schemas").lenient(true).load("Disposition_mim.exp")?;
    assert!(loaded.schema == schema && loaded.warnings.is_empty());

    let error: load::Error = load::Loader::new().load_text("SCHEMA s;\n?").unwrap_err();
    let load::Fault { file, line, column, message, .. } = &error.faults[0];
    assert!(file.is_some() && line.is_some() && column.is_some() && !message.is_empty());

    let approval = schema.entity("Approval").unwrap();
    assert_eq!((approval.name(), approval.is_abstract()), ("approval", false));
    assert_eq!(approval.supertypes().count(), 0);
    assert!(approval.subtypes().any(|it| it.name() == "disposition"));

    let level = approval.attributes().nth(1).unwrap();
    assert_eq!((level.name(), level.is_optional()), ("level", false));
    assert_eq!(level.ty().to_string(), "label");

    let old = read(schema, "#1=APPROVAL_STATUS('open');#2=DISPOSITION(#1,'scrap');");
    let disposition: Instance<'_> = old.all_named("APPROVAL")?.next().unwrap();
    assert!(disposition.is_a("Disposition"));
    assert!(disposition.follow("status")?.map(Instance::id).eq([1]));
    assert_eq!(disposition.attribute("level").unwrap().as_f64(), None);

    let new = read(schema, "#5=DISPOSITION(#6,'scrap');#6=APPROVAL_STATUS('closed');");
    let diff = old.diff(&new);
    assert_eq!((diff.added.len(), diff.removed.len(), diff.is_empty()), (0, 0, false));

    let change = &diff.changed[0];
    assert_eq!((change.old.id, change.new.id, change.attribute.as_str()), (1, 6, "name"));
    assert_eq!(
        (change.old_value.as_str(), change.new_value.as_str()),
        (Some("open"), Some("closed"))
    );

    let comparer =
        Comparer::new().key("approval", ["level"]).ignore("approval", "status").tolerance(0.1);
    assert!(comparer.diff(&old, &new)?.is_empty());
    Ok(())
}
