//! Records a decision on a faulty part with the ISO modules, saves it, loads it and validates it.

use std::error::Error;
use std::fmt::Write;
use std::path::Path;

use express_schema::{ExtendSelect, Model, Ref, express_schema, part21};

express_schema!(
    "Disposition_mim.exp",
    "Certification_mim.exp",
    "Incomplete_data_reference_mechanism_mim.exp",
    "Person_organization_assignment_mim.exp"
);
use certification_mim::*;
use disposition_mim::{SCHEMA, *};
use incomplete_data_reference_mechanism_mim::*;
use person_organization_assignment_mim::*;

/// What this application approves: `approval_item` is empty until it is extended.
#[derive(ExtendSelect, Debug, Clone, PartialEq)]
#[express(based_on = ApprovalItem)]
enum Approved {
    Part(Ref<ProductDefinition>),
}

#[derive(ExtendSelect, Debug, Clone, PartialEq)]
#[express(based_on = CertificationItem)]
enum Certified {
    Decision(Ref<Disposition>),
}

#[derive(ExtendSelect, Debug, Clone, PartialEq)]
#[express(based_on = OrganizationItem)]
enum Supplied {
    Certificate(Ref<Certification>),
}

fn add_part(model: &mut Model) -> Ref<ProductDefinition> {
    let field = model.insert(ApplicationContext { application: "manufacturing".into() });
    let discipline = model.insert(ProductContext {
        name: "".into(),
        frame_of_reference: field,
        discipline_type: "mechanical".into(),
    });
    let stage = model.insert(ProductDefinitionContext {
        name: "part definition".into(),
        frame_of_reference: field,
        life_cycle_stage: "production".into(),
    });
    let of_product = model.insert(Product {
        id: "P-100".into(),
        name: "bracket".into(),
        description: None,
        frame_of_reference: [discipline].into(),
    });
    let formation =
        model.insert(ProductDefinitionFormation { id: "B".into(), description: None, of_product });
    model.insert(ProductDefinition {
        id: "as built".into(),
        description: None,
        formation,
        frame_of_reference: stage,
    })
}

fn add_disposition(model: &mut Model, part: Ref<ProductDefinition>) -> Ref<Disposition> {
    let status = model.insert(ApprovalStatus { name: "accepted".into() });
    let disposition = model.insert(Disposition { status, level: "use as is".into() });
    let description =
        model.insert(DescriptionText { description: "The bore is 0.02 mm too wide.".into() });
    model.insert(AppliedDescriptionTextAssignment {
        description,
        items: [disposition.into()].into(),
    });
    let role =
        model.insert(IdentificationRole { name: "concession number".into(), description: None });
    model.insert(AppliedIdentificationAssignment {
        assigned_id: "D-17".into(),
        role,
        items: [disposition.into()].into(),
    });
    model.insert(AppliedApprovalAssignment {
        assigned_approval: disposition.upcast(),
        items: [Approved::Part(part).into()].into(),
    });
    disposition
}

fn certify(model: &mut Model, disposition: Ref<Disposition>) {
    let kind = model.insert(CertificationType { description: "conformity".into() });
    let assigned_certification =
        model.insert(Certification { name: "C-4".into(), purpose: "release".into(), kind });
    let items = [Certified::Decision(disposition).into()].into();
    let assignment = model.insert(AppliedCertificationAssignment { assigned_certification, items });
    let role = model.insert(ObjectRole { name: "final inspection".into(), description: None });
    model.insert(RoleAssociation {
        role,
        item_with_role: RoleSelect::CertificationAssignment(assignment.upcast()),
    });

    let assigned_organization =
        model.insert(Organization { id: None, name: "Example Castings".into(), description: None });
    let role = model.insert(OrganizationRole { name: "supplier".into() });
    let items = [Supplied::Certificate(assigned_certification).into()].into();
    model.insert(AppliedOrganizationAssignment { assigned_organization, role, items });
}

fn add_incomplete_report(model: &mut Model) {
    let kind = model.insert(DocumentType { product_data_type: "inspection report".into() });
    let report = model.insert(DocumentFile {
        id: "bore.pdf".into(),
        document_name: "Bore measurements".into(),
        document_description: None,
        kind,
        characterized_object_name: "".into(),
        characterized_object_description: None,
    });
    model.insert(DocumentRepresentationType {
        name: "digital".into(),
        represented_document: report.upcast(),
    });

    // The standard requires this id of the class. An id is held in an instance of its own.
    let class = model.insert(Class { name: "reference".into(), description: None });
    model.insert(IdAttribute {
        attribute_value: "reference".into(),
        identified_item: IdAttributeSelect::Group(class.upcast()),
    });
    let role = model.insert(ClassificationRole { name: "completeness".into(), description: None });
    model.insert(IdrmClassificationAssignment {
        assigned_class: class.upcast(),
        role,
        items: [report.into()].into(),
    });
}

/// A disposition is an approval.
fn verdict(model: &Model, approval: &impl AsApproval) -> String {
    format!("{}, {}", approval.level(), model.get(approval.status()).name())
}

fn class_id(
    model: &Model,
    assignment: &impl AsClassificationAssignment,
) -> Result<String, express_schema::Error> {
    model.get(assignment.assigned_class()).id()
}

fn describe(model: &Model, out: &mut String) -> Result<(), Box<dyn Error>> {
    for disposition in model.all::<Disposition>() {
        writeln!(out, "Disposition: {}", verdict(model, &disposition))?;
    }
    for assignment in model.all::<IdentificationAssignment>() {
        writeln!(out, "  {}: {}", model.get(assignment.role()).name(), assignment.assigned_id())?;
    }
    for assignment in model.all::<DescriptionTextAssignment>() {
        writeln!(out, "  {}", model.get(assignment.description()).description())?;
    }
    for item in model.all::<AppliedApprovalAssignment>().flat_map(|assignment| assignment.items()) {
        if let Ok(Approved::Part(part)) = item.try_into() {
            let version = model.get(model.get(part).formation());
            writeln!(
                out,
                "  applies to {} version {}",
                model.get(version.of_product()).name(),
                version.id()
            )?;
        }
    }
    for assignment in model.all::<CertificationAssignment>() {
        let (certificate, role) =
            (model.get(assignment.assigned_certification()), model.get(assignment.role()?));
        writeln!(out, "  certified by {} at {}", certificate.name(), role.name())?;
    }
    for assignment in model.all::<OrganizationAssignment>() {
        let organization = model.get(assignment.assigned_organization());
        writeln!(out, "  {}: {}", model.get(assignment.role()).name(), organization.name())?;
    }
    for marking in model.all::<IdrmClassificationAssignment>() {
        for item in marking.items() {
            let id: &str = match item {
                IdrmMarkedItem::DocumentFile(file) => model.get(file).id(),
                IdrmMarkedItem::ProductDefinition(view) => model.get(view).id(),
            };
            writeln!(out, "{id} is marked as {}", class_id(model, &marking)?)?;
        }
    }
    Ok(())
}

fn run(path: &Path) -> Result<String, Box<dyn Error>> {
    let mut model = Model::new();
    let part = add_part(&mut model);
    let disposition = add_disposition(&mut model, part);
    certify(&mut model, disposition);
    add_incomplete_report(&mut model);
    part21::File::new(SCHEMA, model).save(path)?;

    let reader = part21::Reader::new(SCHEMA)
        .register::<Approved>()
        .register::<Certified>()
        .register::<Supplied>();
    let mut model: Model = reader.strict(true).open(path)?.model;
    let mut out: String = format!("Saved and loaded {} instances.\n", model.len());
    describe(&model, &mut out)?;
    writeln!(out, "Validated: {}", model.validate())?;

    let medium = model.all::<DocumentRepresentationType>().next().ok_or("no medium")?.to_ref();
    model.update(medium, |medium| medium.name = "hearsay".into())?;
    writeln!(out, "With the report's medium changed:\n{}", model.validate())?;
    Ok(out)
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::temp_dir().join(format!("disposition-{}.stp", std::process::id()));
    print!("{}", run(&path)?);
    Ok(std::fs::remove_file(path)?)
}

#[test]
fn the_record_is_printed_and_the_broken_rule_is_found() {
    let folder = tempfile::tempdir().unwrap();
    let out = run(&folder.path().join("record.stp")).unwrap();
    for expected in [
        "Disposition: use as is, accepted\n  concession number: D-17\n",
        "applies to bracket version B\n  certified by C-4 at final inspection\n",
        "  supplier: Example Castings\n",
        "bore.pdf is marked as reference\nValidated: 0 violated, 0 unevaluated\n",
        "document_file.WR3 is violated",
    ] {
        assert!(out.contains(expected), "{out}");
    }
}
