//! A file holds a placeholder for each part that is in another, with a `document_file` that names it.

use std::collections::HashMap;
use std::error::Error;
use std::path::Path;

use express_schema::{Model, Ref, express_schema, part21};

express_schema!(
    concat!(env!("CORPUS"), "/long-forms/ap214e3.exp"),
    lints = allow,
    with = ["Incomplete_data_reference_mechanism_mim.exp"],
    only = [
        applied_document_reference,
        class,
        id_attribute,
        idrm_classification_assignment,
        next_assembly_usage_occurrence,
        product_definition_shape,
        shape_definition_representation,
    ],
    name = step,
);
use step::*;

type Part = Ref<ProductDefinition>;
type Outcome<T> = Result<T, Box<dyn Error>>;

pub fn main() -> Outcome<()> {
    let paths: Vec<String> = std::env::args().skip(1).collect();
    let [input, output] = paths.as_slice() else {
        return Err("give the top file of an assembly, and a path to save the whole at".into());
    };
    let mut file = part21::Reader::new(SCHEMA).keep_text(true).open(input)?;
    let model = &mut file.model;

    let mut parts: HashMap<String, Part> = HashMap::new();
    let mut absent: Vec<Part> = Vec::new();
    while let Some((document, placeholders)) = next_file(model, &absent) {
        let name = document.get(model).id().to_owned();
        let path = Path::new(input).with_file_name(name.rsplit(['/', '\\']).next().unwrap_or(""));
        if !path.is_file() {
            println!("`{name}` is absent, so its part is marked as incomplete.");
            absent.extend(placeholders);
            continue;
        }

        if !parts.contains_key(&name) {
            parts.insert(name.clone(), merge(model, &part21::open(SCHEMA, path)?.model)?);
        }
        model.remove_deep([document])?;
        for placeholder in placeholders {
            substitute(model, placeholder, parts[&name])?;
        }
    }

    mark_incomplete(model, &absent);
    file.save(output)?;
    println!("Merged {} files into {} instances.", parts.len() + 1, file.model.len());
    Ok(())
}

/// A file that has not been dealt with, and the placeholders for its part.
fn next_file(model: &Model, absent: &[Part]) -> Option<(Ref<DocumentFile>, Vec<Part>)> {
    model.all::<DocumentFile>().find_map(|document| {
        let references = model.referrers::<AppliedDocumentReference>(document);
        let items = references.flat_map(|reference| reference.as_instance().references());
        let parts = items.filter_map(|item| model.downcast(item));
        let parts: Vec<Part> = parts.filter(|part| !absent.contains(part)).collect();
        (!parts.is_empty()).then_some((document.to_ref(), parts))
    })
}

/// Returns the copy of the part that is in no assembly of `source`.
fn merge(model: &mut Model, source: &Model) -> Outcome<Part> {
    let usages = source.all::<NextAssemblyUsageOccurrence>();
    let used: Vec<Part> = usages.map(|usage| usage.related_product_definition()).collect();
    let top = source.all::<ProductDefinition>().find(|part| !used.contains(&part.to_ref()));

    let copies = model.merge(source)?;
    Ok(top.and_then(|top| copies.get(top)).ok_or("a file has no part")?)
}

fn substitute(model: &mut Model, placeholder: Part, part: Part) -> Outcome<()> {
    let shape_of = |part: Part| {
        let shapes = model.referrers::<ProductDefinitionShape>(part);
        let mut links = shapes.flat_map(|it| model.referrers::<ShapeDefinitionRepresentation>(it));
        links.next().map(|it| (it.to_ref(), it.used_representation())).ok_or("a part has no shape")
    };
    let (old_link, old_shape) = shape_of(placeholder)?;
    let (_, shape) = shape_of(part)?;
    let product = placeholder.get(model).formation().get(model).of_product();

    // The assembly places the part by an axis of the placeholder's shape.
    let axes = old_shape.get(model).items();
    model.update(shape, |shape| shape.items.extend(axes))?;
    model.replace(old_shape, shape)?;
    model.remove_deep([old_link])?;
    model.replace(placeholder, part)?;
    model.remove_deep([product])?;
    Ok(())
}

fn mark_incomplete(model: &mut Model, parts: &[Part]) {
    if parts.is_empty() {
        return;
    }

    // The standard requires this id of the class.
    let class = model.insert(Class { name: "reference".into(), description: None }).upcast();
    let identified_item = IdAttributeSelect::Group(class);
    model.insert(IdAttribute { attribute_value: "reference".into(), identified_item });

    let role = model.insert(ClassificationRole { name: "completeness".into(), description: None });
    let items = parts.iter().map(|&part| part.into()).collect();
    model.insert(IdrmClassificationAssignment { assigned_class: class, role, items });
}
