//! Tells an editor what the generated Rust calls a declaration.

use super::Options;
use super::plan::Plan;
use crate::Analysis;
use crate::tables::{AttributeId, Item};

/// The module and the name of `item`, if it is generated. One from upstream has no module here.
pub fn of_item(
    analysis: &Analysis,
    options: &Options,
    item: Item,
) -> Option<(Option<String>, String)> {
    let plan = Plan::new(analysis, options);
    if !plan.is_generated(item) {
        return None;
    }

    let module = plan.home(item).module;
    let is_own = module < analysis.tables.modules.len();
    Some((is_own.then(|| plan.modules[module].name.clone()), plan.entry(item).name.clone()))
}

/// The trait and the name of the getter of `attribute`, if it is generated.
pub fn of_getter(
    analysis: &Analysis,
    options: &Options,
    attribute: AttributeId,
) -> Option<(String, String)> {
    let plan = Plan::new(analysis, options);
    let tables = &analysis.tables;

    // A redeclaration that says nothing new has no getter of its own.
    [attribute, tables.first_declaration(attribute)].into_iter().find_map(|id| {
        let owner = tables[id].owner;
        let getter = plan.getters[owner.index()].iter().find(|getter| getter.attribute == id)?;
        Some((plan.entry(Item::Entity(owner)).trait_name.clone(), getter.name.clone()))
    })
}
