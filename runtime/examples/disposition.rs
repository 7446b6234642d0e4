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
    let product = model.insert(Product::required("P-100", "bracket", [discipline]));
    let version = model.insert(ProductDefinitionFormation::required("B", product));
    model.insert(ProductDefinition::required("as built", version, stage))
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
    let role = model.insert(IdentificationRole::required("concession number"));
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
    let role = model.insert(ObjectRole::required("final inspection"));
    model.insert(RoleAssociation { role, item_with_role: RoleSelect::of(assignment) });

    let assigned_organization = model.insert(Organization::required("Example Castings"));
    let role = model.insert(OrganizationRole { name: "supplier".into() });
    let items = [Supplied::Certificate(assigned_certification).into()].into();
    model.insert(AppliedOrganizationAssignment { assigned_organization, role, items });
}

fn add_incomplete_report(model: &mut Model) {
    let kind = model.insert(DocumentType { product_data_type: "inspection report".into() });
    let report = model.insert(DocumentFile::required("bore.pdf", "Bore measurements", kind, ""));
    model.insert(DocumentRepresentationType {
        name: "digital".into(),
        represented_document: report.upcast(),
    });

    // The standard requires this id of the class. An id is held in an instance of its own.
    let class = model.insert(Class::required("reference"));
    model.insert(IdAttribute {
        attribute_value: "reference".into(),
        identified_item: IdAttributeSelect::of(class),
    });
    let role = model.insert(ClassificationRole::required("completeness"));
    model.insert(IdrmClassificationAssignment {
        assigned_class: class.upcast(),
        role,
        items: [report.into()].into(),
    });
}

/// A disposition is an approval.
fn verdict(model: &Model, approval: &impl AsApproval) -> String {
    format!("{}, {}", approval.level(), approval.status().get(model).name())
}

fn class_id(
    model: &Model,
    assignment: &impl AsClassificationAssignment,
) -> Result<String, express_schema::Error> {
    assignment.assigned_class().get(model).id()
}

/// The assignments point at a disposition, so they are found as its referrers.
fn describe_disposition(
    model: &Model,
    disposition: Ref<Disposition>,
    out: &mut String,
) -> Result<(), Box<dyn Error>> {
    writeln!(out, "Disposition: {}", verdict(model, &disposition.get(model)))?;

    for assignment in model.referrers::<IdentificationAssignment>(disposition) {
        writeln!(out, "  {}: {}", assignment.role().get(model).name(), assignment.assigned_id())?;
    }
    for assignment in model.referrers::<DescriptionTextAssignment>(disposition) {
        writeln!(out, "  {}", assignment.description().get(model).description())?;
    }

    let assignments = model.referrers::<AppliedApprovalAssignment>(disposition);
    for item in assignments.flat_map(|assignment| assignment.items()) {
        if let Ok(Approved::Part(part)) = item.try_into() {
            let version = part.get(model).formation().get(model);
            let name = version.of_product().get(model).name();
            writeln!(out, "  applies to {name} version {}", version.id())?;
        }
    }

    for assignment in model.referrers::<CertificationAssignment>(disposition) {
        let certificate = assignment.assigned_certification().get(model);
        let role = assignment.role()?.get(model);
        writeln!(out, "  certified by {} at {}", certificate.name(), role.name())?;
    }
    Ok(())
}

fn describe(model: &Model, out: &mut String) -> Result<(), Box<dyn Error>> {
    for disposition in model.all::<Disposition>() {
        describe_disposition(model, disposition.to_ref(), out)?;
    }
    for assignment in model.all::<OrganizationAssignment>() {
        let organization = assignment.assigned_organization().get(model);
        writeln!(out, "  {}: {}", assignment.role().get(model).name(), organization.name())?;
    }
    for marking in model.all::<IdrmClassificationAssignment>() {
        for item in marking.items() {
            let id: &str = match item {
                IdrmMarkedItem::DocumentFile(file) => file.get(model).id(),
                IdrmMarkedItem::ProductDefinition(view) => view.get(model).id(),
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
    let path = std::env::temp_dir().join(format!("disposition-test-{}.stp", std::process::id()));
    let out = run(&path).unwrap();
    std::fs::remove_file(path).unwrap();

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
