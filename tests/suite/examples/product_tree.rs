//! Prints the product tree of a STEP file.
//!
//! ```text
//! STEP_SCHEMA=/path/to/ap242.exp cargo run --example product_tree -- assembly.stp
//! ```
//!
//! Without `STEP_SCHEMA` it uses a small schema that has no geometry, so most of a real file is
//! reported as unknown; the tree is the same.

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;

use express_schema::{Model, Ref, express_schema, part21};

express_schema!(env!("STEP_SCHEMA"), name = step, only = [next_assembly_usage_occurrence]);
use step::*;

type View = Ref<ProductDefinition>;

/// The types of these attributes differ between application protocols, which `get_as` evens out.
fn components(model: &Model) -> BTreeMap<View, Vec<View>> {
    let mut components: BTreeMap<View, Vec<View>> = BTreeMap::new();
    for usage in model.all::<NextAssemblyUsageOccurrence>() {
        let whole = model.get_as::<ProductDefinition>(usage.relating_product_definition());
        let part = model.get_as::<ProductDefinition>(usage.related_product_definition());

        if let Some((whole, part)) = whole.zip(part) {
            components.entry(whole.to_ref()).or_default().push(part.to_ref());
        }
    }
    components
}

fn name(model: &Model, view: View) -> Result<&str, express_schema::Error> {
    let version = model.try_get(model.try_get(view)?.formation())?;
    let product = model.try_get(version.of_product())?;
    Ok(if product.name().trim().is_empty() { product.id() } else { product.name() })
}

fn tree(model: &Model) -> Vec<String> {
    let components: BTreeMap<View, Vec<View>> = components(model);
    let used: BTreeSet<View> = components.values().flatten().copied().collect();
    let views = model.all_readable::<ProductDefinition>().map(|view| view.to_ref());
    let mut pending: Vec<(View, usize)> =
        views.filter(|view| !used.contains(view)).map(|view| (view, 0)).rev().collect();

    let mut lines: Vec<String> = Vec::new();
    let mut path: Vec<View> = Vec::new();
    while let Some((view, depth)) = pending.pop() {
        let name: &str = name(model, view).unwrap_or("(damaged)");
        lines.push("  ".repeat(depth) + name);

        // A faulty file can make an assembly a part of itself.
        path.truncate(depth);
        if !path.contains(&view) {
            path.push(view);
            let parts = components.get(&view).into_iter().flatten();
            pending.extend(parts.rev().map(|&part| (part, depth + 1)));
        }
    }
    lines
}

fn main() -> Result<(), Box<dyn Error>> {
    let path: String = std::env::args().nth(1).ok_or("give the path of a STEP file")?;
    let file: part21::File = part21::open(SCHEMA, path)?;
    println!("{}", tree(&file.model).join("\n"));
    if let Some(first) = file.problems.first() {
        eprintln!("{} problems; the first is at {first}", file.problems.len());
    }
    Ok(())
}

#[test]
fn parts_are_indented_under_their_assemblies() {
    let part = |n: u32, name: &str| {
        format!(
            "#{n}0=PRODUCT('','{name}',$,(#2));#{n}1=PRODUCT_DEFINITION_FORMATION('',$,#{n}0);#{n}2=PRODUCT_DEFINITION('',$,#{n}1,#3);"
        )
    };
    let usage = |n: u32, whole: u32, part: u32| {
        format!("#{n}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$,#{whole}2,#{part}2,$);")
    };
    let contexts = "#1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'');#3=PRODUCT_DEFINITION_CONTEXT('',#1,'');".to_owned();
    let data = [
        contexts,
        part(1, "cart"),
        part(2, "axle"),
        part(3, "wheel"),
        usage(4, 1, 2),
        usage(5, 2, 3),
        usage(6, 2, 3),
    ];
    let file = part21::read(SCHEMA, suite::exchange_file(SCHEMA, &data.concat())).unwrap();
    assert_eq!(tree(&file.model), ["cart", "  axle", "    wheel", "    wheel"]);
}
