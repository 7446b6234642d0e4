//! Checks the options against the schemas, and makes the emitter's options of them.

use express_schema_compiler::tables::{Item, Tables};
use express_schema_compiler::upstream::{Home, Upstream};
use express_schema_compiler::{Analysis, emit};
use syn::Ident;
use syn::ext::IdentExt;

use crate::arguments::Arguments;
use crate::enumeration_derives;
use crate::errors::Errors;

pub fn resolve(arguments: &Arguments, analysis: &Analysis, errors: &mut Errors) -> emit::Options {
    let schemas = analysis.tables.modules.len();
    if let Some(name) = &arguments.name
        && schemas > 1
    {
        let message = format!(
            "`name` needs exactly one schema, and there are {schemas}; rename the modules with `use`"
        );
        errors.push(name, message);
    }

    let find_all = |names: &Vec<Ident>| -> Vec<Item> {
        names.iter().flat_map(|name| find(name, analysis, errors)).collect()
    };
    emit::Options {
        only: arguments.only.as_ref().map(find_all),
        kinds: arguments.kinds.iter().flat_map(|it| find_entities(it, analysis, errors)).collect(),
        enumeration_derives: enumeration_derives::check(&arguments.enumeration_derives, errors),
        name: arguments.name.as_ref().map(|name| name.unraw().to_string()),
        has_rules: arguments.has_rules,
        is_for_rustdoc: arguments.is_for_rustdoc,
    }
}

/// The qualified names of the entities that a name in `kinds` stands for.
fn find_entities(written: &Ident, analysis: &Analysis, errors: &mut Errors) -> Vec<String> {
    let name = written.unraw().to_string();
    let is_own = emit::find_items(analysis, &name).is_ok();

    let mut found = if is_own { Vec::new() } else { upstream_items(analysis, &name) };
    if found.is_empty() {
        let own = find(written, analysis, errors).into_iter();
        found.extend(own.map(|item| (&analysis.tables, item)));
    }

    let entities = found.iter().filter(|(_, item)| matches!(item, Item::Entity(_)));
    let names: Vec<String> = entities.map(|(tables, item)| tables.qualified_name(*item)).collect();
    if names.is_empty() && !found.is_empty() {
        errors.push(written, format!("`{written}` is not an entity, so it has no subtypes"));
    }
    names
}

/// The items that a name in `only` stands for.
fn find(written: &Ident, analysis: &Analysis, errors: &mut Errors) -> Vec<Item> {
    let name = written.unraw().to_string();
    let nearest = match emit::find_items(analysis, &name) {
        Ok(items) => return items,
        Err(nearest) => nearest,
    };

    // With no schema at all, the reason has been given.
    if !analysis.tables.modules.is_empty() && !is_upstream(analysis, &name) {
        let help = nearest.map(|nearest| format!("; did you mean `{nearest}`?"));
        let help = help.unwrap_or_default();
        errors.push(written, format!("the schema has no entity or type `{written}`{help}"));
    }
    Vec::new()
}

/// Whether a module in `extern` has a type called `name`, in EXPRESS or in Rust.
fn is_upstream(analysis: &Analysis, name: &str) -> bool {
    analysis.upstream.iter().any(|Upstream { call, .. }| {
        let is_called_so = |home: &Home| {
            home.name == name || call.tables.name_of(home.item).eq_ignore_ascii_case(name)
        };
        call.homes.iter().any(is_called_so)
    })
}

/// The entities and types upstream that are called `name`, even those that have no Rust type.
fn upstream_items<'a>(analysis: &'a Analysis, name: &str) -> Vec<(&'a Tables, Item)> {
    let mut found = Vec::new();
    for Upstream { call, .. } in analysis.upstream.iter() {
        let is_called_so = |item: &Item| {
            let written = call.tables.name_of(*item);
            written.eq_ignore_ascii_case(name) || emit::names::camel_case(written) == name
        };
        let in_rust = call.homes.iter().filter(|home| home.name == name).map(|home| home.item);

        let items = call.tables.data_items().filter(is_called_so).chain(in_rust);
        found.extend(items.map(|item| (&call.tables, item)));
    }
    found
}
