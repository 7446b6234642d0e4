//! Writes one element of a building model to a file of its own, with its parts, openings, colours,
//! properties and materials.
//!
//! ```text
//! cargo run --example extract -- house.ifc GLOBAL_ID element.ifc
//! ```

use std::process::ExitCode;

use corpus_tests::schemas::{ifc2x3, ifc4, ifc4x3};
use express_schema::edit::Importer;
use express_schema::{Instance, Model, Schema, part21};

/// By how a header starts the name. In a copy of this file, make each schema with
/// `express_schema!("IFC4.exp", name = ifc4, only = [])`.
const EDITIONS: [(&str, Schema); 3] =
    [("IFC2X3", ifc2x3::SCHEMA), ("IFC4X", ifc4x3::SCHEMA), ("IFC4", ifc4::SCHEMA)];

/// What belongs with an element, though it points at the element and not the other way round. An
/// edition that lacks one of these entities does without it.
const BELONGINGS: &[(&str, &str)] = &[
    ("IfcRelDefinesByProperties", "RelatedObjects"),
    ("IfcRelDefinesByType", "RelatedObjects"),
    ("IfcRelAssociates", "RelatedObjects"),
    ("IfcRelVoidsElement", "RelatingBuildingElement"),
    ("IfcRelVoidsElement", "RelatedOpeningElement"),
    ("IfcRelProjectsElement", "RelatingElement"),
    ("IfcRelAdheresToElement", "RelatingElement"),
    ("IfcMaterialProperties", "Material"),
    ("IfcMaterialDefinitionRepresentation", "RepresentedMaterial"),
    ("IfcMaterialClassificationRelationship", "ClassifiedMaterial"),
    ("IfcProfileProperties", "ProfileDefinition"),
    ("IfcExternalReferenceRelationship", "RelatedResourceObjects"),
    ("IfcShapeAspect", "PartOfProductDefinitionShape"),
    ("IfcStyledItem", "Item"),
    ("IfcIndexedColourMap", "MappedTo"),
    ("IfcIndexedTextureMap", "MappedTo"),
    ("IfcPresentationLayerAssignment", "AssignedItems"),
    ("IfcCoordinateOperation", "SourceCRS"),
    // These lead up through the storey to the project.
    ("IfcRelContainedInSpatialStructure", "RelatedElements"),
    ("IfcRelAggregates", "RelatedObjects"),
    ("IfcRelNests", "RelatedObjects"),
];

/// The same, for IFC2X3 only. It allows no placement without its product, so there a door may take
/// its wall along.
const BELONGINGS_IN_IFC2X3: &[(&str, &str)] = &[("IfcProduct", "ObjectPlacement")];

/// The same, for the later editions only.
const BELONGINGS_SINCE_IFC4: &[(&str, &str)] = &[("IfcTextureMap", "MappedTo")];

/// The relationships from a whole to its parts, such as from a stair to its flights. Each has a
/// `RelatingObject` and `RelatedObjects`.
const PARTS: &[&str] = &["IfcRelAggregates", "IfcRelNests"];

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match run(&arguments) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: &[String]) -> Outcome<()> {
    let [input, global_id, output] = arguments else {
        return Err("give an IFC file, the GlobalId of an element, and a path to save it at".into());
    };
    let (schema, mut file) = open(input)?;
    let source = &file.model;

    let wanted = Some(global_id.into());
    let element = source.all_named("IfcRoot")?.find(|it| it.attribute("GlobalId") == wanted);
    let element = element.ok_or(format!("nothing in {input} has the GlobalId `{global_id}`"))?;

    // The project has the units, which even an element that is in no storey needs.
    let mut roots = with_parts(element)?;
    roots.extend(source.all_named("IfcProject")?);

    let own = if schema == ifc2x3::SCHEMA { BELONGINGS_IN_IFC2X3 } else { BELONGINGS_SINCE_IFC4 };
    let mut importer = Importer::new(source);
    for (entity, attribute) in BELONGINGS.iter().chain(own) {
        if schema.entity(entity).is_some() {
            importer = importer.bring_by_name(entity, attribute);
        }
    }

    let mut extract = Model::new();
    importer.import(&mut extract, roots)?;

    // The file still has its header, and its textures if it is an ifcZIP.
    let source = std::mem::replace(&mut file.model, extract);
    file.save(output)?;
    println!("Wrote {} of {} instances.", file.model.len(), source.len());
    Ok(())
}

/// Reads an IFC file with the schema of its edition, and tells what is wrong with it.
fn open(path: &str) -> Outcome<(Schema, part21::File)> {
    let named = part21::read_header(path)?.schemas.concat().trim().to_uppercase();
    let edition = EDITIONS.iter().find(|(start, _)| named.starts_with(start));
    let (_, schema) = edition
        .ok_or(format!("{path} names the schema `{named}`, which is not IFC2X3, IFC4 or IFC4X3"))?;

    let file = part21::open(*schema, path)?;
    for problem in &file.problems {
        eprintln!("warning: {path}: {problem}");
    }
    Ok((*schema, file))
}

/// `element`, its parts, and theirs in turn.
fn with_parts(element: Instance<'_>) -> Outcome<Vec<Instance<'_>>> {
    let mut found = vec![element];
    let mut done = 0;
    while let Some(&whole) = found.get(done) {
        done += 1;

        for relationship in whole.referrers().filter(|it| PARTS.iter().any(|name| it.is_a(name))) {
            if relationship.follow("RelatingObject")?.any(|it| it == whole) {
                let parts = relationship.follow("RelatedObjects")?;
                found.extend(Vec::from_iter(parts.filter(|part| !found.contains(part))));
            }
        }
    }
    Ok(found)
}
