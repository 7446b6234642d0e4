//! Gives rows to the borrowed declarations that are only listed, in a select or a constraint.
//!
//! Listing a declaration does not interface it, and what has no row is pruned. A borrowed one is
//! visible all the same, since a call upstream has interfaced it.

use std::collections::BTreeSet;

use crate::resolve::Resolver;
use crate::resolve::rows::{Listed, Row};
use crate::resolve::scope::Key;
use crate::syntax::Symbol;
use crate::syntax::ast::{Kind, Name};
use crate::tables::{AttributeId, Type, TypeId};

impl Resolver {
    pub(in crate::resolve) fn borrow_mentions(&mut self) {
        if self.scopes.loans.calls.is_empty() {
            return;
        }

        let own: Vec<Key> = self.keys_with_rows().filter(|&key| !self.is_borrowed(key)).collect();
        for &key in &own {
            if self.scopes[key].kind == Kind::SubtypeConstraint {
                self.borrow_names_in(key);
            }
        }
        self.widen_upstream(&own);
        self.finish();

        let selects = self.selects_to_fill();
        self.borrow_items(selects);
        self.finish();
    }

    /// An upstream schema may list, in a select or a constraint, what only this call interfaces.
    fn widen_upstream(&mut self, own: &[Key]) {
        let imported = own.iter().filter(|&&key| !self.scopes.is_in_named_schema(key));
        let brought: BTreeSet<Symbol> = imported.map(|&key| self.scopes[key].name.symbol).collect();
        if brought.is_empty() {
            return;
        }

        for key in (0..self.scopes.declarations.len()).map(Key) {
            let listed = self.scopes.unparsed(key).listed_names();
            if !listed.iter().any(|name| brought.contains(&name.symbol)) {
                continue;
            }

            // An edition that has given way still says what its namesake is to regain.
            let standing = self.scopes.namesake(key).unwrap_or(key);
            if self.is_borrowed(standing) {
                self.interface(standing);
            }

            if self.is_borrowed(key) && self.scopes[key].kind != Kind::Type {
                self.widened.insert(key);
                self.borrow_names_in(key);
            } else if let Some(base) = self.scopes.extension(key).and_then(|it| it.based_on) {
                self.borrow_name(key, base);
            }
        }
    }

    fn borrow_names_in(&mut self, key: Key) {
        for name in self.scopes.unparsed(key).listed_names() {
            self.borrow_name(key, name);
        }
    }

    /// A name that means nothing is reported where its declaration is resolved.
    fn borrow_name(&mut self, within: Key, name: Name) {
        if let Ok(Some(key)) = self.scopes.lookup(within, name)
            && self.is_borrowed(key)
        {
            self.interface(key);
        }
    }

    /// This call's own selects, and those between which it redeclares an attribute.
    fn selects_to_fill(&self) -> Vec<TypeId> {
        let tables = &self.tables;
        let mut selects: Vec<TypeId> = (0..self.types.len() as u32)
            .map(TypeId)
            .filter(|id| !self.is_borrowed(self.types[id.index()].key))
            .collect();

        for attribute in &tables.attributes {
            let Some(first) = attribute.redeclares else { continue };
            if self.is_borrowed(self.entities[attribute.owner.index()].key) {
                continue;
            }

            let is_same = |&id: &AttributeId| tables.first_declaration(id) == first;
            for id in self.attributes_of(attribute.owner).filter(is_same) {
                selects.extend(self.select_within(&tables[id].ty));
            }
        }
        selects
    }

    /// The select that `ty` is, or is an aggregate of.
    fn select_within(&self, ty: &Type) -> Option<TypeId> {
        match self.tables.underlying(ty) {
            Type::Aggregate(aggregate) => self.select_within(&aggregate.element),
            other => self.tables.as_select(other),
        }
    }

    /// Borrows the items of the `pending` selects, of their bases, and of the selects in them.
    fn borrow_items(&mut self, mut pending: Vec<TypeId>) {
        let mut seen = BTreeSet::new();
        while let Some(select) = pending.pop() {
            if !seen.insert(select) {
                continue;
            }
            pending.extend(self.tables.bases(select));

            let items = self.add_lent_items(select);
            let rows: Vec<Row> = items.into_iter().map(|key| self.interface(key)).collect();
            self.settle();

            for row in rows {
                if let Row::Type(item) = row {
                    pending.extend(self.select_within(&Type::Defined(item)));
                }
            }
        }
    }

    /// Gives `select` the items that it has upstream. Returns all its items that are borrowed.
    fn add_lent_items(&mut self, select: TypeId) -> Vec<Key> {
        let row = &self.types[select.index()];
        let lent = self.lent_items(self.scopes.loans.of(row.key));

        let listed = row.listed.iter().map(|listed| listed.key);
        let mut borrowed: Vec<Key> = listed.filter(|&key| self.is_borrowed(key)).collect();
        borrowed.extend(&lent);

        let added = lent.into_iter().map(|key| Listed { name: self.scopes[key].name, key });
        self.types[select.index()].added.extend(added);
        borrowed
    }
}
