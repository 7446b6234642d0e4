//! Joins a call's Rust to that of the modules in `extern`.

use std::collections::{BTreeMap, BTreeSet};

use super::plan::{Entry, ModulePlan, Plan};
use super::{Options, Writer, put};
use crate::Analysis;
use crate::tables::{EntityId, Item, Type};
use crate::upstream::{Home, Reused, Upstream};

/// The declarations that this call's Rust mentions, and that `only` has left out upstream.
pub fn lacking<'a>(analysis: &'a Analysis, options: &Options) -> Vec<&'a str> {
    let tables = &analysis.tables;
    if tables.borrowed.is_empty() {
        return Vec::new();
    }
    let plan = Plan::new(analysis, options);
    let own = plan.modules[..tables.modules.len()].iter().flat_map(|module| &module.entries);
    let needed = plan.closure(&own.map(|entry| entry.item).collect::<Vec<_>>());

    let reused: BTreeSet<Item> = analysis.reused.iter().map(|reused| reused.item).collect();
    let borrowed = tables.borrowed.iter().map(|borrowed| borrowed.item);
    let lacking = borrowed.filter(|item| needed[plan.index(*item)] && !reused.contains(item));
    lacking.map(|item| tables.name_of(item)).collect()
}

/// The modules upstream, each with those of its items that this call mentions.
pub(super) fn modules(reused: &[Reused]) -> Vec<ModulePlan> {
    let module = |items: &[Reused]| {
        let entry = |reused: &Reused| Entry {
            item: reused.item,
            name: reused.name.clone(),
            trait_name: reused.trait_name.clone(),
        };
        ModulePlan {
            name: items[0].module.clone(),
            entries: items.iter().map(entry).collect(),
            parameter: String::new(),
        }
    };
    reused.chunk_by(|a, b| a.module == b.module).map(module).collect()
}

impl Plan<'_> {
    /// Whether the module at `index` is one of another call.
    pub(super) fn is_upstream(&self, index: usize) -> bool {
        index >= self.tables.modules.len()
    }

    /// The items that the module at `index` defines, for the calls downstream.
    pub(super) fn homes_in(&self, index: usize) -> Vec<Home> {
        let entries = self.modules[index].entries.iter().enumerate();
        let defined = entries.filter(|(at, entry)| self.home(entry.item) == (index, *at));
        let home = |(_, entry): (usize, &Entry)| Home {
            item: entry.item,
            module: index,
            name: entry.name.clone(),
            trait_name: entry.trait_name.clone(),
        };
        defined.map(home).collect()
    }

    fn is_own(&self, item: Item) -> bool {
        self.is_generated(item) && !self.is_upstream(self.home(item).0)
    }
}

impl Writer<'_> {
    /// The trait of `entity` in each further call upstream that has generated it. A subtype must
    /// implement them all, since each may be a supertrait of another.
    pub(super) fn twin_traits(&self, entity: EntityId) -> Vec<String> {
        let twins =
            self.plan.analysis.reused.iter().filter(|reused| reused.item == Item::Entity(entity));
        twins
            .skip(1)
            .map(|twin| format!("self::__upstream::{}::{}", twin.module, twin.trait_name))
            .collect()
    }

    /// Ends the static of the call's unit. With `extern`, that is linked with the units upstream.
    pub(super) fn link(&mut self) {
        let upstream = &self.plan.analysis.upstream;
        if upstream.is_empty() {
            return put!(self, ";");
        }

        let schema =
            |it: &Upstream| format!("self::__upstream::{}::SCHEMA,", it.call.module_alias(0));
        let schemas: String = upstream.iter().map(schema).collect();
        put!(self, ".member_of(&__LINK);");
        put!(
            self,
            "pub(super) static __LINK: __rt::Unit = __rt::Unit::linking(&[{schemas}], &__UNIT);"
        );
    }

    /// The value of the module's `SCHEMA`. In a link, the modules upstream come first.
    pub(super) fn schema(&self) -> String {
        let upstream = &self.plan.analysis.upstream;
        if upstream.is_empty() {
            return format!("__UNIT.schema({})", self.module);
        }

        let before: usize = upstream.iter().map(|it| it.call.tables.modules.len()).sum();
        match self.module {
            0 => format!("__LINK.schema({before})"),
            index => {
                format!("super::{}::__LINK.schema({})", self.plan.modules[0].name, before + index)
            }
        }
    }

    /// Where several calls upstream define a name, their globs would hide each other's.
    pub(super) fn choose_among_twins(&mut self) {
        let plan = self.plan;
        if plan.analysis.upstream.len() < 2 {
            return;
        }
        let own = plan.modules[self.module].entries.iter();
        let mut chosen: BTreeSet<&String> = own.flat_map(|it| [&it.name, &it.trait_name]).collect();
        let mut first: BTreeMap<&String, String> = BTreeMap::new();

        for Upstream { call, .. } in plan.analysis.upstream.iter() {
            for home in &call.homes {
                for name in [&home.name, &home.trait_name].into_iter().filter(|it| !it.is_empty()) {
                    match first.get(name) {
                        Some(module) if chosen.insert(name) => {
                            put!(self, "pub use self::__upstream::{module}::{name};");
                        }
                        Some(_) => {}
                        None => {
                            first.insert(name, call.module_alias(home.module));
                        }
                    }
                }
            }
        }
    }

    /// Lets this call's extensions and entities into the enums upstream that take them. An entity
    /// from upstream gets there through the extension's enum, as the orphan rule demands.
    pub(super) fn extend_upstream(&mut self) {
        let plan = self.plan;
        let borrowed = plan.tables.borrowed.iter().map(|borrowed| borrowed.item);

        for item in borrowed.filter(|&item| plan.is_generated(item)) {
            let Item::Type(id) = item else { continue };
            let base = self.path(item);

            let extensions = plan.extensions[id.index()].iter().map(|&id| Item::Type(id));
            for extension in extensions.filter(|&extension| plan.is_own(extension)) {
                put!(self, "impl __rt::MemberOf<{base}> for {} {{}}", self.path(extension));
            }

            let entities = plan.tables.members(id).filter_map(|member| match *member.ty {
                Type::Entity(entity) => Some(Item::Entity(entity)),
                _ => None,
            });
            for entity in BTreeSet::from_iter(entities.filter(|&entity| plan.is_own(entity))) {
                put!(self, "impl __rt::Holds<{}> for {base} {{}}", self.path(entity));
            }
        }
    }
}
