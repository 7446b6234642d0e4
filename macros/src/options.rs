//! Checks `only` and `name` against the schemas, and makes the emitter's options of them.

use express_schema_compiler::tables::Item;
use express_schema_compiler::upstream::{Home, Upstream};
use express_schema_compiler::{Analysis, emit};
use quote::ToTokens;
use syn::Ident;
use syn::ext::IdentExt;

use crate::arguments::Arguments;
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

    let mut derives = Vec::new();
    for path in &arguments.enumeration_derives {
        let written = path.to_token_stream().to_string().replace(' ', "");
        errors.check_once(&mut derives, &written, path);
    }

    let find_all = |names: &Vec<Ident>| -> Vec<Item> {
        let names = names.iter().chain(&arguments.kinds);
        names.flat_map(|name| find(name, analysis, errors)).collect()
    };
    emit::Options {
        only: arguments.only.as_ref().map(find_all),
        name: arguments.name.as_ref().map(|name| name.unraw().to_string()),
        has_rules: arguments.has_rules,
        is_for_rustdoc: arguments.is_for_rustdoc,
    }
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
