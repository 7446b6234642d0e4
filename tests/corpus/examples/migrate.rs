//! Moves a building model to a later edition of IFC, and lists all that is lost on the way.
//!
//! ```text
//! cargo run --example migrate -- in.ifc IFC4X3 out.ifc
//! ```
//!
//! The edition is `IFC4` or `IFC4X3`. Instances keep their ids. No value is made up, except that a
//! required enumeration that is left without an item gets `NOTDEFINED`.

use std::collections::HashSet;
use std::process::ExitCode;

use corpus_tests::schemas::{ifc2x3, ifc4, ifc4x3};
use express_schema::edit::{Converted, Converter, Draft};
use express_schema::{Error, Instance, Schema, Value, part21};

/// By how a header starts the name. In a copy of this file, make each schema with
/// `express_schema!("IFC4.exp", name = ifc4, only = [])`.
const EDITIONS: [(&str, Schema); 3] =
    [("IFC2X3", ifc2x3::SCHEMA), ("IFC4X", ifc4x3::SCHEMA), ("IFC4", ifc4::SCHEMA)];

/// What has changed from one edition to the next.
struct Step {
    from: Schema,
    to: Schema,
    /// The old name of an entity, and the new.
    entities: &'static [(&'static str, &'static str)],
    /// An entity, the old name of one of its attributes, and the new.
    attributes: &'static [(&'static str, &'static str, &'static str)],
    /// An enumeration, the old name of one of its items, and the new.
    items: &'static [(&'static str, &'static str, &'static str)],
    /// Adds what a rename cannot do.
    rewrites: fn(Converter) -> Converter,
}

const STEPS: [Step; 2] = [TO_IFC4, TO_IFC4X3];

const TO_IFC4: Step = Step {
    from: ifc2x3::SCHEMA,
    to: ifc4::SCHEMA,
    entities: &[
        ("IfcChamferEdgeFeature", "IfcVoidingFeature"),
        ("IfcElectricalCircuit", "IfcDistributionCircuit"),
        ("IfcElectricalElement", "IfcBuildingElementProxy"),
        ("IfcElectricDistributionPoint", "IfcElectricDistributionBoard"),
        ("IfcElectricHeaterType", "IfcSpaceHeaterType"),
        ("IfcEquipmentElement", "IfcBuildingElementProxy"),
        ("IfcExtendedMaterialProperties", "IfcMaterialProperties"),
        ("IfcGasTerminalType", "IfcBurnerType"),
        ("IfcRoundedEdgeFeature", "IfcVoidingFeature"),
    ],
    attributes: &[
        ("IfcActionRequest", "RequestID", "Identification"),
        ("IfcApproval", "ApprovalLevel", "Level"),
        ("IfcApproval", "ApprovalQualifier", "Qualifier"),
        ("IfcApproval", "ApprovalStatus", "Status"),
        ("IfcApprovalRelationship", "RelatedApproval", "RelatedApprovals"),
        ("IfcAsset", "AssetID", "Identification"),
        ("IfcAsymmetricIShapeProfileDef", "FilletRadius", "BottomFlangeFilletRadius"),
        ("IfcAsymmetricIShapeProfileDef", "FlangeThickness", "BottomFlangeThickness"),
        ("IfcAsymmetricIShapeProfileDef", "OverallWidth", "BottomFlangeWidth"),
        ("IfcBoundaryEdgeCondition", "LinearStiffnessByLengthX", "TranslationalStiffnessByLengthX"),
        ("IfcBoundaryEdgeCondition", "LinearStiffnessByLengthY", "TranslationalStiffnessByLengthY"),
        ("IfcBoundaryEdgeCondition", "LinearStiffnessByLengthZ", "TranslationalStiffnessByLengthZ"),
        ("IfcBoundaryFaceCondition", "LinearStiffnessByAreaX", "TranslationalStiffnessByAreaX"),
        ("IfcBoundaryFaceCondition", "LinearStiffnessByAreaY", "TranslationalStiffnessByAreaY"),
        ("IfcBoundaryFaceCondition", "LinearStiffnessByAreaZ", "TranslationalStiffnessByAreaZ"),
        ("IfcBoundaryNodeCondition", "LinearStiffnessX", "TranslationalStiffnessX"),
        ("IfcBoundaryNodeCondition", "LinearStiffnessY", "TranslationalStiffnessY"),
        ("IfcBoundaryNodeCondition", "LinearStiffnessZ", "TranslationalStiffnessZ"),
        ("IfcBuildingElementProxy", "CompositionType", "PredefinedType"),
        ("IfcConstructionResource", "ResourceGroup", "LongDescription"),
        ("IfcConstructionResource", "ResourceIdentifier", "Identification"),
        ("IfcCostSchedule", "ID", "Identification"),
        ("IfcCostValue", "CostType", "Category"),
        ("IfcDocumentInformation", "DocumentId", "Identification"),
        ("IfcExternalReference", "ItemReference", "Identification"),
        ("IfcInventory", "InventoryType", "PredefinedType"),
        ("IfcMaterialProperties", "ExtendedProperties", "Properties"),
        ("IfcOrganization", "Id", "Identification"),
        ("IfcPermit", "PermitID", "Identification"),
        ("IfcPerson", "Id", "Identification"),
        ("IfcProcedure", "ProcedureID", "Identification"),
        ("IfcProcedure", "ProcedureType", "PredefinedType"),
        ("IfcProjectOrder", "ID", "Identification"),
        ("IfcRamp", "ShapeType", "PredefinedType"),
        ("IfcReinforcingBar", "BarRole", "PredefinedType"),
        ("IfcRelCoversSpaces", "RelatedSpace", "RelatingSpace"),
        ("IfcRoof", "ShapeType", "PredefinedType"),
        ("IfcSpace", "InteriorOrExteriorSpace", "PredefinedType"),
        ("IfcStair", "ShapeType", "PredefinedType"),
        ("IfcStairFlight", "NumberOfRiser", "NumberOfRisers"),
        ("IfcStructuralLoadTemperature", "DeltaT_Constant", "DeltaTConstant"),
        ("IfcStructuralLoadTemperature", "DeltaT_Y", "DeltaTY"),
        ("IfcStructuralLoadTemperature", "DeltaT_Z", "DeltaTZ"),
        ("IfcTask", "TaskId", "Identification"),
        ("IfcTransportElement", "OperationType", "PredefinedType"),
        ("IfcWorkControl", "Identifier", "Identification"),
        ("IfcWorkPlan", "WorkControlType", "PredefinedType"),
        ("IfcWorkSchedule", "WorkControlType", "PredefinedType"),
    ],
    items: &[("IfcRoleEnum", "COMISSIONINGENGINEER", "COMMISSIONINGENGINEER")],
    rewrites: rewrites_for_ifc4,
};

/// An entity of IFC2X3, its attribute that has an enumeration item, and that of IFC4 with a string.
const ITEMS_AS_TEXT: &[(&str, &str, &str)] =
    &[("IfcMonetaryUnit", "Currency", "Currency"), ("IfcSurfaceTexture", "TextureType", "Mode")];

/// The same for a date, which was an instance.
const DATES: &[(&str, &str, &str)] = &[
    ("IfcAppliedValue", "ApplicableDate", "ApplicableDate"),
    ("IfcAppliedValue", "FixedUntilDate", "FixedUntilDate"),
    ("IfcAsset", "IncorporationDate", "IncorporationDate"),
    ("IfcClassification", "EditionDate", "EditionDate"),
    ("IfcDocumentInformation", "ValidFrom", "ValidFrom"),
    ("IfcDocumentInformation", "ValidUntil", "ValidUntil"),
    ("IfcInventory", "LastUpdateDate", "LastUpdateDate"),
];

/// The same for a date with a time.
const TIMES: &[(&str, &str, &str)] = &[
    ("IfcApproval", "ApprovalDateTime", "TimeOfApproval"),
    ("IfcConstraint", "CreationTime", "CreationTime"),
    ("IfcCostSchedule", "SubmittedOn", "SubmittedOn"),
    ("IfcCostSchedule", "UpdateDate", "UpdateDate"),
    ("IfcCurrencyRelationship", "RateDateTime", "RateDateTime"),
    ("IfcDocumentInformation", "CreationTime", "CreationTime"),
    ("IfcDocumentInformation", "LastRevisionTime", "LastRevisionTime"),
    ("IfcIrregularTimeSeriesValue", "TimeStamp", "TimeStamp"),
    ("IfcLibraryInformation", "VersionDate", "VersionDate"),
    ("IfcTimeSeries", "EndTime", "EndTime"),
    ("IfcTimeSeries", "StartTime", "StartTime"),
    ("IfcWorkControl", "CreationDate", "CreationDate"),
    ("IfcWorkControl", "FinishTime", "FinishTime"),
    ("IfcWorkControl", "StartTime", "StartTime"),
];

/// The entities of IFC2X3 that those dates and times are made of.
const PARTS_OF_TIMES: &[&str] =
    &["IfcCalendarDate", "IfcDateAndTime", "IfcLocalTime", "IfcCoordinatedUniversalTimeOffset"];

const TO_IFC4X3: Step = Step {
    from: ifc4::SCHEMA,
    to: ifc4x3::SCHEMA,
    entities: &[
        ("IfcDoorStyle", "IfcDoorType"),
        ("IfcProxy", "IfcBuildingElementProxy"),
        ("IfcWindowStyle", "IfcWindowType"),
    ],
    attributes: &[
        ("IfcClassification", "Location", "Specification"),
        ("IfcCurveStyleFontAndScaling", "CurveFont", "CurveStyleFont"),
        ("IfcMaterialRelationship", "Expression", "MaterialExpression"),
        ("IfcProperty", "Description", "Specification"),
        ("IfcStructuralCurveConnection", "Axis", "AxisDirection"),
        ("IfcWindowType", "OperationType", "PartitioningType"),
        ("IfcWorkTime", "Finish", "FinishDate"),
        ("IfcWorkTime", "Start", "StartDate"),
    ],
    items: &[],
    rewrites: rewrites_for_ifc4x3,
};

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
    let [input, edition, output] = arguments else {
        return Err("give an IFC file, the edition IFC4 or IFC4X3, and a path to save it at".into());
    };
    let (from, mut file) = open(input)?;

    let is_asked_for = |step: &Step| {
        let name = step.to.name();
        [name, name.split('_').next().unwrap_or(name)]
            .iter()
            .any(|it| it.eq_ignore_ascii_case(edition))
    };
    let last = STEPS.iter().position(is_asked_for);
    let last = last.ok_or(format!("the edition must be IFC4 or IFC4X3, but is `{edition}`"))?;
    let first = STEPS[..=last].iter().position(|step| step.from == from);
    let first =
        first.ok_or(format!("{input} is {}, and {edition} is no later edition", from.name()))?;

    // A required value that the first step lacks is lacking in the second too.
    let mut told = HashSet::new();
    for step in &STEPS[first..=last] {
        let mut converted = step.converter().convert(&file.model)?;
        for loss in converted.losses.iter().filter(|&loss| told.insert(loss.clone())) {
            println!("{loss}");
        }

        fill_enumerations(&mut converted);
        file.model = converted.model;
    }

    file.header.schemas = vec![STEPS[last].to.name().to_uppercase()];
    file.save(output)?;

    let faulty = file.model.instances().filter(|it| it.faults().len() > 0).count();
    println!(
        "Wrote {} instances. Losses: {}. Instances with a faulty value: {faulty}.",
        file.model.len(),
        told.len()
    );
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

impl Step {
    fn converter(&self) -> Converter {
        let mut converter = Converter::new(self.to);
        for (old, new) in self.entities {
            converter = converter.rename(old, new);
        }
        for (entity, old, new) in self.attributes {
            converter = converter.rename_attribute(entity, old, new);
        }
        for (enumeration, old, new) in self.items {
            converter = converter.rename_item(enumeration, old, new);
        }
        (self.rewrites)(converter)
    }
}

/// Nearly every enumeration of IFC has an item for "not known".
fn fill_enumerations(converted: &mut Converted) {
    let model = &mut converted.model;
    for loss in &converted.losses {
        let Some(instance) = model.by_id(loss.id) else { continue };
        let empty = instance.faults().filter(|name| instance.attribute(name) == Some(Value::Unset));
        let empty: Vec<String> = empty.map(str::to_owned).collect();

        // Any other type refuses the item, and keeps its fault.
        let instance = instance.to_ref();
        for name in empty {
            if model.set_attribute(instance, &name, Value::Enumeration("NOTDEFINED".into())).is_ok()
            {
                println!("#{}: `{name}` is set to NOTDEFINED", loss.id);
            }
        }
    }
}

fn rewrites_for_ifc4(mut converter: Converter) -> Converter {
    for &(entity, from, to) in ITEMS_AS_TEXT {
        converter = converter.rewrite(entity, move |old, new| {
            let item = old.attribute(from).and_then(|it| it.as_enumeration().map(str::to_owned));
            put_text(new, from, to, item)
        });
    }

    for &(entity, from, to) in DATES {
        converter = converter.rewrite(entity, move |old, new| {
            put_text(new, from, to, one(old, from).and_then(date))
        });
    }
    for &(entity, from, to) in TIMES {
        converter = converter.rewrite(entity, move |old, new| {
            put_text(new, from, to, one(old, from).and_then(date_and_time))
        });
    }
    PARTS_OF_TIMES.iter().fold(converter, |converter, entity| converter.rewrite(entity, absorb))
}

fn rewrites_for_ifc4x3(converter: Converter) -> Converter {
    converter
        .rewrite("IfcPresentationStyleAssignment", absorb)
        .rewrite("IfcStyledItem", assign_styles_directly)
        .rewrite("IfcQuantityCount", count_as_number)
        .rewrite("IfcSimpleProperty", counts_as_numbers)
}

/// Leaves out an instance whose content moves into those that refer to it. Where one of them cannot
/// take it, that one's loss is listed.
fn absorb<'m>(old: Instance<'m>, new: &mut Draft<'m>) -> Result<(), Error> {
    if old.referrers().next().is_some() {
        new.leave_out();
    }
    Ok(())
}

/// Without a text, the old value is left to be listed as a loss.
fn put_text(new: &mut Draft<'_>, from: &str, to: &str, text: Option<String>) -> Result<(), Error> {
    if let Some(text) = text {
        new.take(from)?;
        new.set(to, text);
    }
    Ok(())
}

fn one<'m>(instance: Instance<'m>, attribute: &str) -> Option<Instance<'m>> {
    instance.follow(attribute).ok()?.next()
}

fn number(instance: Instance<'_>, attribute: &str) -> Option<f64> {
    instance.attribute(attribute)?.as_f64()
}

/// In the form of ISO 8601. A date with a time has none, as the time would be lost.
fn date(date: Instance<'_>) -> Option<String> {
    let [year, month, day] =
        ["YearComponent", "MonthComponent", "DayComponent"].map(|it| number(date, it));
    Some(format!("{:04}-{:02}-{:02}", year?, month?, day?))
}

fn date_and_time(moment: Instance<'_>) -> Option<String> {
    if !moment.is_a("IfcDateAndTime") {
        return Some(format!("{}T00:00:00", date(moment)?));
    }

    let day = date(one(moment, "DateComponent")?)?;
    let time = one(moment, "TimeComponent")?;
    let hour = number(time, "HourComponent")?;
    let [minute, second] =
        ["MinuteComponent", "SecondComponent"].map(|it| number(time, it).unwrap_or(0.0));
    let padding = if second < 10.0 { "0" } else { "" };
    Some(format!("{day}T{hour:02}:{minute:02}:{padding}{second}{}", zone(time).unwrap_or_default()))
}

fn zone(time: Instance<'_>) -> Option<String> {
    let zone = one(time, "Zone")?;
    let offset = number(zone, "HourOffset")? * 60.0 + number(zone, "MinuteOffset").unwrap_or(0.0);
    let is_behind = zone.attribute("Sense")?.as_enumeration() == Some("BEHIND");
    let summer = number(time, "DaylightSavingOffset").unwrap_or(0.0) * 60.0;

    let minutes = (summer + if is_behind { -offset } else { offset }) as i64;
    let sign = if minutes < 0 { '-' } else { '+' };
    Some(format!("{sign}{:02}:{:02}", minutes.abs() / 60, minutes.abs() % 60))
}

/// IFC4X3 has no assignment between an item and its styles.
fn assign_styles_directly<'m>(old: Instance<'m>, new: &mut Draft<'m>) -> Result<(), Error> {
    let members = |it: Instance<'m>| match it.attribute("Styles") {
        Some(Value::Aggregate(members)) => members,
        other => Vec::from_iter(other),
    };
    let is_assignment = |it: &Instance<'_>| it.is_a("IfcPresentationStyleAssignment");
    let assignments: Vec<Instance<'m>> = old.follow("Styles")?.filter(is_assignment).collect();
    if assignments.is_empty() {
        return Ok(());
    }

    let mut styles = Vec::new();
    for member in members(old) {
        let assignment = assignments.iter().find(|it| member.as_reference() == Some(it.to_ref()));
        for style in assignment.map_or(vec![member], |&it| members(it)) {
            if !styles.contains(&style) {
                styles.push(style);
            }
        }
    }

    // The null style says that an item has no style. IFC4X3 says that by having no styled item.
    styles.retain(|style| style.as_enumeration() != Some("NULL"));
    if styles.is_empty() {
        new.leave_out();
    }
    new.set("Styles", styles);
    Ok(())
}

/// In IFC4X3 a count is whole.
fn count_as_number<'m>(old: Instance<'m>, new: &mut Draft<'m>) -> Result<(), Error> {
    if number(old, "CountValue").is_some_and(|count| count.fract() != 0.0) {
        let count = new.take("CountValue")?;
        new.set_entity("IfcQuantityNumber");
        new.set("NumberValue", count);
    }
    Ok(())
}

fn counts_as_numbers<'m>(old: Instance<'m>, new: &mut Draft<'m>) -> Result<(), Error> {
    let is_count =
        |value: &Value<'_>| matches!(value, Value::Typed(name, _) if name == "IFCCOUNTMEASURE");
    let is_fraction =
        |value: &Value<'_>| is_count(value) && value.as_f64().is_some_and(|it| it.fract() != 0.0);
    let members =
        |value: &Value<'m>| value.as_aggregate().map_or(vec![value.clone()], <[_]>::to_vec);

    // The values of one property must all be of one type, so they change together.
    if !old.attributes().any(|(_, value)| members(&value).iter().any(is_fraction)) {
        return Ok(());
    }

    let as_number = |value: Value<'m>| match is_count(&value) {
        true => Value::Typed("IFCNUMERICMEASURE".into(), Box::new(value.untyped().clone())),
        false => value,
    };
    for (name, value) in old.attributes().filter(|(_, value)| members(value).iter().any(is_count)) {
        match value {
            Value::Aggregate(values) => {
                new.set(name, Vec::from_iter(values.into_iter().map(as_number)))
            }
            value => new.set(name, as_number(value)),
        }
    }
    Ok(())
}
