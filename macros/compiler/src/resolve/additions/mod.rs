//! Puts the schemas of `with` on top of the base, once that is resolved.
//!
//! The scopes make their names mean the base's declarations. What is left to do here is to check
//! that those fit, and to undo the pruning and closing that a long form has done to its selects.

mod fit;
mod overlap;

use std::collections::{BTreeMap, BTreeSet};

use super::Resolver;
use super::exports::Namespace;
use super::rows::{Listed, Row};
use super::scope::{Key, SchemaKey};
use crate::Origin;
use crate::diagnostic::Diagnostic;
use crate::syntax::Symbol;
use crate::syntax::ast::{Body, Constructed, Kind, Underlying};
use crate::tables::code::{ItemSet, Scope};
use crate::tables::{Addition, EntityId, Type, TypeId, TypeKind};

impl Resolver {
    /// Interfaces the added schemas, and joins their names to the base's in `namespaces`.
    pub(super) fn interface_additions(&mut self, namespaces: &mut [Namespace]) {
        if self.scopes.additions.is_empty() {
            return;
        }
        let [base] = namespaces else {
            return self.refuse_additions(namespaces.len());
        };
        self.make_base(base);

        let schemas = self.scopes.additions.clone();
        let added = self.interface_schemas(&schemas);
        self.interface_rules();

        for (schema, namespace) in schemas.into_iter().zip(&added) {
            let entities = self.added_entities(namespace);
            let schema = self.schema_id(schema);
            self.tables.additions.push(Addition { schema, entities });
        }
        self.join(base, &added);
    }

    /// Checks each declaration that has given way, and lets the base's select take over its part.
    pub(super) fn settle_replacements(&mut self) {
        if self.scopes.base.is_empty() {
            return;
        }
        for (key, namesake) in self.scopes.base.replaced.clone() {
            self.check_fit(key, namesake);
            if self.constructed_type(key, |written| written.is_extensible) == Some(true) {
                self.open(namesake);
            }
        }
        self.restore_items();
    }

    /// The type that is extended when the current declaration is `BASED_ON` the type `named`. One
    /// of the base's is opened, and a long form may have made it a renaming of another.
    pub(super) fn extended_type(&mut self, key: Key, named: TypeId) -> TypeId {
        let base = &self.scopes.base;
        if !base.contains(key) || base.contains(self.current) {
            return named;
        }
        self.open(key).unwrap_or(named)
    }

    /// A rule of an added schema speaks of the base's declarations under the schemas that it would
    /// have imported them from, even one that could not be found.
    pub(super) fn add_base_to_scopes(&mut self) {
        if self.scopes.base.is_empty() {
            return;
        }
        let mut items = ItemSet::default();
        for key in (0..self.rows.len()).map(Key).filter(|&key| self.scopes.base.contains(key)) {
            if let Some(item) = self.item(key) {
                items.insert(item);
            }
        }

        for (index, scope) in self.program.scopes.iter_mut().enumerate() {
            if !self.scopes.base.has_schema(SchemaKey(index)) {
                scope.items.absorb(&items);
            }
        }
        for schema in self.scopes.missing_schemas() {
            let scope =
                Scope { schema: schema.to_owned(), items: items.clone(), aliases: Vec::new() };
            self.program.scopes.push(scope);
        }
    }

    fn refuse_additions(&mut self, count: usize) {
        // With no schema at all, the reason has been given.
        if count > 0 {
            let message = format!("`with` adds to exactly one schema, and there are {count}");
            let fault = Diagnostic::unplaced(message)
                .help("name only the base before `with`, and move the others into it");
            self.scopes.diagnostics.push(fault.on(Origin::With(0)));
        }
    }

    /// Makes all that is interfaced so far the base.
    pub(super) fn make_base(&mut self, namespace: &Namespace) {
        for &(name, key) in namespace {
            self.scopes.base.add(name.symbol, key);
        }
        for key in (0..self.rows.len()).map(Key) {
            if self.row(key).is_some() && self.scopes[key].parent.is_none() {
                let name = self.scopes[key].name;
                self.scopes.base.add(name.symbol, key);
            }
        }
        for &schema in self.schema_ids.keys() {
            self.scopes.base.add_schema(schema);
        }
    }

    /// The entities that `namespace` holds or needs, and the base lacks.
    fn added_entities(&self, namespace: &Namespace) -> Vec<EntityId> {
        let explicit = namespace.iter().map(|&(_, key)| key);
        let keys = explicit.chain(self.implicit(namespace));
        let added = keys.filter(|&key| !self.scopes.base.contains(key));
        added
            .filter_map(|key| match self.row(key)? {
                Row::Entity(entity) => Some(entity),
                _ => None,
            })
            .collect()
    }

    /// Adds to `base` the names of `added` that it lacks.
    fn join(&mut self, base: &mut Namespace, added: &[Namespace]) {
        let mut meanings: BTreeMap<Symbol, Key> =
            base.iter().map(|&(name, key)| (name.symbol, key)).collect();

        for &(name, key) in added.iter().flatten() {
            let Some(&first) = meanings.get(&name.symbol) else {
                meanings.insert(name.symbol, key);
                base.push((name, key));
                continue;
            };
            if first != key && self.is_data(first) && self.is_data(key) {
                let fault = self.scopes.ambiguous(name, first, key);
                self.scopes.diagnostics.push(fault);
            }
        }
    }

    fn is_data(&self, key: Key) -> bool {
        self.scopes[key].kind.is_data()
    }

    /// Makes the select or enumeration that `key` is, or renames, extensible.
    fn open(&mut self, key: Key) -> Option<TypeId> {
        let id = self.underlying_choice(key)?;
        match &mut self.tables.types[id.index()].kind {
            TypeKind::Select { is_extensible, .. }
            | TypeKind::Enumeration { is_extensible, .. } => *is_extensible = true,
            TypeKind::Alias(_) => {}
        }
        Some(id)
    }

    fn underlying_choice(&self, key: Key) -> Option<TypeId> {
        let Row::Type(id) = self.row(key)? else { return None };
        match *self.tables.underlying(&Type::Defined(id)) {
            Type::Defined(choice) => Some(choice),
            _ => None,
        }
    }

    /// A long form leaves out of a select the items that it does not have. Where an addition has
    /// brought such an item, and its own edition of the select lists it, the base's gets it back.
    fn restore_items(&mut self) {
        let keys = (0..self.scopes.declarations.len()).map(Key);
        let is_added = |&key: &Key| self.row(key).is_some() && !self.scopes.base.contains(key);
        let added: BTreeSet<Symbol> =
            keys.clone().filter(is_added).map(|key| self.scopes[key].name.symbol).collect();

        for key in keys {
            let namesake = self.scopes.namesake(key);
            let Some(select) = namesake.and_then(|namesake| self.underlying_choice(namesake))
            else {
                continue;
            };
            let items = self.constructed_type(key, |written| {
                if written.is_select { written.items.clone() } else { Vec::new() }
            });
            for name in items.into_iter().flatten().filter(|name| added.contains(&name.symbol)) {
                if let Ok(Some(item)) = self.scopes.lookup(key, name) {
                    self.types[select.index()].listed.push(Listed { name, key: item });
                }
            }
        }
    }

    /// What `read` finds in the declaration `key`, if that is a select or an enumeration.
    fn constructed_type<T>(&mut self, key: Key, read: impl FnOnce(&Constructed) -> T) -> Option<T> {
        if self.scopes[key].kind != Kind::Type {
            return None;
        }
        match &self.scopes.tree(key).body {
            Body::Type(Underlying::Constructed(written), _) => Some(read(written)),
            _ => None,
        }
    }
}
