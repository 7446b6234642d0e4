//! Lets a call's extensions and entities into the enums of the modules in `extern`.
//!
//! The call's tables have only the selects that it mentions, and its entities may belong in others:
//! through a second supertype, or through a select that it extends. So this goes by the tables of
//! the calls upstream.

use std::collections::{BTreeMap, BTreeSet};

use super::Writer;
use super::conversions::entities_of;
use super::template::rust;
use crate::tables::{EntityId, Item, Tables};
use crate::upstream::{Call, Upstream};

/// Entities of this call's tables, under the qualified name of a select.
type Additions = BTreeMap<String, BTreeSet<EntityId>>;

/// The entities of this call's tables, by their qualified names.
struct Rows(BTreeMap<String, EntityId>);

impl Writer<'_> {
    pub(super) fn extend_upstream(&self) -> String {
        if self.plan.analysis.upstream.is_empty() {
            return String::new();
        }
        self.extensions_upstream() + &self.entities_upstream()
    }

    /// An entity from upstream gets into a select this way, as the orphan rule demands.
    fn extensions_upstream(&self) -> String {
        let plan = self.plan;
        let mut out = String::new();

        for borrowed in plan.tables.borrowed.iter().filter(|it| plan.is_generated(it.item)) {
            let Item::Type(id) = borrowed.item else { continue };
            let base = self.path(borrowed.item);

            let extensions = plan.extensions[id.index()].iter().map(|&id| Item::Type(id));
            for extension in extensions.filter(|&extension| plan.is_own(extension)) {
                let extension = self.path(extension);
                out += &rust! { impl __rt::MemberOf<#base> for #extension {} };
            }
        }
        out
    }

    fn entities_upstream(&self) -> String {
        let plan = self.plan;
        let is_own = |entity: EntityId| plan.is_own(Item::Entity(entity));
        let rows = Rows::new(plan.tables);

        let mut additions = Additions::new();
        rows.note_additions(plan.tables, &mut additions);

        // Most calls have nothing to say, and a large schema has hundreds of selects.
        let has_side_subtypes = plan.side_subtypes.iter().flatten().any(|&id| is_own(id));
        if additions.is_empty() && !has_side_subtypes {
            return String::new();
        }

        for Upstream { call, .. } in plan.analysis.upstream.iter() {
            rows.note_additions(&call.tables, &mut additions);
        }
        let calls = plan.analysis.upstream.iter();
        calls.map(|it| self.memberships_in(&it.call, &rows, &additions)).collect()
    }

    /// How this call's entities stand to each select that `call` defines.
    fn memberships_in(&self, call: &Call, rows: &Rows, additions: &Additions) -> String {
        let tables = &call.tables;
        let mut out = String::new();

        for home in &call.homes {
            let Item::Type(select) = home.item else { continue };
            if tables.aliased(select).is_some() {
                continue;
            }

            let listed = entities_of(tables, select).into_iter();
            let mut items: BTreeSet<EntityId> =
                listed.filter_map(|id| rows.of(tables, id)).collect();
            for nested in tables.selects_in(select) {
                let added = additions.get(&tables.qualified_name(Item::Type(nested)));
                items.extend(added.into_iter().flatten());
            }

            let module = call.module_alias(home.module);
            let name = &home.name;
            let path = rust!(self::__upstream::#module::#name);
            out += &self.memberships(&path, &items, |id| self.plan.is_own(Item::Entity(id)));
        }
        out
    }
}

impl Rows {
    fn new(tables: &Tables) -> Self {
        let entities = (0..tables.entities.len() as u32).map(EntityId);
        Self(entities.map(|id| (tables.qualified_name(Item::Entity(id)), id)).collect())
    }

    /// This call's row for `entity` of `tables`, if it has one.
    fn of(&self, tables: &Tables, entity: EntityId) -> Option<EntityId> {
        self.0.get(&tables.qualified_name(Item::Entity(entity))).copied()
    }

    /// Notes the entities of its own that the call of `tables` adds to the selects that it borrows.
    fn note_additions(&self, tables: &Tables, additions: &mut Additions) {
        let borrowed: BTreeSet<Item> = tables.borrowed.iter().map(|it| it.item).collect();

        for &item in &borrowed {
            let Item::Type(select) = item else { continue };
            let listed = entities_of(tables, select).into_iter();
            let own = listed.filter(|&id| !borrowed.contains(&Item::Entity(id)));

            for entity in own.filter_map(|id| self.of(tables, id)) {
                additions.entry(tables.qualified_name(item)).or_default().insert(entity);
            }
        }
    }
}
