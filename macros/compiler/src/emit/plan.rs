//! Decides what is generated, where, and under which names.

use super::Options;
use super::family::{Family, Member};
use super::names::{self, Scope};
use super::referrers::Referrers;
use crate::tables::{AttributeId, AttributeKind, EntityId, Export, Item};
use crate::tables::{Tables, Type, TypeId, TypeKind};
use crate::upstream::Reused;
use crate::{Analysis, Documentation};

pub struct Plan<'a> {
    pub analysis: &'a Analysis,
    pub tables: &'a Tables,
    pub documentation: &'a Documentation,
    pub has_rules: bool,
    pub enumeration_derives: Vec<String>,
    /// One for each entity in `kinds`.
    pub families: Vec<Family<'a>>,
    /// The call's own, and then those upstream.
    pub modules: Vec<ModulePlan>,
    pub lineages: Vec<Vec<EntityId>>,
    /// The direct subtypes of each entity that are generated.
    pub subtypes: Vec<Vec<EntityId>>,
    /// For each entity, the generated subtypes whose [parent](Self::parent) is not one of it.
    pub side_subtypes: Vec<Vec<EntityId>>,
    /// The types that are based on each type, at any remove, and are generated.
    pub extensions: Vec<Vec<TypeId>>,
    /// The getters that each entity's trait declares.
    pub getters: Vec<Vec<Getter>>,
    /// Only rustdoc needs these.
    pub referrers: Option<Referrers>,
    /// For each first declaration, whether some entity redeclares it under `DERIVE`.
    is_ever_derived: Vec<bool>,
    /// The entry that defines each item; other entries for it are re-exports.
    homes: Vec<Option<Position>>,
}

pub struct ModulePlan {
    pub name: String,
    pub entries: Vec<NamedItem>,
    /// The names of its items.
    pub scope: Scope,
}

pub struct NamedItem {
    pub item: Item,
    pub name: String,
    /// Empty unless the item is an entity.
    pub trait_name: String,
}

#[derive(Clone)]
pub struct Getter {
    pub attribute: AttributeId,
    pub name: String,
}

/// A field of an entity's struct.
pub struct Field {
    pub name: String,
    /// Its most specific declaration.
    pub attribute: AttributeId,
    pub is_optional: bool,
}

/// Where a [`NamedItem`] is in a plan.
#[derive(Clone, Copy, PartialEq)]
pub struct Position {
    pub module: usize,
    entry: usize,
}

impl<'a> Plan<'a> {
    pub fn new(analysis: &'a Analysis, options: &Options) -> Self {
        let tables = &analysis.tables;
        let entities = tables.entities.len();
        let mut plan = Self {
            analysis,
            tables,
            documentation: &analysis.documentation,
            has_rules: options.has_rules,
            enumeration_derives: options.enumeration_derives.clone(),
            families: options.kinds.iter().filter_map(|root| Family::new(analysis, root)).collect(),
            modules: Vec::new(),
            lineages: vec![Vec::new(); entities],
            subtypes: vec![Vec::new(); entities],
            side_subtypes: vec![Vec::new(); entities],
            extensions: vec![Vec::new(); tables.types.len()],
            getters: vec![Vec::new(); entities],
            referrers: options.is_for_rustdoc.then(|| Referrers::new(tables)),
            is_ever_derived: find_derived(tables),
            homes: vec![None; entities + tables.types.len() + tables.constants.len()],
        };

        plan.place_own(options);
        plan.place_reused();
        plan.relate_entities();
        plan.relate_types();
        plan
    }

    pub fn home(&self, item: Item) -> Position {
        self.homes[self.index(item)].expect("all that a generated item mentions is generated")
    }

    pub fn entry(&self, item: Item) -> &NamedItem {
        let Position { module, entry } = self.home(item);
        &self.modules[module].entries[entry]
    }

    /// Whether this entry of this module defines its item.
    pub fn is_at_home(&self, module: usize, entry: usize) -> bool {
        let item = self.modules[module].entries[entry].item;
        self.home(item) == Position { module, entry }
    }

    pub fn is_generated(&self, item: Item) -> bool {
        self.homes[self.index(item)].is_some()
    }

    /// Whether some entity redeclares the attribute under `DERIVE`.
    pub fn is_ever_derived(&self, attribute: AttributeId) -> bool {
        self.is_ever_derived[self.tables.first_declaration(attribute).index()]
    }

    /// The first supertype of `entity`.
    pub fn parent(&self, entity: EntityId) -> Option<EntityId> {
        self.tables[entity].supertypes.first().copied()
    }

    /// The place of `item` in a vector of all items.
    pub fn index(&self, item: Item) -> usize {
        match item {
            Item::Entity(id) => id.index(),
            Item::Type(id) => self.tables.entities.len() + id.index(),
            Item::Constant(id) => self.tables.entities.len() + self.tables.types.len() + id.index(),
        }
    }

    /// For each item, whether it is one of `only` or appears in the Rust of one that is wanted.
    pub fn closure(&self, only: &[Item]) -> Vec<bool> {
        let mut is_wanted = vec![false; self.homes.len()];
        let mut pending = only.to_vec();

        while let Some(item) = pending.pop() {
            let index = self.index(item);
            if !is_wanted[index] {
                is_wanted[index] = true;
                pending.extend(mentioned_by(self.tables, item));
            }
        }
        is_wanted
    }

    fn place_own(&mut self, options: &Options) {
        let tables = self.tables;
        let in_kinds = self.families.iter().flat_map(Family::all).filter_map(Member::own_item);
        let in_kinds: Vec<Item> = in_kinds.collect();
        let closure = options.only.as_deref().map(|only| self.closure(&[only, &in_kinds].concat()));

        for (module, name) in tables.modules.iter().zip(name_modules(tables, options)) {
            let mut module = name_items(tables, &module.exports, name);
            module.entries.retain(|entry| {
                let needs_rules = matches!(entry.item, Item::Constant(_));
                let is_wanted = closure.as_ref().is_none_or(|all| all[self.index(entry.item)]);
                is_wanted && (self.has_rules || !needs_rules)
            });
            self.add_module(module);
        }
    }

    /// A borrowed item is at home upstream, though a module here may give it another name.
    fn place_reused(&mut self) {
        for borrowed in &self.tables.borrowed {
            let index = self.index(borrowed.item);
            self.homes[index] = None;
        }
        for module in upstream_modules(&self.analysis.reused) {
            self.add_module(module);
        }
    }

    /// The module becomes the home of each of its items that has none.
    fn add_module(&mut self, module: ModulePlan) {
        for (entry, NamedItem { item, .. }) in module.entries.iter().enumerate() {
            let index = self.index(*item);
            self.homes[index].get_or_insert(Position { module: self.modules.len(), entry });
        }
        self.modules.push(module);
    }

    fn relate_entities(&mut self) {
        let tables = self.tables;
        let mut entities: Vec<EntityId> = (0..tables.entities.len() as u32).map(EntityId).collect();
        entities.retain(|&id| self.is_generated(Item::Entity(id)));

        for &id in &entities {
            self.lineages[id.index()] = tables.lineage(&[id]);
            for supertype in &tables[id].supertypes {
                self.subtypes[supertype.index()].push(id);
            }
        }

        for &id in &entities {
            let [parent, _, ..] = tables[id].supertypes[..] else { continue };
            for above in &self.lineages[id.index()] {
                if *above != id && !self.lineages[parent.index()].contains(above) {
                    self.side_subtypes[above.index()].push(id);
                }
            }
        }

        // The names of a getter depend on those that its supertypes have taken.
        entities.sort_by_cached_key(|id| self.lineages[id.index()].len());
        for id in entities {
            self.getters[id.index()] = self.name_getters(id);
        }
    }

    fn relate_types(&mut self) {
        for id in (0..self.tables.types.len() as u32).map(TypeId) {
            if self.is_generated(Item::Type(id)) {
                for base in self.tables.bases(id) {
                    self.extensions[base.index()].push(id);
                }
            }
        }
    }
}

/// The name by which a schema knows `export`.
pub fn written_name<'a>(tables: &'a Tables, export: &'a Export) -> &'a str {
    export.alias.as_deref().unwrap_or(tables.name_of(export.item))
}

fn find_derived(tables: &Tables) -> Vec<bool> {
    let mut is_derived = vec![false; tables.attributes.len()];
    for attribute in &tables.attributes {
        if let Some(first) = attribute.redeclares
            && let AttributeKind::Derived { .. } = attribute.kind
        {
            is_derived[first.index()] = true;
        }
    }
    is_derived
}

/// The items that the Rust of `item` names.
fn mentioned_by(tables: &Tables, item: Item) -> Vec<Item> {
    let mut items = Vec::new();
    match item {
        Item::Entity(id) => {
            items.extend(tables[id].supertypes.iter().copied().map(Item::Entity));
            items.extend(tables[id].attributes.iter().filter_map(|&id| named_in(&tables[id].ty)));
        }
        Item::Type(id) => {
            items.extend(tables.bases(id).map(Item::Type));
            items.extend(tables.items_of(id).iter().filter_map(named_in));
            if let TypeKind::Alias(underlying) = &tables[id].kind {
                items.extend(named_in(underlying));
            }
        }
        Item::Constant(id) => items.extend(named_in(&tables[id].ty)),
    }
    items
}

fn named_in(ty: &Type) -> Option<Item> {
    match ty {
        Type::Entity(id) => Some(Item::Entity(*id)),
        Type::Defined(id) => Some(Item::Type(*id)),
        Type::Aggregate(aggregate) => named_in(&aggregate.element),
        _ => None,
    }
}

fn name_modules(tables: &Tables, options: &Options) -> Vec<String> {
    let mut wanted: Vec<String> =
        tables.modules.iter().map(|module| tables[module.schema].to_ascii_lowercase()).collect();
    if let Some(name) = &options.name
        && let Some(first) = wanted.first_mut()
    {
        first.clone_from(name);
    }
    Scope::default().claim_all(&wanted, |at| at)
}

/// Names are given to all exports, so that `only` changes none of them.
fn name_items(tables: &Tables, exports: &[Export], name: String) -> ModulePlan {
    let rank = |at: usize| {
        let export = &exports[at];
        let written = written_name(tables, export).to_ascii_lowercase();
        let schema = tables[tables.schema_of(export.item)].to_ascii_lowercase();
        (export.is_implicit, written, schema)
    };
    let wanted = |export: &Export| match export.item {
        Item::Constant(_) => names::snake_case(written_name(tables, export)),
        _ => names::camel_case(written_name(tables, export)),
    };

    let mut scope = Scope::default();
    let wanted: Vec<String> = exports.iter().map(wanted).collect();
    let mut entries = Vec::new();
    for (export, name) in exports.iter().zip(scope.claim_all(&wanted, rank)) {
        entries.push(NamedItem { item: export.item, name, trait_name: String::new() });
    }

    // The traits come second, since a name from the schema wins over one of ours.
    let is_entity = |at: &usize| matches!(exports[*at].item, Item::Entity(_));
    let entities: Vec<usize> = (0..exports.len()).filter(is_entity).collect();
    let wanted: Vec<String> =
        entities.iter().map(|&at| format!("As{}", entries[at].name)).collect();
    let trait_names = scope.claim_all(&wanted, |at| rank(entities[at]));
    for (at, trait_name) in entities.into_iter().zip(trait_names) {
        entries[at].trait_name = trait_name;
    }

    ModulePlan { name, entries, scope }
}

/// The modules upstream, each with those of its items that this call mentions.
fn upstream_modules(reused: &[Reused]) -> Vec<ModulePlan> {
    let entry = |reused: &Reused| NamedItem {
        item: reused.item,
        name: reused.name.clone(),
        trait_name: reused.trait_name.clone(),
    };
    let module = |items: &[Reused]| ModulePlan {
        name: items[0].module.clone(),
        entries: items.iter().map(entry).collect(),
        scope: Scope::default(),
    };
    reused.chunk_by(|a, b| a.module == b.module).map(module).collect()
}
