//! Counts the `BASED_ON` types that nobody imports by name.
//!
//! A resource schema lets its entities into a select of another by an extension, and modules
//! import the entities without it. As in ISO's long forms, its visible items then belong to the
//! select, though the extension itself is not interfaced.

use std::collections::BTreeSet;

use super::Resolver;
use super::rows::{Listed, Row};
use super::scope::Key;
use crate::Severity;
use crate::syntax::ast::{Constructed, Kind, Name};
use crate::tables::{TypeId, TypeKind};

/// One type on the way from an extension up to the type that is interfaced.
struct Hop {
    key: Key,
    written: Constructed,
}

impl Resolver {
    pub(super) fn gather_extensions(&mut self) {
        for row in &mut self.types {
            row.added.clear();
            row.added_literals.clear();
        }

        let mut counted = BTreeSet::new();
        for schema in self.schemas_in_force() {
            for key in self.scopes[schema].declarations.clone().map(Key) {
                if self.row(key).is_none() && self.may_add_items(key) {
                    self.gather_extension(key, &mut counted);
                }
            }
        }
    }

    /// Looking up its base may read a file, which most extensions are not worth.
    fn may_add_items(&mut self, key: Key) -> bool {
        let Some(written) = self.scopes.extension(key) else { return false };
        let has_given_way = self.scopes.namesake(key).is_some();
        if has_given_way || self.scopes.dropped.contains(&key) {
            return false;
        }
        !written.is_select || written.items.iter().any(|&item| self.may_be_visible(item))
    }

    fn may_be_visible(&mut self, name: Name) -> bool {
        let rows = &self.rows;
        self.scopes.may_mean(name.symbol, &|key| matches!(rows.get(key.0), Some(Some(_))))
    }

    fn gather_extension(&mut self, key: Key, counted: &mut BTreeSet<Key>) {
        let Some((chain, base)) = self.chain_to_visible_base(key) else { return };
        for Hop { key, written } in chain {
            if !counted.insert(key) {
                continue;
            }
            if !written.is_select {
                self.types[base.index()].added_literals.extend(written.items);
                continue;
            }

            for name in written.items {
                if self.may_be_visible(name)
                    && let Ok(Some(key)) = self.scopes.lookup(key, name)
                {
                    self.types[base.index()].added.push(Listed { name, key });
                }
            }
        }
    }

    /// `start` and its bases, up to the first that is interfaced, and that one. A fault in an
    /// extension that nothing needs only ends the chain.
    fn chain_to_visible_base(&mut self, start: Key) -> Option<(Vec<Hop>, TypeId)> {
        let mut chain: Vec<Hop> = Vec::new();
        let mut key = start;
        loop {
            let written = self.scopes.extension(key)?;
            let name = written.based_on?;
            let is_select = written.is_select;
            let base = self.scopes.lookup(key, name).ok()??;
            if self.scopes[base].kind != Kind::Type || chain.iter().any(|hop| hop.key == base) {
                return None;
            }
            chain.push(Hop { key, written });

            if let Some(Row::Type(named)) = self.row(base) {
                let id = self.choice_behind(named);
                let is_same_kind = match self.tables[id].kind {
                    TypeKind::Select { .. } => is_select,
                    TypeKind::Enumeration { .. } => !is_select,
                    TypeKind::Alias(_) => false,
                };
                // A long form has closed all its selects, which is no fault of what is added to it.
                if is_same_kind && !self.scopes.base.contains(base) {
                    self.within(key, Severity::Error, |this| this.ensure_extensible(id, name));
                }
                return is_same_kind.then_some((chain, id));
            }
            key = base;
        }
    }
}
