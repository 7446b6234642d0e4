//! The base that a call builds on: the schema before `with`, and what the modules in `extern` have.
//! A declaration outside the base gives way to the base's of the same name, which every lookup
//! then finds.

use std::collections::{BTreeMap, BTreeSet};

use super::{Key, SchemaKey, Scopes};
use crate::syntax::Symbol;
use crate::syntax::ast::{Body, Kind};

/// It is empty while the base itself is being resolved, and in a call that adds nothing.
#[derive(Default)]
pub struct Base {
    members: BTreeSet<Key>,
    by_name: BTreeMap<Symbol, Key>,
    /// The schemas that the base is made from. What they declare never gives way.
    schemas: BTreeSet<SchemaKey>,
    /// Each declaration that has given way, with the member that took its place.
    pub replaced: BTreeMap<Key, Key>,
}

impl Base {
    /// Adds `key` as `name`. Of two members with one name, the first keeps it.
    pub fn add(&mut self, name: Symbol, key: Key) {
        self.members.insert(key);
        self.by_name.entry(name).or_insert(key);
    }

    pub fn add_schema(&mut self, schema: SchemaKey) {
        self.schemas.insert(schema);
    }

    pub fn has_schema(&self, schema: SchemaKey) -> bool {
        self.schemas.contains(&schema)
    }

    pub fn contains(&self, key: Key) -> bool {
        self.members.contains(&key)
    }

    pub fn named(&self, name: Symbol) -> Option<Key> {
        self.by_name.get(&name).copied()
    }

    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }
}

impl Scopes {
    /// The member of the base that `key` would give way to.
    pub fn namesake(&self, key: Key) -> Option<Key> {
        let declared = &self[key];
        let namesake = self.base.named(declared.name.symbol)?;
        let is_exempt = declared.parent.is_some()
            || self.base.contains(key)
            || self.base.has_schema(declared.schema);
        (!is_exempt).then_some(namesake)
    }

    /// The declaration that stands for `key`: its namesake in the base, or else itself.
    pub fn replace(&mut self, key: Key) -> Key {
        let Some(namesake) = self.namesake(key) else { return key };
        if !self.gives_way(key, namesake) {
            return key;
        }

        self.base.replaced.insert(key, namesake);
        namesake
    }

    /// Replaces each of `keys`, and keeps one of those that become the same.
    pub(super) fn replace_all(&mut self, keys: &mut Vec<Key>) {
        if self.base.is_empty() {
            return;
        }
        for key in std::mem::take(keys) {
            let key = self.replace(key);
            if !keys.contains(&key) {
                keys.push(key);
            }
        }
    }

    /// Whether the macro call names the schema that declares `key`.
    pub fn is_in_named_schema(&self, key: Key) -> bool {
        let schema = self[key].schema;
        self.roots.contains(&schema) || self.additions.contains(&schema)
    }

    /// Two entities or types of one name could not be told apart in a file, so one must give way.
    /// Two algorithms can live side by side, and do unless they look like editions of one.
    fn gives_way(&mut self, key: Key, namesake: Key) -> bool {
        let kind = self[key].kind;
        if kind != self[namesake].kind {
            return kind.is_data() && self[namesake].kind.is_data();
        }

        match kind {
            Kind::Function | Kind::Procedure => {
                !self.is_in_named_schema(key)
                    && self.parameter_count(key) == self.parameter_count(namesake)
            }
            _ => true,
        }
    }

    fn parameter_count(&mut self, key: Key) -> Option<usize> {
        let Body::Algorithm(algorithm) = &self.tree(key).body else { return None };
        Some(algorithm.parameters.iter().map(|group| group.names.len()).sum())
    }
}
