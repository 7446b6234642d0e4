//! Works out which entities and types each schema has, since `TYPEOF`, `USEDIN` and `ROLESOF` know
//! a name under every schema that interfaces it (ISO 10303-11 clause 15).

use std::collections::BTreeMap;

use super::Resolver;
use super::scope::{Imports, Key, SchemaKey};
use crate::syntax::ast::Kind;
use crate::tables::code::{Alias, ItemSet, Scope};

/// Some of what a schema has.
#[derive(Clone, Default)]
struct Part {
    items: ItemSet,
    aliases: Vec<Alias>,
    /// The schemas whose local part belongs to this one too.
    takes: Vec<SchemaKey>,
}

/// A string that has the form of a qualified name, in lower case.
pub struct Mention {
    /// The schema that it is written in.
    writer: SchemaKey,
    qualifier: String,
    name: String,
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
    pub(super) fn note_mention(&mut self, text: &str) {
        // With one schema there is nothing to interface, and a long form has thousands of these.
        if self.scopes.schemas.len() == 1 {
            return;
        }
        let Some((qualifier, rest)) = text.split_once('.') else { return };
        let name = rest.split_once('.').map_or(rest, |(entity, _)| entity);

        self.bodies.mentions.push(Mention {
            writer: self.scopes[self.current].schema,
            qualifier: qualifier.to_ascii_lowercase(),
            name: name.to_ascii_lowercase(),
        });
    }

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

    /// Making a long form replaces every qualifier, so ISO's schemas get away with wrong ones: their
    /// own name on a subtype that they do not interface, or that of the wrong import. Such a string
    /// is taken at its word, the second kind only in a file that the user cannot mend.
    fn add_presumed_items(&mut self) {
        let mut by_name: BTreeMap<String, Vec<Key>> = BTreeMap::new();
        for key in (0..self.rows.len()).map(Key).filter(|&key| self.item(key).is_some()) {
            let name = self.scopes.interner.text(self.scopes[key].name.symbol);
            by_name.entry(name.to_owned()).or_default().push(key);
        }

        for mention in std::mem::take(&mut self.bodies.mentions) {
            let Some(&[key]) = by_name.get(&mention.name).map(Vec::as_slice) else { continue };
            if let Some(schema) = self.presumed_schema(&mention, key)
                && let Some(item) = self.item(key)
                && let Some(scope) = self.program.scopes.get_mut(schema.0)
            {
                scope.items.insert(item);
            }
        }
    }

    /// The schema that `mention` says has `key`, if it is to be believed.
    fn presumed_schema(&self, mention: &Mention, key: Key) -> Option<SchemaKey> {
        let writer = self.scopes[mention.writer].name;
        if self.scopes.interner.text(writer.symbol) == mention.qualifier {
            return Some(mention.writer);
        }

        let is_named = self.scopes.library.roots.iter().any(|root| root.file == writer.span.file);
        if is_named || self.scopes[key].schema == mention.writer {
            return None;
        }
        self.scopes.import_called(mention.writer, &mention.qualifier)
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
