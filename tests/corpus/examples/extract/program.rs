//! One program for IFC2X3, IFC4 and IFC4X3: it names entities and needs no generated type.

use std::error::Error;

use corpus_tests::schemas::{ifc2x3, ifc4, ifc4x3};
use express_schema::edit::Importer;
use express_schema::{Model, part21};

/// What belongs with an element, though it points at the element and not the other way round.
const BELONGINGS: [(&str, &str); 10] = [
    ("IfcRelDefinesByProperties", "RelatedObjects"),
    ("IfcRelDefinesByType", "RelatedObjects"),
    ("IfcRelAssociates", "RelatedObjects"),
    ("IfcRelVoidsElement", "RelatingBuildingElement"),
    ("IfcMaterialProperties", "Material"),
    ("IfcMaterialDefinitionRepresentation", "RepresentedMaterial"),
    ("IfcStyledItem", "Item"),
    ("IfcPresentationLayerAssignment", "AssignedItems"),
    // These lead up through the storey to the project, which has the units.
    ("IfcRelContainedInSpatialStructure", "RelatedElements"),
    ("IfcRelAggregates", "RelatedObjects"),
];

pub fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [input, global_id, output] = arguments.as_slice() else {
        return Err("give an IFC file, the GlobalId of an element, and a path to save it at".into());
    };

    let schema = match part21::read_header(input)?.schemas.concat().to_uppercase() {
        name if name.starts_with("IFC2X3") => ifc2x3::SCHEMA,
        name if name.starts_with("IFC4X") => ifc4x3::SCHEMA,
        _ => ifc4::SCHEMA,
    };
    let source = part21::open(schema, input)?;
    let wanted = Some(global_id.into());
    let element = source.model.instances().find(|it| it.attribute("GlobalId") == wanted);
    let element = element.ok_or("no element has that GlobalId")?;

    let mut importer = Importer::new(&source.model);
    for (entity, attribute) in BELONGINGS {
        importer = importer.bring_by_name(entity, attribute);
    }
    // IFC2X3 allows no placement without its product, so there a door takes its wall along.
    if schema == ifc2x3::SCHEMA {
        importer = importer.bring_by_name("IfcProduct", "ObjectPlacement");
    }

    let mut file = part21::File::new(schema, Model::new());
    importer.import(&mut file.model, [element])?;
    file.header = source.header.clone();
    file.save(output)?;

    println!("Wrote {} of {} instances.", file.model.len(), source.model.len());
    Ok(())
}
