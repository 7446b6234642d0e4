//! Decides what is generated, where, and under which names.

use super::names::{self, Scope};
use super::{Options, upstream};
use crate::tables::code::Program;
use crate::tables::*;
use crate::{Analysis, Documentation};

pub struct Plan<'a> {
    pub analysis: &'a Analysis,
    pub tables: &'a Tables,
    pub program: &'a Program,
    pub documentation: &'a Documentation,
    pub has_rules: bool,
    /// The call's own, and then those upstream.
    pub modules: Vec<ModulePlan>,
    pub lineages: Vec<Vec<EntityId>>,
    /// The direct subtypes of each entity that are generated.
    pub subtypes: Vec<Vec<EntityId>>,
    /// The types that are based on each type, at any remove, and are generated.
    pub extensions: Vec<Vec<TypeId>>,
    /// For each first declaration, whether some entity redeclares it under `DERIVE`.
    pub is_ever_derived: Vec<bool>,
    /// The getters that each entity's trait declares.
    pub getters: Vec<Vec<(AttributeId, String)>>,
    /// The module and entry that define each item; other entries for it are re-exports.
    homes: Vec<Option<(usize, usize)>>,
}

pub struct ModulePlan {
    pub name: String,
    pub entries: Vec<Entry>,
    /// A name for a type parameter that hides no item of the module.
    pub parameter: String,
}

pub struct Entry {
    pub item: Item,
    pub name: String,
    /// Empty unless the item is an entity.
    pub trait_name: String,
}

impl<'a> Plan<'a> {
    pub fn new(analysis: &'a Analysis, options: &Options) -> Self {
        let tables = &analysis.tables;
        let entities = (0..tables.entities.len() as u32).map(EntityId);
        let mut plan = Self {
            analysis,
            tables,
            program: &analysis.program,
            documentation: &analysis.documentation,
            has_rules: options.has_rules,
            modules: Vec::new(),
            lineages: vec![Vec::new(); tables.entities.len()],
            subtypes: vec![Vec::new(); tables.entities.len()],
            extensions: vec![Vec::new(); tables.types.len()],
            is_ever_derived: vec![false; tables.attributes.len()],
            getters: vec![Vec::new(); tables.entities.len()],
            homes: vec![None; tables.entities.len() + tables.types.len() + tables.constants.len()],
        };
        for attribute in &tables.attributes {
            if let (Some(first), AttributeKind::Derived { .. }) =
                (attribute.redeclares, attribute.kind)
            {
                plan.is_ever_derived[first.index()] = true;
            }
        }
        plan.place_items(options);
        plan.place_reused();
        let mut entities: Vec<EntityId> =
            entities.filter(|&id| plan.is_generated(Item::Entity(id))).collect();
        for &id in &entities {
            plan.lineages[id.index()] = tables.lineage(&[id]);
            tables[id]
                .supertypes
                .iter()
                .for_each(|supertype| plan.subtypes[supertype.index()].push(id));
        }
        for id in (0..tables.types.len() as u32).map(TypeId) {
            if plan.is_generated(Item::Type(id)) {
                tables.bases(id).for_each(|base| plan.extensions[base.index()].push(id));
            }
        }
        entities.sort_by_cached_key(|id| plan.lineages[id.index()].len());
        for id in entities {
            plan.getters[id.index()] = plan.name_getters(id);
        }
        plan
    }

    pub fn home(&self, item: Item) -> (usize, usize) {
        self.homes[self.index(item)].expect("all that a generated item mentions is generated")
    }

    pub fn entry(&self, item: Item) -> &Entry {
        let (module, entry) = self.home(item);
        &self.modules[module].entries[entry]
    }

    pub fn is_generated(&self, item: Item) -> bool {
        self.homes[self.index(item)].is_some()
    }

    pub fn index(&self, item: Item) -> usize {
        match item {
            Item::Entity(id) => id.index(),
            Item::Type(id) => self.tables.entities.len() + id.index(),
            Item::Constant(id) => self.tables.entities.len() + self.tables.types.len() + id.index(),
        }
    }

    fn place_items(&mut self, options: &Options) {
        let tables = self.tables;
        let is_wanted = options.only.as_deref().map(|only| self.closure(only));
        let mut module_names: Vec<String> = tables
            .modules
            .iter()
            .map(|module| tables[module.schema].to_ascii_lowercase())
            .collect();
        if let Some((first, name)) = module_names.first_mut().zip(options.name.clone()) {
            *first = name;
        }
        for (index, name) in
            Scope::default().claim_all(&module_names, |at| at).into_iter().enumerate()
        {
            let mut module = name_items(tables, &tables.modules[index].exports, name);
            module.entries.retain(|entry| {
                (self.has_rules || !matches!(entry.item, Item::Constant(_)))
                    && is_wanted.as_ref().is_none_or(|is_wanted| is_wanted[self.index(entry.item)])
            });
            for (at, entry) in module.entries.iter().enumerate() {
                let item = self.index(entry.item);
                self.homes[item].get_or_insert((index, at));
            }
            self.modules.push(module);
        }
    }

    /// A borrowed item is at home upstream, though a module here may give it another name.
    fn place_reused(&mut self) {
        for borrowed in &self.tables.borrowed {
            let item = self.index(borrowed.item);
            self.homes[item] = None;
        }
        for module in upstream::modules(&self.analysis.reused) {
            for (at, entry) in module.entries.iter().enumerate() {
                let item = self.index(entry.item);
                self.homes[item].get_or_insert((self.modules.len(), at));
            }
            self.modules.push(module);
        }
    }

    /// For each item, whether it is one of `only` or appears in the Rust of one that is wanted.
    pub fn closure(&self, only: &[Item]) -> Vec<bool> {
        fn mentioned(ty: &Type) -> Option<Item> {
            match ty {
                Type::Entity(id) => Some(Item::Entity(*id)),
                Type::Defined(id) => Some(Item::Type(*id)),
                Type::Aggregate(aggregate) => mentioned(&aggregate.element),
                _ => None,
            }
        }
        let (tables, mut pending, mut is_wanted) =
            (self.tables, only.to_vec(), vec![false; self.homes.len()]);
        while let Some(item) = pending.pop() {
            if std::mem::replace(&mut is_wanted[self.index(item)], true) {
                continue;
            }
            match item {
                Item::Entity(id) => {
                    pending.extend(tables[id].supertypes.iter().copied().map(Item::Entity));
                    pending.extend(
                        tables[id].attributes.iter().filter_map(|&id| mentioned(&tables[id].ty)),
                    );
                }
                Item::Type(id) => {
                    pending.extend(tables.bases(id).map(Item::Type));
                    match &tables[id].kind {
                        TypeKind::Alias(ty) => pending.extend(mentioned(ty)),
                        TypeKind::Select { items, .. } => {
                            pending.extend(items.iter().filter_map(mentioned))
                        }
                        TypeKind::Enumeration { .. } => {}
                    }
                }
                Item::Constant(id) => pending.extend(mentioned(&tables[id].ty)),
            }
        }
        is_wanted
    }
}

/// Names are given to all exports, so that `only` changes none of them.
fn name_items(tables: &Tables, exports: &[Export], name: String) -> ModulePlan {
    let written = |export: &Export| {
        export.alias.clone().unwrap_or_else(|| tables.name_of(export.item).to_owned())
    };
    let rank = |export: &Export| {
        let schema = tables[tables.schema_of(export.item)].to_ascii_lowercase();
        (export.is_implicit, written(export).to_ascii_lowercase(), schema)
    };
    let wanted = |export: &Export| match export.item {
        Item::Constant(_) => names::snake_case(&written(export)),
        _ => names::camel_case(&written(export)),
    };
    let mut scope = Scope::default();
    let names =
        scope.claim_all(&exports.iter().map(wanted).collect::<Vec<_>>(), |at| rank(&exports[at]));
    let entities: Vec<usize> =
        (0..exports.len()).filter(|&at| matches!(exports[at].item, Item::Entity(_))).collect();
    let traits: Vec<String> = entities.iter().map(|&at| format!("As{}", names[at])).collect();
    let traits = scope.claim_all(&traits, |at| rank(&exports[entities[at]]));
    let entry = |(export, name): (&Export, String)| Entry {
        item: export.item,
        name,
        trait_name: String::new(),
    };
    let mut entries: Vec<Entry> = exports.iter().zip(names).map(entry).collect();
    entities.into_iter().zip(traits).for_each(|(at, name)| entries[at].trait_name = name);
    ModulePlan { name, entries, parameter: scope.claim("T".to_owned()) }
}
