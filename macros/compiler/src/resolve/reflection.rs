//! Works out which entities and types each schema has, since `TYPEOF`, `USEDIN` and `ROLESOF` know
//! a name under every schema that interfaces it (ISO 10303-11 clause 15).

use std::collections::BTreeMap;

use super::Resolver;
use super::scope::{Imports, Key, SchemaKey};
use crate::syntax::ast::Kind;
use crate::tables::Item;
use crate::tables::code::{Alias, ItemSet, Scope};

/// Some of what a schema has.
#[derive(Clone, Default)]
struct Part {
    items: ItemSet,
    aliases: Vec<Alias>,
    /// The schemas whose local part belongs to this one too.
    takes: Vec<SchemaKey>,
}

impl Part {
    /// Adds all that `other` has, and says whether anything was new.
    fn absorb(&mut self, other: &Self) -> bool {
        let mut has_grown = self.items.absorb(&other.items);
        for alias in &other.aliases {
            if !self.aliases.contains(alias) {
                self.aliases.push(alias.clone());
                has_grown = true;
            }
        }
        has_grown
    }
}

impl Resolver {
    pub(super) fn record_scopes(&mut self) {
        let count = self.scopes.schemas.len();
        if count == 1 {
            return;
        }

        // The local part is what a schema passes on: what it declares, and what it takes by `USE`.
        let mut local = Vec::new();
        let mut foreign = Vec::new();
        for schema in (0..count).map(SchemaKey) {
            let declared = self.scopes[schema].declarations.clone().map(Key);
            let is_data = |&key: &Key| matches!(self.scopes[key].kind, Kind::Entity | Kind::Type);
            let (data, others) = declared.partition(is_data);

            let rows = &self.rows;
            let has_row = |key: Key| matches!(rows.get(key.0), Some(Some(_)));
            let used = self.scopes.imports(schema, true, &has_row);
            let referenced = self.scopes.imports(schema, false, &has_row);
            local.push(self.part(data, used));
            foreign.push(self.part(others, referenced));
        }
        chain(&mut local);

        for (index, mut all) in foreign.into_iter().enumerate() {
            all.absorb(&local[index]);
            for other in std::mem::take(&mut all.takes) {
                // Following an import may have read a schema that has nothing to give.
                if let Some(other) = local.get(other.0) {
                    all.absorb(other);
                }
            }
            let schema = self.text(self.scopes[SchemaKey(index)].name).to_owned();
            self.program.scopes.push(Scope { schema, items: all.items, aliases: all.aliases });
        }
        self.add_exports();
        self.add_presumed_items();
        self.add_base_to_scopes();
    }

    /// `declared` and `imports`, with all that they interface implicitly.
    fn part(&self, declared: Vec<Key>, imports: Imports) -> Part {
        let mut part = Part { takes: imports.schemas, ..Part::default() };
        let mut pending = declared;
        for imported in imports.items {
            pending.push(imported.key);
            let item = self.item(self.standing_for(imported.key));
            if let (Some(alias), Some(item)) = (imported.alias, item) {
                part.aliases.push(Alias { name: self.text(alias).to_owned(), item });
            }
        }
        for key in &mut pending {
            *key = self.standing_for(*key);
        }
        pending.retain(|&key| self.row(key).is_some());

        let mut is_reached = vec![false; self.rows.len()];
        while let Some(key) = pending.pop() {
            if is_reached[key.0] {
                continue;
            }
            is_reached[key.0] = true;
            if let Some(item) = self.item(key) {
                part.items.insert(item);
            }
            pending.extend_from_slice(&self.needs[key.0]);
        }
        part
    }

    /// `key`, or the declaration of the base that has taken its place.
    fn standing_for(&self, key: Key) -> Key {
        if self.row(key).is_some() { key } else { self.scopes.namesake(key).unwrap_or(key) }
    }

    /// A named schema also has what its global rules need, and what is put on top of it.
    fn add_exports(&mut self) {
        for (root, module) in self.scopes.roots.iter().zip(&self.tables.modules) {
            let items = &mut self.program.scopes[root.0].items;
            module.exports.iter().for_each(|export| items.insert(export.item));
        }
    }

    /// ISO's schemas test for subtypes under their own name without interfacing them, counting on
    /// the long form to make that right. So a schema has whatever its own strings say that it has.
    fn add_presumed_items(&mut self) {
        let mut by_name: BTreeMap<String, Vec<Item>> = BTreeMap::new();
        for item in (0..self.rows.len()).filter_map(|key| self.item(Key(key))) {
            by_name.entry(self.tables.name_of(item).to_ascii_lowercase()).or_default().push(item);
        }

        for (schema, name) in std::mem::take(&mut self.bodies.own_names) {
            let items = &mut self.program.scopes[schema.0].items;
            if let Some(&[only]) = by_name.get(&name).map(Vec::as_slice) {
                items.insert(only);
            }
        }
    }
}

/// Gives each of `local` what it takes from the others. Imports may form cycles.
fn chain(local: &mut [Part]) {
    let mut has_grown = true;
    while has_grown {
        has_grown = false;
        // A schema is mostly read after those that import it.
        for index in (0..local.len()).rev() {
            let mut part = std::mem::take(&mut local[index]);
            for at in 0..part.takes.len() {
                if let Some(other) = local.get(part.takes[at].0) {
                    has_grown |= part.absorb(other);
                }
            }
            local[index] = part;
        }
    }
}
