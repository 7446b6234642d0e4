//! Resolves a call on top of those in `extern`.
//!
//! A borrowed declaration gets a row only when one of this call's own needs it, and then without
//! its rules. That keeps the call as quick to compile as it is small, however large its upstream.

mod handover;
mod mentions;
mod reports;

use std::collections::{BTreeMap, BTreeSet};

pub use reports::UpstreamText;

use super::Resolver;
use super::exports::Namespace;
use super::rows::{Row, Task};
use super::scope::{Key, Loan};
use crate::diagnostic::Diagnostic;
use crate::tables::code::EntityRules;
use crate::tables::{Borrowed, EntityId, Item, Type, TypeId, TypeKind};
use crate::upstream::{Home, Reused};

impl Resolver {
    pub(super) fn is_borrowed(&self, key: Key) -> bool {
        self.scopes.loans.contains(key)
    }

    /// The declarations that have been interfaced so far.
    fn keys_with_rows(&self) -> impl Iterator<Item = Key> {
        (0..self.rows.len()).map(Key).filter(|&key| self.row(key).is_some())
    }

    /// Whether the call upstream has done `task` for the declaration `key`. A function is resolved
    /// again, since each call has its own copy of those that it uses.
    pub(super) fn is_done_upstream(&self, key: Key, task: &Task) -> bool {
        matches!(task, Task::Formula(..) | Task::EntityRules(_) | Task::Constant(_))
            && self.is_borrowed(key)
    }

    /// The modules upstream have what is borrowed, though not under a name that `AS` gives here.
    pub(super) fn leave_out_borrowed(&self, namespace: &mut Namespace) {
        namespace.retain(|&(name, key)| {
            !self.is_borrowed(key) || name.symbol != self.scopes[key].name.symbol
        });
    }

    /// Says in the tables which rows are borrowed, and takes from those what is not this call's.
    pub(super) fn record_borrowed(&mut self) {
        if self.scopes.loans.calls.is_empty() {
            return;
        }

        for key in (0..self.rows.len()).map(Key) {
            if let Some(item) = self.item(key)
                && let Some(&loan) = self.scopes.loans.of(key).first()
            {
                self.record_row(key, item, loan);
            }
        }

        for id in (0..self.types.len() as u32).map(TypeId) {
            self.check_base_is_open(id);
            self.tables.types[id.index()].nested = self.tables.find_nested(id);
        }

        let borrowed: BTreeSet<Item> = self.tables.borrowed.iter().map(|row| row.item).collect();
        for module in &mut self.tables.modules {
            module.exports.retain(|it| it.alias.is_some() || !borrowed.contains(&it.item));
        }
    }

    /// The Rust that the calls upstream have for the borrowed rows.
    pub(super) fn reused(&self) -> Vec<Reused> {
        let loans = &self.scopes.loans;
        let mut reused = Vec::new();
        for (index, upstream) in loans.calls.iter().enumerate() {
            let homes: BTreeMap<Item, &Home> =
                upstream.call.homes.iter().map(|home| (home.item, home)).collect();

            for key in self.keys_with_rows() {
                let Some(item) = self.item(key) else { continue };
                let Some(loan) = loans.of(key).iter().find(|loan| loan.call == index) else {
                    continue;
                };
                // The call's `only` may have left it without a Rust type.
                let Some(home) = homes.get(&loan.item) else { continue };

                reused.push(Reused {
                    item,
                    module: upstream.call.module_alias(home.module),
                    name: home.name.clone(),
                    trait_name: home.trait_name.clone(),
                });
            }
        }
        reused
    }

    fn record_row(&mut self, key: Key, item: Item, loan: Loan) {
        let mut regained = Vec::new();
        match item {
            Item::Entity(id) => self.keep_new_constraints(key, id),
            Item::Type(id) => {
                self.program.types[id.index()].clear();
                regained = self.close_as_upstream(id, loan);
            }
            Item::Constant(_) => {}
        }

        let tag = self.scopes.loans.calls[loan.call].call.tag;
        self.tables.borrowed.push(Borrowed { item, tag, original: loan.item, regained });
    }

    /// Its `SUPERTYPE OF` clause is news only where it names a subtype that this call brings.
    fn keep_new_constraints(&mut self, key: Key, entity: EntityId) {
        let mut subtypes = std::mem::take(&mut self.program.entities[entity.index()].subtypes);
        if !self.widened.contains(&key) {
            subtypes.retain(|rule| rule.label.is_some());
        }
        self.program.entities[entity.index()] = EntityRules { subtypes, ..EntityRules::default() };
    }

    /// Makes a select or enumeration as extensible as its enum is. Returns the items that a closed
    /// select has only here.
    fn close_as_upstream(&mut self, id: TypeId, loan: Loan) -> Vec<Type> {
        let Item::Type(original) = loan.item else { return Vec::new() };
        let upstream = &self.scopes.loans.calls[loan.call].call.tables;
        let is_open = upstream[original].kind.is_extensible();
        let lent = self.lent_types(loan);

        match &mut self.tables.types[id.index()].kind {
            TypeKind::Select { is_extensible, items, .. } => {
                *is_extensible = is_open;
                let regained =
                    items.extract_if(.., |item| !is_open && !lent.contains(item)).collect();

                // An enum with no variants has no stand-in either, so it must stay without values.
                if upstream.items_of(original).is_empty() { Vec::new() } else { regained }
            }
            TypeKind::Enumeration { is_extensible, .. } => {
                *is_extensible = is_open;
                Vec::new()
            }
            TypeKind::Alias(_) => Vec::new(),
        }
    }

    /// The items that the select `loan` has in its call, as far as they have rows here.
    fn lent_types(&self, loan: Loan) -> Vec<Type> {
        let mut types = Vec::new();
        for key in self.lent_items(&[loan]) {
            match self.row(key) {
                Some(Row::Entity(entity)) => types.push(Type::Entity(entity)),
                Some(Row::Type(defined)) => types.push(Type::Defined(defined)),
                _ => {}
            }
        }
        types
    }

    /// The items that the selects `loans` have in their calls.
    fn lent_items(&self, loans: &[Loan]) -> Vec<Key> {
        let mut keys = Vec::new();
        for &Loan { call, item } in loans {
            let Item::Type(select) = item else { continue };
            for ty in self.scopes.loans.calls[call].call.tables.items_of(select) {
                let item = match *ty {
                    Type::Entity(entity) => Item::Entity(entity),
                    Type::Defined(defined) => Item::Type(defined),
                    _ => continue,
                };
                keys.extend(self.scopes.loans.key_of(Loan { call, item }));
            }
        }
        keys
    }

    /// The enum of a closed type upstream has no variant for an extension, and cannot be given one.
    fn check_base_is_open(&mut self, id: TypeId) {
        let key = self.types[id.index()].key;
        let Some(base) = self.tables.bases(id).next() else { return };
        if self.is_borrowed(key) || self.tables[base].kind.is_extensible() {
            return;
        }

        let message = format!(
            "`{}` is not EXTENSIBLE in the module upstream, so `{}` cannot be BASED_ON it",
            self.tables[base].name, self.tables[id].name
        );
        let error = Diagnostic::new(self.scopes[key].name.span, message)
            .related("it is declared at", self.scopes[self.types[base.index()].key].name.span)
            .help("in the call upstream, add to `with = [..]` a schema that extends it, which opens it");
        self.scopes.diagnostics.push(self.scopes.with_import_chain(error, self.scopes[key].schema));
    }
}
