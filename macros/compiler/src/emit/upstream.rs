//! Joins a call's Rust to that of the modules in `extern`.

use std::collections::{BTreeMap, BTreeSet};

use super::family::Family;
use super::plan::{NamedItem, Plan};
use super::template::rust;
use super::{Options, Writer};
use crate::Analysis;
use crate::tables::{EntityId, Item};
use crate::upstream::{Home, Reused, Upstream};

/// The declarations that this call's Rust mentions, and that `only` has left out upstream.
pub fn lacking<'a>(analysis: &'a Analysis, options: &Options) -> Vec<&'a str> {
    let tables = &analysis.tables;
    if analysis.upstream.is_empty() {
        return Vec::new();
    }

    let plan = Plan::new(analysis, options);
    let own = plan.modules[..tables.modules.len()].iter().flat_map(|module| &module.entries);
    let own: Vec<Item> = own.map(|entry| entry.item).collect();
    let is_needed = plan.closure(&own);

    let reused: BTreeSet<Item> = analysis.reused.iter().map(|reused| reused.item).collect();
    let borrowed = tables.borrowed.iter().map(|borrowed| borrowed.item);
    let lacking = borrowed.filter(|item| is_needed[plan.index(*item)] && !reused.contains(item));
    let mut names: Vec<&str> = lacking.map(|item| tables.name_of(item)).collect();

    for member in plan.families.iter().flat_map(Family::all) {
        if member.is_left_out() && !names.contains(&member.express_name()) {
            names.push(member.express_name());
        }
    }
    names
}

impl Plan<'_> {
    /// Whether the module at `index` is one of another call.
    pub(super) fn is_upstream(&self, index: usize) -> bool {
        index >= self.tables.modules.len()
    }

    /// The items that `module` defines, for the calls downstream.
    pub(super) fn homes_in(&self, module: usize) -> Vec<Home> {
        let mut homes = Vec::new();
        for (index, NamedItem { item, name, trait_name }) in
            self.modules[module].entries.iter().enumerate()
        {
            if self.is_at_home(module, index) {
                let name = name.clone();
                homes.push(Home { item: *item, module, name, trait_name: trait_name.clone() });
            }
        }
        homes
    }

    /// Whether this call defines `item`.
    pub(super) fn is_own(&self, item: Item) -> bool {
        self.is_generated(item) && !self.is_upstream(self.home(item).module)
    }
}

impl Writer<'_> {
    /// The trait of `entity` in each further call upstream that has generated it. A subtype must
    /// implement them all, since each may be a supertrait of another.
    pub(super) fn twin_traits(&self, entity: EntityId) -> Vec<String> {
        let reused = self.plan.analysis.reused.iter();
        let twins = reused.filter(|reused| reused.item == Item::Entity(entity)).skip(1);
        let path = |Reused { module, trait_name, .. }: &Reused| rust!(self::__upstream::#module::#trait_name);
        twins.map(path).collect()
    }

    /// The static that holds `unit`. With `extern`, that is linked with the units upstream.
    pub(super) fn unit_static(&self, unit: &str) -> String {
        let upstream = &self.plan.analysis.upstream;
        if upstream.is_empty() {
            return rust! { pub(super) static __UNIT: __rt::Unit = #unit; };
        }

        let mut schemas = String::new();
        for Upstream { call, .. } in upstream.iter() {
            let module = call.module_alias(0);
            schemas += &rust!(self::__upstream::#module::SCHEMA,);
        }
        rust! {
            pub(super) static __UNIT: __rt::Unit = #unit.member_of(&__LINK);
            pub(super) static __LINK: __rt::Unit = __rt::Unit::linking(&[#schemas], &__UNIT);
        }
    }

    /// The value of the module's `SCHEMA`. In a link, the modules upstream come first.
    pub(super) fn schema(&self) -> String {
        let upstream = &self.plan.analysis.upstream;
        let before: usize = upstream.iter().map(|it| it.call.tables.modules.len()).sum();
        let index = before + self.module;

        if upstream.is_empty() {
            return rust!(__UNIT.schema(#index));
        }
        if self.module == 0 {
            return rust!(__LINK.schema(#index));
        }
        let first = &self.plan.modules[0].name;
        rust!(super::#first::__LINK.schema(#index))
    }

    /// Where several calls upstream define a name, their globs would hide each other's.
    pub(super) fn choose_among_twins(&self) -> String {
        let plan = self.plan;
        let mut out = String::new();
        if plan.analysis.upstream.len() < 2 {
            return out;
        }

        let own = plan.modules[self.module].entries.iter();
        let mut chosen: BTreeSet<&String> = own.flat_map(|it| [&it.name, &it.trait_name]).collect();
        let mut first_modules: BTreeMap<&String, String> = BTreeMap::new();

        for Upstream { call, .. } in plan.analysis.upstream.iter() {
            for home in &call.homes {
                for name in [&home.name, &home.trait_name].into_iter().filter(|it| !it.is_empty()) {
                    let Some(module) = first_modules.get(name) else {
                        first_modules.insert(name, call.module_alias(home.module));
                        continue;
                    };
                    if chosen.insert(name) {
                        out += &rust! { pub use self::__upstream::#module::#name; };
                    }
                }
            }
        }
        out
    }
}
