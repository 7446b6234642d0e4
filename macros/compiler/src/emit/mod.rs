//! Writes the Rust for an analysis. It cannot fail.
//!
//! The output is text, for the reason that `template` gives. It names the runtime only as `__rt`,
//! and no prelude item at all, since a schema may declare an `option` or a `result`.
//!
//! Users pay for every function on every build, so each body is one call into the runtime, and what
//! a trait of the runtime can provide is not generated. No body calls a method, or spells `Self::`
//! or `self.field`: for each of those rustc goes through every trait of the module, which is
//! quadratic.

mod choice;
mod conversions;
mod derives;
mod entity;
mod family;
mod getters;
mod kind;
mod module;
pub mod names;
mod pages;
mod plan;
mod referrers;
mod required;
#[cfg(feature = "editor")]
pub(crate) mod rust_names;
mod standard;
mod template;
mod types;
mod upstream;
mod upstream_selects;

use std::collections::BTreeSet;

use crate::Analysis;
use crate::tables::{Export, Item};
use crate::upstream::Home;
pub use derives::derive_alias;
use plan::Plan;
pub use upstream::lacking;

/// What to generate.
#[derive(Debug, Clone, Default)]
pub struct Options {
    /// Generate types only for these and what they need. The tables stay whole.
    pub only: Option<Vec<Item>>,
    /// The qualified names of the entities that get an enum of their subtypes.
    pub kinds: BTreeSet<String>,
    /// The path of each derive for the enumerations, with no spaces.
    pub enumeration_derives: Vec<String>,
    /// A name for the first module, in place of its schema's.
    pub name: Option<String>,
    /// Whether the runtime can evaluate rules.
    pub has_rules: bool,
    /// Whether rustdoc is the reader, so that the pages get their links and diagrams.
    pub is_for_rustdoc: bool,
}

/// One Rust module. Its body expects `__rt` in scope, and the other modules beside it. In a call with
/// `extern` it expects `__upstream` too, and in one with `enumeration_derives`, `__derives`.
#[derive(Debug, Clone, PartialEq)]
pub struct Module {
    /// An identifier, raw if need be.
    pub name: String,
    /// Its links are relative to the module itself.
    pub documentation: String,
    pub body: String,
    /// The items that it defines.
    pub homes: Vec<Home>,
}

/// Writes the items of one module of a plan.
struct Writer<'a> {
    plan: &'a Plan<'a>,
    module: usize,
}

/// One module for each schema that was named.
pub fn emit(analysis: &Analysis, options: &Options) -> Vec<Module> {
    let plan = Plan::new(analysis, options);
    let modules = 0..plan.tables.modules.len();
    modules.map(|module| Writer { plan: &plan, module }.module()).collect()
}

/// The entities and types called `name`, in EXPRESS or in Rust, or else the nearest name.
pub fn find_items<'a>(analysis: &'a Analysis, name: &str) -> Result<Vec<Item>, Option<&'a str>> {
    let tables = &analysis.tables;
    let exports = || tables.modules.iter().flat_map(|module| &module.exports);

    let is_called_so = |export: &&Export| {
        let known = plan::written_name(tables, export);
        // Camel case only ever drops underscores, so most names need no converting.
        let may_be_converted = known.len() > name.len();
        known.eq_ignore_ascii_case(name) || may_be_converted && names::camel_case(known) == name
    };
    let items: Vec<Item> = exports().filter(is_called_so).map(|export| export.item).collect();

    if items.is_empty() {
        let known = exports().map(|export| plan::written_name(tables, export));
        return Err(crate::diagnostic::nearest(name, known));
    }
    Ok(items)
}
