//! Decides what each named schema interfaces.

use std::collections::BTreeSet;

use super::Resolver;
use super::rows::Row;
use super::scope::{Key, SchemaKey};
use crate::syntax::ast::{Kind, Name};
use crate::tables::{Export, Item, Module};

/// What one named schema declares or interfaces explicitly.
pub type Namespace = Vec<(Name, Key)>;

/// A rule or subtype constraint that is interfaced, with the entities that it is for.
pub struct Attached {
    rule: Key,
    entities: Vec<Key>,
}

impl Resolver {
    pub(super) fn interface_schemas(&mut self, roots: &[SchemaKey]) -> Vec<Namespace> {
        let mut namespaces: Vec<Namespace> =
            roots.iter().map(|&root| self.scopes.namespace(root)).collect();
        for namespace in &mut namespaces {
            self.leave_out_borrowed(namespace);
        }

        let mut keys = Vec::new();
        for &(_, key) in namespaces.iter().flatten() {
            if self.row(key).is_none() {
                keys.push(key);
            }
            self.interface(key);
        }
        self.scopes.parse_ahead(&keys);
        self.finish();
        namespaces
    }

    /// A rule or subtype constraint comes along when all the entities that it is for are visible.
    /// It may then need further entities, which bring further rules.
    pub(super) fn interface_rules(&mut self) {
        loop {
            let known = self.attached.len();
            for schema in self.schemas_in_force() {
                for key in self.scopes[schema].declarations.clone().map(Key) {
                    self.attach_if_due(key);
                }
            }

            if self.attached.len() == known {
                return;
            }
            self.finish();
        }
    }

    fn attach_if_due(&mut self, key: Key) {
        let is_rule = matches!(self.scopes[key].kind, Kind::Rule | Kind::SubtypeConstraint);
        if !is_rule || self.row(key).is_some() || self.is_borrowed(key) {
            return;
        }
        // It has been left out, or has given way to its namesake in the base.
        if self.scopes.dropped.contains(&key) || self.scopes.replace(key) != key {
            return;
        }
        let Some(entities) = self.visible_subjects(key) else { return };

        self.interface(key);
        for &entity in &entities {
            self.interface(entity);
        }
        self.attached.push(Attached { rule: key, entities });
    }

    /// The schemas whose rules and extensions count: those interfaced whole, and those that have
    /// contributed a declaration.
    pub(super) fn schemas_in_force(&mut self) -> BTreeSet<SchemaKey> {
        let mut named = self.scopes.roots.clone();
        if !self.scopes.base.is_empty() {
            named.extend(&self.scopes.additions);
        }

        let mut schemas: BTreeSet<SchemaKey> = self.schema_ids.keys().copied().collect();
        for root in named {
            schemas.extend(self.scopes.whole_imports(root));
        }
        schemas
    }

    /// The entities after the `FOR` of a rule or constraint, if all of them are visible.
    pub(super) fn visible_subjects(&mut self, key: Key) -> Option<Vec<Key>> {
        let names = self.scopes.unparsed(key).names_in_head();
        let visible = |name: Name| {
            let entity = self.scopes.lookup(key, name).ok()??;
            (self.row(entity).is_some() || self.is_borrowed(entity)).then_some(entity)
        };

        let entities: Vec<Key> = names.into_iter().map(visible).collect::<Option<_>>()?;
        (!entities.is_empty()).then_some(entities)
    }

    pub(super) fn export(&mut self, namespaces: &[Namespace]) {
        for (root, namespace) in self.scopes.roots.clone().into_iter().zip(namespaces) {
            let explicit = namespace.iter().filter_map(|&(name, key)| {
                let is_renamed = name.symbol != self.scopes[key].name.symbol;
                let alias = is_renamed.then(|| self.text(name).to_owned());
                Some(Export { item: self.item(key)?, alias, is_implicit: false })
            });
            let implicit = self.implicit(namespace).into_iter().filter_map(|key| {
                Some(Export { item: self.item(key)?, alias: None, is_implicit: true })
            });
            let exports = explicit.chain(implicit).collect();

            let schema = self.schema_id(root);
            self.tables.modules.push(Module { schema, exports });
        }
    }

    /// The declarations that `namespace` needs and does not hold.
    pub(super) fn implicit(&self, namespace: &Namespace) -> Vec<Key> {
        let mut is_reached = vec![false; self.rows.len()];
        let mut reached: Vec<Key> = namespace.iter().map(|&(_, key)| key).collect();
        for key in &reached {
            is_reached[key.0] = true;
        }

        let mut next = 0;
        while next < reached.len() {
            while let Some(key) = reached.get(next) {
                next += 1;
                for &needed in &self.needs[key.0] {
                    if !is_reached[needed.0] {
                        is_reached[needed.0] = true;
                        reached.push(needed);
                    }
                }
            }

            // A rule comes along with its entities, and may need further ones.
            for Attached { rule, entities } in &self.attached {
                if !is_reached[rule.0] && entities.iter().all(|entity| is_reached[entity.0]) {
                    is_reached[rule.0] = true;
                    reached.push(*rule);
                }
            }
        }
        reached.split_off(namespace.len())
    }

    pub(super) fn item(&self, key: Key) -> Option<Item> {
        let row = self.row(key)?;
        // What an algorithm declares is no item of its schema.
        if self.scopes[key].parent.is_some() {
            return None;
        }

        match row {
            Row::Entity(entity) => Some(Item::Entity(entity)),
            Row::Type(defined) => Some(Item::Type(defined)),
            Row::Constant(constant) => Some(Item::Constant(constant)),
            Row::Algorithm(_) | Row::Constraint => None,
        }
    }
}
