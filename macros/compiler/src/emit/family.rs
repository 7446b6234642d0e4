//! Finds the subtypes of an entity in `kinds`, in this call and in those upstream.
//!
//! This call's tables have only the upstream entities that its schemas mention. So each call's own
//! tables are searched, and an entity goes by its qualified name, which is the same in all.

use std::collections::{BTreeMap, BTreeSet};

use crate::Analysis;
use crate::tables::{EntityId, Item, Tables};
use crate::upstream::{Call, Upstream};

/// An entity and its subtypes at any depth.
pub struct Family<'a> {
    pub root: Member<'a>,
    /// Those of them that can be instantiated.
    pub members: Vec<Member<'a>>,
}

/// An entity, in the call that declares it.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    /// `None` for this call.
    pub call: Option<&'a Call>,
    tables: &'a Tables,
    pub id: EntityId,
}

impl<'a> Family<'a> {
    /// `root` is a qualified name.
    pub fn new(analysis: &'a Analysis, root: &str) -> Option<Self> {
        let upstream = analysis.upstream.iter().map(|Upstream { call, .. }| Some(call));
        let mut found: BTreeMap<String, Member<'a>> = BTreeMap::new();

        for call in upstream.chain([None]) {
            let tables = call.map_or(&analysis.tables, |call| &call.tables);
            for id in entity_and_subtypes(tables, root) {
                let member = Member { call, tables, id };
                // The first call to have an entity declares it. A later one has borrowed it, or has
                // a twin, which is of use if `only` has left out the first.
                let known = found.entry(tables.qualified_name(Item::Entity(id))).or_insert(member);
                if known.is_left_out() && member.upstream_home().is_some() {
                    *known = member;
                }
            }
        }

        let root = *found.get(root)?;
        let members = found.into_values().filter(|member| !member.tables[member.id].is_abstract);
        Some(Self { root, members: members.collect() })
    }

    /// Its root, and then its members.
    pub fn all(&self) -> impl Iterator<Item = &Member<'a>> {
        std::iter::once(&self.root).chain(&self.members)
    }
}

impl<'a> Member<'a> {
    pub fn express_name(&self) -> &'a str {
        &self.tables[self.id].name
    }

    /// Its item in this call's tables, unless it is of a call upstream.
    pub fn own_item(&self) -> Option<Item> {
        self.call.is_none().then_some(Item::Entity(self.id))
    }

    /// The alias of the module upstream that defines it, and its name there.
    pub fn upstream_home(&self) -> Option<(String, &'a str)> {
        let call = self.call?;
        let home = call.homes.iter().find(|home| home.item == Item::Entity(self.id))?;
        Some((call.module_alias(home.module), &home.name))
    }

    /// Whether it is of a call upstream whose `only` has left it without a Rust type.
    pub fn is_left_out(&self) -> bool {
        self.call.is_some() && self.upstream_home().is_none()
    }
}

/// Only those that a module of `tables` has. The others are borrowed, or local to an algorithm.
fn entity_and_subtypes(tables: &Tables, root: &str) -> Vec<EntityId> {
    let all = || (0..tables.entities.len() as u32).map(EntityId);
    let mut subtypes: Vec<Vec<EntityId>> = vec![Vec::new(); tables.entities.len()];
    for id in all() {
        for supertype in &tables[id].supertypes {
            subtypes[supertype.index()].push(id);
        }
    }

    let is_root = |&id: &EntityId| tables.qualified_name(Item::Entity(id)) == root;
    let mut pending: Vec<EntityId> = all().filter(is_root).collect();
    let mut found: BTreeSet<EntityId> = BTreeSet::new();
    while let Some(id) = pending.pop() {
        if found.insert(id) {
            pending.extend(&subtypes[id.index()]);
        }
    }

    let exports = tables.modules.iter().flat_map(|module| &module.exports);
    let exported: BTreeSet<Item> = exports.map(|export| export.item).collect();
    found.into_iter().filter(|&id| exported.contains(&Item::Entity(id))).collect()
}
