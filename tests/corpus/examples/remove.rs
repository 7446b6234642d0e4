//! Removes elements from a building model, each with its shape, properties, openings and ports.
//!
//! ```text
//! cargo run --example remove -- in.ifc GLOBAL_ID... out.ifc
//! ```
//!
//! Other products stay where they are: the door of a removed wall, the wall that it was joined to,
//! and the flights of a removed stair. So do types and materials. What is not touched keeps its text.

use std::collections::HashSet;
use std::process::ExitCode;

use corpus_tests::schemas::{ifc2x3, ifc4, ifc4x3};
use express_schema::edit::Remover;
use express_schema::{AnyRef, Instance, Model, Schema, Value, part21};

/// By how a header starts the name. In a copy of this file, make each schema with
/// `express_schema!("IFC4.exp", name = ifc4, only = [])`.
const EDITIONS: [(&str, Schema); 3] =
    [("IFC2X3", ifc2x3::SCHEMA), ("IFC4X", ifc4x3::SCHEMA), ("IFC4", ifc4::SCHEMA)];

// An edition that lacks an entity of these tables does without it.

/// A relationship, the attribute for the owner, and that for what goes with the owner.
const OWNED: &[(&str, &str, &str)] = &[
    ("IfcRelVoidsElement", "RelatingBuildingElement", "RelatedOpeningElement"),
    ("IfcRelProjectsElement", "RelatingElement", "RelatedFeatureElement"),
    ("IfcRelAdheresToElement", "RelatingElement", "RelatedSurfaceFeatures"),
    ("IfcRelConnectsPortToElement", "RelatedElement", "RelatingPort"),
];

/// The same, for a relationship through which only parts of one entity are owned.
const OWNED_IF_PORT: (&str, &str, &str) = ("IfcRelNests", "RelatingObject", "RelatedObjects");
const PORT: &str = "IfcPort";

/// What says something about the target of an attribute, and so does not keep that but goes with it.
const ATTACHED: &[(&str, &str)] = &[
    ("IfcStyledItem", "Item"),
    ("IfcIndexedColourMap", "MappedTo"),
    ("IfcIndexedTextureMap", "MappedTo"),
    ("IfcPresentationLayerAssignment", "AssignedItems"),
    ("IfcShapeAspect", "PartOfProductDefinitionShape"),
    ("IfcProfileProperties", "ProfileDefinition"),
    ("IfcExternalReferenceRelationship", "RelatedResourceObjects"),
    ("IfcRelAssociates", "RelatedObjects"),
    ("IfcRelDefinesByTemplate", "RelatedPropertySets"),
    ("IfcRelSpaceBoundary", "RelatedBuildingElement"),
];

/// The same, for the editions after IFC2X3.
const ATTACHED_SINCE_IFC4: &[(&str, &str)] = &[("IfcTextureMap", "MappedTo")];

/// What has a life of its own, and stays though nothing uses it any more.
const KEPT: &[&str] = &[
    "IfcObjectDefinition",
    "IfcRelationship",
    "IfcPropertyTemplateDefinition",
    "IfcRepresentationContext",
    "IfcMaterial",
    "IfcMaterialLayerSet",
    "IfcMaterialProfileSet",
    "IfcClassification",
    "IfcClassificationReference",
    "IfcDocumentInformation",
    "IfcLibraryInformation",
];

const USAGE: &str =
    "give an IFC file, the GlobalIds of what to remove, and a path to save the rest at";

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
    let [input, global_ids @ .., output] = arguments else { return Err(USAGE.into()) };
    if global_ids.is_empty() {
        return Err(USAGE.into());
    }
    let (schema, mut file) = open(input)?;
    let model = &mut file.model;

    let mut roots = find(model, global_ids)?;
    roots.extend(ports_of(model, &roots)?);

    let remover = remover(schema);
    let doomed: HashSet<u64> = remover.preview(model, roots.clone())?.removed().collect();
    free_placements(model, schema, &doomed)?;

    let removal = remover.remove(model, roots)?;
    file.save(output)?;
    println!("{removal}");
    Ok(())
}

/// Reads an IFC file with the schema of its edition, and tells what is wrong with it.
fn open(path: &str) -> Outcome<(Schema, part21::File)> {
    let named = part21::read_header(path)?.schemas.concat().trim().to_uppercase();
    let edition = EDITIONS.iter().find(|(start, _)| named.starts_with(start));
    let (_, schema) = edition
        .ok_or(format!("{path} names the schema `{named}`, which is not IFC2X3, IFC4 or IFC4X3"))?;

    let file = part21::Reader::new(*schema).keep_text(true).open(path)?;
    for problem in &file.problems {
        eprintln!("warning: {path}: {problem}");
    }
    Ok((*schema, file))
}

fn remover(schema: Schema) -> Remover {
    let has = |entity: &str| schema.entity(entity).is_some();
    let newer = if schema == ifc2x3::SCHEMA { &[] } else { ATTACHED_SINCE_IFC4 };

    let mut remover = Remover::new();
    for (relationship, owner, owned) in OWNED.iter().filter(|row| has(row.0)) {
        remover = remover.owns_by_name(relationship, owner, owned);
    }
    for (entity, attribute) in ATTACHED.iter().chain(newer).filter(|row| has(row.0)) {
        remover = remover.attached_by_name(entity, attribute);
    }
    for entity in KEPT.iter().filter(|entity| has(entity)) {
        remover = remover.keep_all_by_name(entity);
    }
    remover
}

fn find(model: &Model, global_ids: &[String]) -> Outcome<Vec<AnyRef>> {
    let wanted: HashSet<&str> = global_ids.iter().map(String::as_str).collect();
    let mut not_found = wanted.clone();

    let mut found = Vec::new();
    for instance in model.all_named("IfcRoot")? {
        let global_id = instance.attribute("GlobalId").unwrap_or(Value::Unset);
        let Some(&global_id) = global_id.as_str().and_then(|it| wanted.get(it)) else { continue };
        if instance.is_a("IfcProject") {
            return Err(
                format!("`{global_id}` is the project, which a model cannot do without").into()
            );
        }

        not_found.remove(global_id);
        found.push(instance.to_ref());
    }

    match global_ids.iter().find(|it| not_found.contains(it.as_str())) {
        Some(global_id) => Err(format!("nothing has the GlobalId `{global_id}`").into()),
        None => Ok(found),
    }
}

fn ports_of(model: &Model, elements: &[AnyRef]) -> Outcome<Vec<AnyRef>> {
    let (relationship, owner, owned) = OWNED_IF_PORT;
    let elements: HashSet<AnyRef> = elements.iter().copied().collect();

    let mut ports = Vec::new();
    for nest in model.all_named(relationship)? {
        if nest.follow(owner)?.any(|it| elements.contains(&it.to_ref())) {
            ports.extend(nest.follow(owned)?.filter(|it| it.is_a(PORT)).map(Instance::to_ref));
        }
    }
    Ok(ports)
}

/// A door is often placed relative to its opening or its wall. IFC2X3 allows no placement without
/// a product, so the door gets the same place, relative to something that stays.
fn free_placements(model: &mut Model, schema: Schema, doomed: &HashSet<u64>) -> Outcome<()> {
    let mut vacated = HashSet::new();
    for placement in model.all_named("IfcLocalPlacement")? {
        let mut products = placement.follow("PlacesObject")?;
        if products.len() > 0 && products.all(|product| doomed.contains(&product.id())) {
            vacated.insert(placement.id());
        }
    }

    let mut moves = Vec::new();
    for placement in model.all_named("IfcLocalPlacement")?.filter(|it| !vacated.contains(&it.id()))
    {
        let mut chain = vec![placement];
        let mut parent = placement.follow("PlacementRelTo")?.next();

        // A faulty file may have placements in a cycle.
        while let Some(next) = parent.filter(|it| vacated.contains(&it.id()) && !chain.contains(it))
        {
            chain.push(next);
            parent = next.follow("PlacementRelTo")?.next();
        }
        if chain.len() > 1 {
            moves.push((placement.to_ref(), Frame::through(&chain)?, parent.map(Instance::to_ref)));
        }
    }

    for (placement, frame, parent) in moves {
        let old = model.instance(placement).and_then(|it| it.attribute("RelativePlacement"));
        let old = old.and_then(|it| it.as_reference());
        let new = frame.insert(model, schema)?;
        model.set_attribute(placement, "RelativePlacement", new)?;
        model.set_attribute(placement, "PlacementRelTo", parent)?;

        let is_unused = |it: Instance<'_>| it.referrers().next().is_none();
        model.remove_deep(old.filter(|&old| model.instance(old).is_some_and(is_unused)))?;
    }
    Ok(())
}

type Vector = [f64; 3];

/// A system of coordinates, given in another.
struct Frame {
    origin: Vector,
    axes: [Vector; 3],
}

impl Frame {
    /// That of the first of `placements`, each of which is relative to the next.
    fn through(placements: &[Instance<'_>]) -> Outcome<Self> {
        let mut frame = Self::of(placements[0])?;
        for &placement in &placements[1..] {
            let outer = Self::of(placement)?;
            let offset = outer.turn(frame.origin);
            frame.origin = [0, 1, 2].map(|at| outer.origin[at] + offset[at]);
            frame.axes = frame.axes.map(|axis| outer.turn(axis));
        }
        Ok(frame)
    }

    fn of(placement: Instance<'_>) -> Outcome<Self> {
        let faulty = || format!("the placement #{} cannot be read", placement.id());
        let axes = placement.follow("RelativePlacement")?.next().ok_or_else(faulty)?;
        let origin = axes.follow("Location")?.next().and_then(|it| vector(it, "Coordinates"));

        // The schema derives the axes, with their defaults and at right angles.
        let directions = axes.follow("P")?.map(|it| vector(it, "DirectionRatios"));
        let axes = match directions.collect::<Option<Vec<Vector>>>().as_deref() {
            Some(&[x, y, z]) => [x, y, z],
            Some(&[x, y]) => [x, y, [0.0, 0.0, 1.0]],
            _ => return Err(faulty().into()),
        };
        Ok(Self { origin: origin.ok_or_else(faulty)?, axes })
    }

    fn turn(&self, vector: Vector) -> Vector {
        [0, 1, 2].map(|at| (0..3).map(|axis| vector[axis] * self.axes[axis][at]).sum())
    }

    fn insert(&self, model: &mut Model, schema: Schema) -> Outcome<AnyRef> {
        let mut insert = |entity: &str, attribute: &str, vector: Vector| {
            let value = Value::Aggregate(vector.map(Value::Real).into());
            model.insert_by_name(schema, entity, [(attribute, value)]).map(Value::Ref)
        };
        let values = [
            ("Location", insert("IfcCartesianPoint", "Coordinates", self.origin)?),
            ("Axis", insert("IfcDirection", "DirectionRatios", self.axes[2])?),
            ("RefDirection", insert("IfcDirection", "DirectionRatios", self.axes[0])?),
        ];
        Ok(model.insert_by_name(schema, "IfcAxis2Placement3D", values)?)
    }
}

fn vector(instance: Instance<'_>, attribute: &str) -> Option<Vector> {
    let mut vector = [0.0; 3];
    for (place, number) in vector.iter_mut().zip(instance.attribute(attribute)?.as_aggregate()?) {
        *place = number.as_f64()?;
    }
    Some(vector)
}
