//! Merges one building model into another of the same edition, in the units of that one.
//!
//! ```text
//! cargo run --example merge -- target.ifc source.ifc out.ifc
//! ```
//!
//! Lengths, areas, volumes and angles are converted. If any other unit differs, the merge is
//! refused. What both models have under one GlobalId is there once, as the target has it. The result
//! has the target's project and coordinate system, and the target's records keep their text.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};
use std::process::ExitCode;

use corpus_tests::schemas::{ifc2x3, ifc4, ifc4x3};
use express_schema::edit::{Copies, Remover};
use express_schema::{AnyRef, Instance, Model, Schema, Value, part21};

/// By how a header starts the name. In a copy of this file, make each schema with
/// `express_schema!("IFC4.exp", name = ifc4, only = [])`.
const EDITIONS: [(&str, Schema); 3] =
    [("IFC2X3", ifc2x3::SCHEMA), ("IFC4X", ifc4x3::SCHEMA), ("IFC4", ifc4::SCHEMA)];

// An edition that lacks an entity of these tables does without it.

/// The kinds of unit that are converted, each with the type of its values.
const MEASURES: &[(&str, &str)] = &[
    (LENGTH, "IfcLengthMeasure"),
    ("AREAUNIT", "IfcAreaMeasure"),
    ("VOLUMEUNIT", "IfcVolumeMeasure"),
    (ANGLE, "IfcPlaneAngleMeasure"),
];
const LENGTH: &str = "LENGTHUNIT";
const ANGLE: &str = "PLANEANGLEUNIT";

/// The prefixes of SI, with their powers of ten.
#[rustfmt::skip]
const PREFIXES: &[(&str, i32)] = &[
    ("EXA", 18), ("PETA", 15), ("TERA", 12), ("GIGA", 9), ("MEGA", 6), ("KILO", 3), ("HECTO", 2),
    ("DECA", 1), ("DECI", -1), ("CENTI", -2), ("MILLI", -3), ("MICRO", -6), ("NANO", -9),
    ("PICO", -12), ("FEMTO", -15), ("ATTO", -18),
];

/// Values that may have a unit of their own, and then stay as they are: the entity, the attributes
/// that lead to the unit, and those with the values.
const OWN_UNITS: &[(&str, &[&str], &[&str])] = &[
    ("IfcMeasureWithUnit", &["UnitComponent"], &["ValueComponent"]),
    ("IfcPropertySingleValue", &["Unit"], &["NominalValue"]),
    (
        "IfcPropertyBoundedValue",
        &["Unit"],
        &["UpperBoundValue", "LowerBoundValue", "SetPointValue"],
    ),
    ("IfcPropertyListValue", &["Unit"], &["ListValues"]),
    ("IfcPropertyTableValue", &["DefiningUnit"], &["DefiningValues"]),
    ("IfcPropertyTableValue", &["DefinedUnit"], &["DefinedValues"]),
    ("IfcPropertyEnumeration", &["Unit"], &["EnumerationValues"]),
    ("IfcPropertyEnumeratedValue", &["EnumerationReference", "Unit"], &["EnumerationValues"]),
    ("IfcPhysicalSimpleQuantity", &["Unit"], &["LengthValue", "AreaValue", "VolumeValue"]),
];

/// Parameters, which are angles on a circle and lengths on a plane though their type does not say
/// so: the entity, the attribute with the curve or surface, and those with the parameters.
const PARAMETERS: &[(&str, &str, &[&str])] = &[
    ("IfcTrimmedCurve", "BasisCurve", &["Trim1", "Trim2"]),
    ("IfcPointOnCurve", "BasisCurve", &["PointParameter"]),
    ("IfcPointByDistanceExpression", "BasisCurve", &["DistanceAlong"]),
    ("IfcCurveSegment", "ParentCurve", &["SegmentStart", "SegmentLength"]),
    ("IfcSweptDiskSolid", "Directrix", &["StartParam", "EndParam"]),
    ("IfcSurfaceCurveSweptAreaSolid", "Directrix", &["StartParam", "EndParam"]),
    ("IfcFixedReferenceSweptAreaSolid", "Directrix", &["StartParam", "EndParam"]),
    ("IfcRectangularTrimmedSurface", "BasisSurface", &["U1", "V1", "U2", "V2"]),
    ("IfcPointOnSurface", "BasisSurface", &["PointParameterU", "PointParameterV"]),
];

/// The curves and surfaces whose parameters have no unit.
const WITHOUT_UNIT: &[&str] = &["IfcLine", "IfcPolyline", "IfcBSplineCurve", "IfcBSplineSurface"];

/// What this program cannot bring into other units, if the attribute has a value.
const UNCONVERTIBLE: &[(&str, &str)] = &[
    ("IfcPcurve", "ReferenceCurve"),
    ("IfcPolynomialCurve", "Position"),
    ("IfcProjectLibrary", "UnitsInContext"),
    ("IfcTableColumn", "Unit"),
    ("IfcTimeSeries", "Unit"),
];

/// An entity with a key, the attribute that is the key, and one in which two instances with the same
/// key must agree to be the same thing.
const KEYS: &[(&str, &str, &str)] = &[
    ("IfcSpatialStructureElement", "GlobalId", "ObjectPlacement"),
    ("IfcRoot", "GlobalId", "GlobalId"),
    ("IfcApplication", "ApplicationIdentifier", "Version"),
    ("IfcPropertyEnumeration", "Name", "EnumerationValues"),
];

/// The relationships of which an object may have only one, with the attribute that holds the
/// object. For properties, that is one for each name of a set.
const SAID_ONCE: &[(&str, &str)] = &[
    ("IfcRelAggregates", "RelatedObjects"),
    ("IfcRelNests", "RelatedObjects"),
    ("IfcRelContainedInSpatialStructure", "RelatedElements"),
    ("IfcRelDeclares", "RelatedDefinitions"),
    ("IfcRelDefinesByType", "RelatedObjects"),
    ("IfcRelDefinesByProperties", "RelatedObjects"),
    ("IfcRelAssociatesMaterial", "RelatedObjects"),
    ("IfcRelVoidsElement", "RelatedOpeningElement"),
    ("IfcRelFillsElement", "RelatedBuildingElement"),
    ("IfcRelProjectsElement", "RelatedFeatureElement"),
    ("IfcRelCoversBldgElements", "RelatedCoverings"),
    ("IfcRelCoversSpaces", "RelatedCoverings"),
    ("IfcRelConnectsPortToElement", "RelatingPort"),
    ("IfcRelConnectsPorts", "RelatingPort"),
];

/// What goes with the source's version of something that both models have.
const ATTACHED: &[(&str, &str)] = &[
    ("IfcStyledItem", "Item"),
    ("IfcIndexedColourMap", "MappedTo"),
    ("IfcIndexedTextureMap", "MappedTo"),
    ("IfcPresentationLayerAssignment", "AssignedItems"),
    ("IfcShapeAspect", "PartOfProductDefinitionShape"),
    ("IfcMaterialDefinitionRepresentation", "RepresentedMaterial"),
    ("IfcMaterialProperties", "Material"),
    ("IfcProfileProperties", "ProfileDefinition"),
];

/// What never goes with it.
const KEPT: &[&str] = &["IfcObjectDefinition", "IfcRelationship", "IfcRepresentationContext"];

/// The attributes in which two contexts must agree to become one.
const CONTEXT_KEY: &[&str] = &[
    "ContextType",
    "ContextIdentifier",
    "CoordinateSpaceDimension",
    "ParentContext",
    "TargetView",
    "UserDefinedTargetView",
];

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
    let [target_path, source_path, output] = arguments else {
        return Err("give the target, the source, and a path to save the whole at".into());
    };
    let (schema, mut file) = open(target_path)?;
    let (source_schema, source) = open(source_path)?;
    if source_schema != schema {
        let [target, source] = [schema, source_schema].map(|it| it.name());
        return Err(format!(
            "the target is {target} and the source is {source}; use `migrate` first"
        )
        .into());
    }

    let mut source = source.model;
    let target_units = units(&file.model).map_err(|error| format!("{target_path}: {error}"))?;
    let source_units = units(&source).map_err(|error| format!("{source_path}: {error}"))?;
    convert_units(&mut source, &factors(&source_units, &target_units)?)?;
    adopt_project(&mut source, &file.model)?;

    let copies = file.model.merge(&source)?;
    let mut merge = Merge::new(&mut file.model, &source, copies, schema)?;
    merge.add_units(&source_units, &target_units)?;
    merge.find_shared_objects()?;
    merge.drop_what_is_said_twice()?;
    merge.join_relationships()?;
    merge.share_placements()?;
    merge.share_contexts()?;
    let united = merge.unite()?;

    file.save(output)?;
    println!(
        "Wrote {} instances. With the project, {united} of the source's gave way to the target's.",
        file.model.len()
    );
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

/// A unit that a project declares.
struct Unit {
    instance: AnyRef,
    /// How many of its SI unit it is.
    size: f64,
    /// What else tells it from others of its kind: a currency, or a zero of its own.
    mark: String,
}

/// By their kinds, such as `LENGTHUNIT`.
type Units = BTreeMap<String, Unit>;

/// By the kind of unit, what the source's values must be multiplied by, unless that is one.
type Factors = BTreeMap<&'static str, f64>;

fn project(model: &Model) -> Outcome<Instance<'_>> {
    match all(model, "IfcProject")[..] {
        [project] => Ok(project),
        ref projects => {
            Err(format!("it has {} projects, and must have one", projects.len()).into())
        }
    }
}

fn units(model: &Model) -> Outcome<Units> {
    let assignment = one(project(model)?, "UnitsInContext").ok_or("its project has no units")?;

    let mut units = Units::new();
    for unit in assignment.follow("Units")? {
        let kind = match text(unit, "UnitType").as_deref() {
            Some("USERDEFINED") => text(unit, "UserDefinedType").or(text(unit, "Name")),
            kind => kind.map(str::to_owned),
        };
        let size = size(unit, 0).filter(|size| size.is_normal() && *size > 0.0);
        let size = size.ok_or(format!("its unit #{} cannot be read", unit.id()))?;

        let kind = kind.unwrap_or_else(|| unit.entity_names().collect());
        units.insert(kind, Unit { instance: unit.to_ref(), size, mark: mark(unit) });
    }
    Ok(units)
}

fn size(unit: Instance<'_>, depth: usize) -> Option<f64> {
    // A faulty file may define a unit by itself.
    let inner = |unit: Option<Instance<'_>>| size(unit.filter(|_| depth < 8)?, depth + 1);

    if unit.is_a("IfcSIUnit") {
        let prefix = text(unit, "Prefix");
        let power = PREFIXES.iter().find(|it| Some(it.0) == prefix.as_deref()).map_or(0, |it| it.1);
        let power = match text(unit, "Name")?.as_str() {
            "SQUARE_METRE" => 2 * power,
            "CUBIC_METRE" => 3 * power,
            "GRAM" => power - 3,
            _ => power,
        };
        (unit.faults().len() == 0).then(|| 10f64.powi(power))
    } else if unit.is_a("IfcConversionBasedUnit") {
        let factor = one(unit, "ConversionFactor")?;
        Some(factor.attribute("ValueComponent")?.as_f64()? * inner(one(factor, "UnitComponent"))?)
    } else if unit.is_a("IfcDerivedUnit") {
        let power = |it| Some(inner(one(it, "Unit"))?.powf(it.attribute("Exponent")?.as_f64()?));
        unit.follow("Elements").ok()?.map(power).product()
    } else {
        Some(1.0)
    }
}

fn mark(unit: Instance<'_>) -> String {
    let is_named = |name: &String| name == "DEGREE_CELSIUS" || unit.is_a("IfcContextDependentUnit");
    let offset = unit.attribute("ConversionOffset").and_then(|it| it.as_f64());
    let offset = offset.filter(|&offset| offset != 0.0).map(|offset| format!("offset {offset}"));
    text(unit, "Currency").or(text(unit, "Name").filter(is_named)).or(offset).unwrap_or_default()
}

fn factors(source: &Units, target: &Units) -> Outcome<Factors> {
    let mut differing = Vec::new();
    for (kind, from) in source {
        let Some(to) = target.get(kind) else { continue };
        if from.mark != to.mark || !is_converted(kind) && !is_near(from.size / to.size, 1.0) {
            differing.push(kind.as_str());
        }
    }
    if !differing.is_empty() {
        let kinds = differing.join(", ");
        return Err(format!("the models differ in units that cannot be converted: {kinds}").into());
    }

    // Where a model declares none, the unit is that of SI.
    let size = |units: &Units, kind: &str| units.get(kind).map_or(1.0, |unit| unit.size);
    let factors = MEASURES.iter().map(|&(kind, _)| (kind, size(source, kind) / size(target, kind)));
    Ok(factors.filter(|&(_, factor)| !is_near(factor, 1.0)).collect())
}

fn is_converted(kind: &str) -> bool {
    MEASURES.iter().any(|measure| measure.0 == kind)
}

fn convert_units(model: &mut Model, factors: &Factors) -> Outcome<()> {
    if factors.is_empty() {
        return Ok(());
    }
    for (entity, attribute) in UNCONVERTIBLE {
        if let Some(found) = all(model, entity).into_iter().find(|&it| one(it, attribute).is_some())
        {
            return Err(unconvertible(found));
        }
    }
    if let Some(unknown) = model.instances().find(|it| it.entity_names().len() == 0) {
        return Err(unconvertible(unknown));
    }

    let before = model.clone();
    for (kind, measure) in MEASURES {
        if let Some(&factor) = factors.get(kind) {
            model.scale(measure, factor)?;
            println!("Multiplied the source's values of {measure} by {factor}.");
        }
    }

    restore_values_with_own_units(model, &before)?;
    if factors.contains_key(LENGTH) || factors.contains_key(ANGLE) {
        convert_parameters(model, &before, factors)?;
    }
    Ok(())
}

fn unconvertible(instance: Instance<'_>) -> Box<dyn std::error::Error> {
    let entity = instance.entity_names().next().unwrap_or("an unknown entity");
    format!("#{} of the source ({entity}) cannot be brought into the target's units", instance.id())
        .into()
}

/// `before` is a clone of `model`, so their instances have the same references.
fn restore_values_with_own_units(model: &mut Model, before: &Model) -> Outcome<()> {
    for (entity, way_to_unit, attributes) in OWN_UNITS {
        let has_unit = |&it: &Instance<'_>| {
            way_to_unit.iter().try_fold(it, |it, step| one(it, step)).is_some()
        };

        for old in all(before, entity).into_iter().filter(has_unit) {
            for attribute in *attributes {
                let value = old.attribute(attribute);
                if get(model, old).attribute(attribute) != value {
                    model.set_attribute(old, attribute, value)?;
                }
            }
        }
    }
    Ok(())
}

fn convert_parameters(model: &mut Model, before: &Model, factors: &Factors) -> Outcome<()> {
    for (entity, basis, attributes) in PARAMETERS {
        for old in all(before, entity) {
            let factor = one(old, basis).and_then(|basis| parameter_factor(basis, factors));

            for attribute in *attributes {
                let Some(value) = get(model, old).attribute(attribute) else { continue };
                let converted = times(&value, factor).ok_or_else(|| unconvertible(old))?;
                if converted != value {
                    model.set_attribute(old, attribute, converted.into_owned())?;
                }
            }
        }
    }
    Ok(())
}

/// `None` if the parameters of `basis` do not all change by one factor.
fn parameter_factor(basis: Instance<'_>, factors: &Factors) -> Option<f64> {
    let factor = |kind: &str| factors.get(kind).copied().unwrap_or(1.0);

    // A curve that is made of others has their parameters, one after the other.
    let mut found = Vec::new();
    for part in basis.reachable().filter(|it| it.is_a("IfcCurve") || it.is_a("IfcSurface")) {
        if part.is_a("IfcConic") {
            found.push(factor(ANGLE));
        } else if part.is_a("IfcPlane") {
            found.push(factor(LENGTH));
        } else if WITHOUT_UNIT.iter().any(|entity| part.is_a(entity)) {
            found.push(1.0);
        } else if part.is_a("IfcIndexedPolyCurve") {
            // It may have both lines and arcs.
            found.extend([1.0, factor(ANGLE)]);
        } else if !part.is_a("IfcTrimmedCurve") && !part.is_a("IfcCompositeCurve") {
            return None;
        }
    }
    found.first().copied().filter(|first| found.iter().all(|other| other == first))
}

/// `value` with its parameters multiplied. `None` if it has one, and there is no factor.
fn times<'v>(value: &Value<'v>, factor: Option<f64>) -> Option<Value<'v>> {
    Some(match value {
        Value::Real(number) if *number != 0.0 => Value::Real(number * factor?),
        Value::Typed(name, number) if name == "IFCPARAMETERVALUE" => {
            Value::Typed(name.clone(), Box::new(times(number, factor)?))
        }
        Value::Aggregate(members) => {
            Value::Aggregate(members.iter().map(|it| times(it, factor)).collect::<Option<_>>()?)
        }
        other => other.clone(),
    })
}

/// Makes the source's project one that both models have, and tells what the source loses by that.
fn adopt_project(source: &mut Model, target: &Model) -> Outcome<()> {
    let (from, to) = (project(source)?, project(target)?);
    if let Some((from, to)) = model_context(from).zip(model_context(to)) {
        let system = |context| one(context, "WorldCoordinateSystem");
        let parts = |context| {
            let parts =
                ["Location", "P"].map(|name| system(context).and_then(|it| it.follow(name).ok()));
            Vec::from_iter(parts.into_iter().flatten().flatten().chain(one(context, "TrueNorth")))
        };
        if !parts(from).into_iter().zip(parts(to)).all(|(a, b)| are_alike(source, a, target, b)) {
            println!(
                "The source has another origin or north. Its coordinates are taken as they are."
            );
        }
    }

    let from = from.to_ref();
    source.set_attribute(from, "GlobalId", to.attribute("GlobalId"))?;

    let conversions: Vec<AnyRef> =
        all(source, "IfcCoordinateOperation").into_iter().map(Instance::to_ref).collect();
    if !conversions.is_empty() {
        println!("The source's place on the map is left out.");
        Remover::new().keep_all_by_name("IfcRepresentationContext").remove(source, conversions)?;
    }
    Ok(())
}

fn model_context(project: Instance<'_>) -> Option<Instance<'_>> {
    let mut contexts = project.follow("RepresentationContexts").ok()?;
    contexts.find(|it| it.attribute("CoordinateSpaceDimension") == Some(3.into()))
}

/// The target, once it has a copy of each instance of the source.
struct Merge<'a> {
    model: &'a mut Model,
    source: &'a Model,
    copies: Copies,
    remover: Remover,
    /// For the copy of each thing that both models have, the target's own instance.
    shared: HashMap<AnyRef, AnyRef>,
    /// The target's own.
    project: AnyRef,
}

impl<'a> Merge<'a> {
    fn new(
        model: &'a mut Model,
        source: &'a Model,
        copies: Copies,
        schema: Schema,
    ) -> Outcome<Self> {
        let mut remover = Remover::new();
        for (entity, attribute) in ATTACHED.iter().filter(|row| schema.entity(row.0).is_some()) {
            remover = remover.attached_by_name(entity, attribute);
        }
        for entity in KEPT {
            remover = remover.keep_all_by_name(entity);
        }

        let project = model.all_named("IfcProject")?.next().ok_or("there is no project")?.to_ref();
        Ok(Self { model, source, copies, remover, shared: HashMap::new(), project })
    }

    fn get(&self, reference: AnyRef) -> Instance<'_> {
        get(self.model, reference)
    }

    /// The copies of the source's instances of `entity` that have not been removed.
    fn copies_of(&self, entity: &str) -> Vec<AnyRef> {
        let copies = all(self.source, entity).into_iter().filter_map(|it| self.copies.get_any(it));
        copies.filter(|&copy| self.model.instance(copy).is_some()).collect()
    }

    /// Each copy whose key the target had, with the instance that has it.
    fn clashes(&self) -> Outcome<Vec<(AnyRef, AnyRef)>> {
        let at = |id: u64| self.model.by_id(id).map(Instance::to_ref);
        let clashes = self.copies.clashes(self.model)?;
        Ok(clashes.iter().filter_map(|clash| at(clash.copy).zip(at(clash.existing))).collect())
    }

    /// Declares the units that only the source had.
    fn add_units(&mut self, source: &Units, target: &Units) -> Outcome<()> {
        let assignment = one(self.get(self.project), "UnitsInContext").map(Instance::to_ref);
        let assignment = assignment.ok_or("the project has no units")?;

        for (kind, unit) in source {
            if !is_converted(kind) && !target.contains_key(kind) {
                self.model.add_member(assignment, "Units", self.copies.get_any(unit.instance))?;
            }
        }
        Ok(())
    }

    fn find_shared_objects(&mut self) -> Outcome<()> {
        for (copy, own) in self.clashes()? {
            let (a, b) = (self.get(copy), self.get(own));
            let Some((_, key, other)) = KEYS.iter().find(|row| a.is_a(row.0)) else { continue };

            if !a.entity_names().all(|entity| b.is_a(entity)) || !self.agree(copy, own, other) {
                self.give_new_key(copy, key)?;
            } else if !a.is_a("IfcRelationship") {
                self.shared.insert(copy, own);
            }
        }
        Ok(())
    }

    fn agree(&self, copy: AnyRef, own: AnyRef, attribute: &str) -> bool {
        let [a, b] =
            [copy, own].map(|it| self.get(it).attribute(attribute).unwrap_or(Value::Unset));
        match a
            .as_reference()
            .filter(|&it| self.model.instance(it).is_some_and(|it| it.is_a("IfcRoot")))
        {
            Some(object) => self.shared.get(&object).copied() == b.as_reference(),
            None => are_alike_values(self.model, a, self.model, b),
        }
    }

    fn give_new_key(&mut self, copy: AnyRef, key: &str) -> Outcome<()> {
        let instance = self.get(copy);
        let old = text(instance, key).unwrap_or_default();
        let new = match key {
            "GlobalId" => new_global_id(),
            _ => format!("{old} ({})", instance.id()),
        };

        let entity: String = instance.entity_names().collect();
        println!(
            "The target has something else with the {key} `{old}`, so the source's {entity} now has `{new}`."
        );
        Ok(self.model.set_attribute(copy, key, new)?)
    }

    /// A wall that both models have must not be in a storey twice, or have two materials.
    fn drop_what_is_said_twice(&mut self) -> Outcome<()> {
        let mut emptied = Vec::new();
        for (entity, attribute) in SAID_ONCE {
            for relationship in self.copies_of(entity) {
                let objects: Vec<AnyRef> =
                    self.get(relationship).follow(attribute)?.map(Instance::to_ref).collect();
                let is_said =
                    |object: &AnyRef| self.target_says(*object, relationship, entity, attribute);
                let said: Vec<AnyRef> = objects.iter().copied().filter(is_said).collect();

                if !said.is_empty() && said.len() == objects.len() {
                    emptied.push(relationship);
                    continue;
                }
                for object in said {
                    self.model.remove_member(relationship, attribute, object)?;
                }
            }
        }

        self.remover.remove(self.model, emptied)?;
        Ok(())
    }

    /// Whether the target has `object` too, and a relationship for it that is like `relationship`.
    fn target_says(
        &self,
        object: AnyRef,
        relationship: AnyRef,
        entity: &str,
        attribute: &str,
    ) -> bool {
        let Some(own) = self.shared.get(&object).and_then(|&own| self.model.instance(own)) else {
            return false;
        };
        let set_name = |it| one(it, "RelatingPropertyDefinition").and_then(|set| text(set, "Name"));
        let name = set_name(self.get(relationship));

        let mut others = own.referrers().filter(|&it| it.is_a(entity) && set_name(it) == name);
        others.any(|it| it.follow(attribute).is_ok_and(|mut objects| objects.any(|it| it == own)))
    }

    /// A relationship that both models have gains the members that only the source gives it.
    fn join_relationships(&mut self) -> Outcome<()> {
        for (copy, own) in self.clashes()? {
            if !self.get(copy).is_a("IfcRelationship") {
                continue;
            }

            let mut members = Vec::new();
            let mut is_same = true;
            for (name, value) in self.get(copy).attributes().filter(|it| it.0 != "OwnerHistory") {
                let name = name.to_owned();
                match value.as_aggregate() {
                    Some(all) => members.extend(
                        all.iter().filter_map(|it| Some((name.clone(), it.as_reference()?))),
                    ),
                    None => {
                        is_same &= value.as_reference().is_none() || self.agree(copy, own, &name)
                    }
                }
            }
            if !is_same {
                self.give_new_key(copy, "GlobalId")?;
                continue;
            }

            let known: HashSet<AnyRef> = self.get(own).references().map(Instance::to_ref).collect();
            for (name, member) in members {
                if !known.contains(self.shared.get(&member).unwrap_or(&member)) {
                    self.model.add_member(own, &name, member)?;
                }
            }
        }
        Ok(())
    }

    /// What was placed relative to the source's version of a product is placed relative to the target's.
    fn share_placements(&mut self) -> Outcome<()> {
        for copy in self.copies_of("IfcProduct") {
            let Some(&own) = self.shared.get(&copy) else { continue };
            let [old, new] = [copy, own].map(|it| one(self.get(it), "ObjectPlacement"));
            let Some((old, new)) = old.zip(new.map(Instance::to_ref)) else { continue };

            let children: Vec<AnyRef> =
                old.follow("ReferencedByPlacements")?.map(Instance::to_ref).collect();
            for child in children {
                self.model.set_attribute(child, "PlacementRelTo", new)?;
            }
        }
        Ok(())
    }

    /// Viewers show the shapes of one context, and IFC wants all contexts to have one precision.
    fn share_contexts(&mut self) -> Outcome<()> {
        let is_sub =
            |model: &Model, it: AnyRef| get(model, it).is_a("IfcGeometricRepresentationSubContext");
        let mut copies = self.copies_of("IfcRepresentationContext");
        copies.sort_by_key(|&copy| is_sub(self.model, copy));

        let mut own: Vec<AnyRef> =
            all(self.model, "IfcRepresentationContext").into_iter().map(Instance::to_ref).collect();
        own.retain(|context| !copies.contains(context));
        let precision =
            model_context(self.get(self.project)).and_then(|it| it.attribute("Precision"));
        let precision = precision.map(Value::into_owned);

        for copy in copies {
            let key = |it: AnyRef| {
                Vec::from_iter(CONTEXT_KEY.iter().map(|name| self.get(it).attribute(name)))
            };
            if let Some(&twin) = own.iter().find(|&&context| key(context) == key(copy)) {
                self.model.replace(copy, twin)?;
                self.model.remove_deep([copy])?;
            } else if !is_sub(self.model, copy) {
                self.model.add_member(self.project, "RepresentationContexts", copy)?;
                if precision.is_some() && self.get(copy).attribute("Precision").is_some() {
                    self.model.set_attribute(copy, "Precision", precision.clone())?;
                }
            }
        }
        Ok(())
    }

    /// Returns how many copies have given way.
    fn unite(mut self) -> Outcome<usize> {
        let removal = self.copies.unite(self.model, &self.remover)?;
        match self.copies.clashes(self.model)?.first() {
            Some(clash) => Err(format!("the models cannot be united: {clash}").into()),
            None => Ok(removal.roots.len()),
        }
    }
}

/// 128 random bits, in the 22 characters that IFC writes them with.
fn new_global_id() -> String {
    const DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";

    let [high, low] = [0, 1].map(|half| u128::from(RandomState::new().hash_one(half)));
    let bits = high << 64 | low;
    (0..22).rev().map(|at| char::from(DIGITS[(bits >> (6 * at)) as usize % 64])).collect()
}

fn are_alike(a_model: &Model, a: Instance<'_>, b_model: &Model, b: Instance<'_>) -> bool {
    are_alike_values(a_model, a.to_ref().into(), b_model, b.to_ref().into())
}

/// Whether the values, and those of all that they refer to, are the same but for rounding.
fn are_alike_values<'m>(
    a_model: &'m Model,
    a: Value<'m>,
    b_model: &'m Model,
    b: Value<'m>,
) -> bool {
    let mut seen = HashSet::new();
    let mut pending = vec![(a, b)];
    while let Some(pair) = pending.pop() {
        match pair {
            (Value::Ref(a), Value::Ref(b)) if !seen.insert((a, b)) => {}
            (Value::Ref(a), Value::Ref(b)) => {
                let Some((a, b)) = a_model.instance(a).zip(b_model.instance(b)) else {
                    return false;
                };
                if !a.entity_names().eq(b.entity_names()) {
                    return false;
                }
                pending.extend(a.attributes().zip(b.attributes()).map(|(a, b)| (a.1, b.1)));
            }
            (Value::Aggregate(a), Value::Aggregate(b)) if a.len() == b.len() => {
                pending.extend(a.into_iter().zip(b))
            }
            (Value::Typed(name, a), Value::Typed(other, b)) if name == other => {
                pending.push((*a, *b))
            }
            (Value::Real(a), Value::Real(b)) if is_near(a, b) => {}
            (a, b) if a == b => {}
            _ => return false,
        }
    }
    true
}

fn is_near(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.abs().max(1.0)
}

fn all<'m>(model: &'m Model, entity: &str) -> Vec<Instance<'m>> {
    model.all_named(entity).into_iter().flatten().collect()
}

fn get(model: &Model, reference: impl Into<AnyRef>) -> Instance<'_> {
    model.instance(reference).expect("the instance is in the model")
}

fn one<'m>(instance: Instance<'m>, attribute: &str) -> Option<Instance<'m>> {
    instance.follow(attribute).ok()?.next()
}

/// A string, or the name of an enumeration item.
fn text(instance: Instance<'_>, attribute: &str) -> Option<String> {
    let value = instance.attribute(attribute)?;
    value.as_str().or(value.as_enumeration()).map(str::to_owned)
}
