//! A program that edits whole models.

use express_schema::edit::{Converter, Importer, Remover};
use express_schema::{Error, Model, Ref, express_schema};

express_schema!("Disposition_mim.exp");
express_schema!("Certification_mim.exp");
use disposition_mim::*;

#[test]
fn models_are_copied_merged_cut_down_and_converted() -> Result<(), Error> {
    let mut source = Model::new();
    let status = source.insert(ApprovalStatus { name: "accepted".into() });
    let decision = source.insert(Disposition { status, level: "use as is".into() });
    assert_eq!(source.get(decision).as_instance().references().count(), 1);
    assert_eq!(source.get(decision).as_instance().reachable().count(), 2);

    let mut model = Model::new();
    let copies = model.import(&source, [decision])?;
    let copy: Option<Ref<Disposition>> = copies.get(decision);
    model.merge(&source)?;
    assert_eq!(model.deduplicate::<ApprovalStatus>(), 1);

    let new = model.insert_by_name(SCHEMA, "approval_status", [("name", "open".into())])?;
    model.replace(copies.get(status).unwrap(), new)?;
    assert_eq!(model.get(copy.unwrap()).status().get(&model).name(), "open");

    let decisions: Vec<Ref<Disposition>> = model.all().map(|it| it.to_ref()).collect();
    let remover = Remover::new().protect([new]).protect_all::<Disposition>();
    let preview = remover.attached::<Approval>("status").preview(&model, decisions.clone())?;
    assert_eq!(preview.removed().count(), 2);
    assert_eq!(model.remove_deep(decisions)?.unused.len(), 1);

    let mut importer = Importer::new(&source).bring::<Approval>("status");
    assert_eq!(importer.import(&mut model, [status])?.len(), 2);

    let converted = source.convert(certification_mim::SCHEMA);
    assert_eq!((converted.model.len(), converted.losses.len()), (0, 2));
    let converter = Converter::new(certification_mim::SCHEMA)
        .rename("approval_status", "certification_type")
        .rename_attribute("certification_type", "name", "description");
    assert_eq!(converter.convert(&source)?.model.len(), 1);
    Ok(())
}
