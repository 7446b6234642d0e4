//! Prints the properties and quantities of every element of a building as JSON. It takes IFC2X3, IFC4
//! and IFC4X3: `cargo run --example properties -- IFC4.exp house.ifc`

use express_schema::{Instance, Model, Schema, Value, part21};
use serde_json::{Value as Json, json};

const MEMBERS: [&str; 3] = ["HasProperties", "Quantities", "HasQuantities"];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [schema, file] = &arguments[..] else { return Err("usage: properties SCHEMA FILE".into()) };
    let model: Model = part21::open(Schema::load(schema)?, file)?.model;

    let mut output: Json = json!({});
    for element in model.all_named("IfcElement")? {
        // IFC2X3 has no `IsTypedBy`, and gives the type in `IsDefinedBy`.
        let relations = follow(&[element], &["IsTypedBy", "IsDefinedBy"]);
        let inherited = follow(&follow(&relations, &["RelatingType"]), &["HasPropertySets"]);

        // The element's own values come last, so they replace those of its type.
        for set in [inherited, follow(&relations, &["RelatingPropertyDefinition"])].concat() {
            add(&model, set, &mut output[text(element, "GlobalId")][text(set, "Name")]);
        }
    }
    Ok(serde_json::to_writer_pretty(std::io::stdout().lock(), &output)?)
}

/// Puts the values of a set, a property or a quantity into `output`.
fn add(model: &Model, item: Instance<'_>, output: &mut Json) {
    // In a faulty file, a complex property may hold itself.
    let is_no_cycle = |member: &Instance<'_>| member.reachable().all(|it| it != item);
    for member in follow(&[item], &MEMBERS).into_iter().filter(is_no_cycle) {
        let mut value: Json = Json::Null;
        add(model, member, &mut value);
        output[text(member, "Name")] = value;
    }

    let json = |value: Value<'_>| json!(model.serializable(value.untyped()));
    if item.is_a("IfcPropertySingleValue") || item.is_a("IfcPhysicalSimpleQuantity") {
        *output = json!(item.attributes().find(|it| it.0.ends_with("Value")).map(|it| json(it.1)));
    } else if MEMBERS.iter().all(|name| item.attribute(name).is_none()) {
        // A door lining or a range has its values in attributes, after the name and description.
        let values = item.attributes().skip_while(|it| it.0 != "Name").skip(2);
        values.filter(|it| !it.1.is_unset()).for_each(|(name, value)| output[name] = json(value));
    }
}

/// What the instances hold in those of these attributes that they have.
fn follow<'m>(instances: &[Instance<'m>], names: &[&str]) -> Vec<Instance<'m>> {
    instances
        .iter()
        .flat_map(|it| names.iter().flat_map(|name| it.follow(name)))
        .flatten()
        .collect()
}

fn text(instance: Instance<'_>, name: &str) -> String {
    instance.attribute(name).map(|value| value.to_string()).unwrap_or_default()
}
