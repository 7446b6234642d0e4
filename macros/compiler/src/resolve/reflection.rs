//! Works out which entities and types each schema has, since `TYPEOF`, `USEDIN` and `ROLESOF` know
//! a name under every schema that interfaces it (ISO 10303-11 clause 15).

use std::collections::BTreeMap;

use super::Resolver;
use super::scope::{Imports, Key, SchemaKey};
use crate::syntax::ast::Via;
use crate::tables::code::{Alias, ItemSet, Scope};

/// Some of what a schema has.
#[derive(Clone, Default)]
struct Holdings {
    items: ItemSet,
    aliases: Vec<Alias>,
    /// The schemas that it takes whole, and whose local holdings therefore belong to it too.
    takes: Vec<SchemaKey>,
}

/// A string that has the form of a qualified name, in lower case.
pub struct Mention {
    /// The schema that it is written in.
    writer: SchemaKey,
    qualifier: String,
    name: String,
}

impl Holdings {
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

    /// Adds the `local` holdings of each schema that it takes, and says whether anything was new.
    fn absorb_taken(&mut self, local: &[Self]) -> bool {
        let mut has_grown = false;
        for index in 0..self.takes.len() {
            // Following an import may have read a schema that has nothing to give.
            if let Some(taken) = local.get(self.takes[index].0) {
                has_grown |= self.absorb(taken);
            }
        }
        has_grown
    }
}

impl Resolver {
    /// Keeps the string literal `text` for later, if it may be a qualified name.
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

    /// Gives the program a scope for each schema. One schema alone has everything, and needs none.
    pub(super) fn record_scopes(&mut self) {
        let count = self.scopes.schemas.len();
        if count == 1 {
            return;
        }

        let schemas = (0..count).map(SchemaKey);
        let (mut local, foreign): (Vec<Holdings>, Vec<Holdings>) =
            schemas.map(|schema| self.local_and_foreign(schema)).unzip();
        pass_on(&mut local);

        for (index, mut all) in foreign.into_iter().enumerate() {
            all.absorb(&local[index]);
            all.absorb_taken(&local);

            let schema = self.text(self.scopes[SchemaKey(index)].name).to_owned();
            self.program.scopes.push(Scope { schema, items: all.items, aliases: all.aliases });
        }

        self.add_exports();
        self.add_presumed_items();
        self.add_base_to_scopes();
    }

    /// The local holdings are what a schema passes on: the data types that it declares, and what it
    /// takes by `USE`. The foreign ones are the rest.
    fn local_and_foreign(&mut self, schema: SchemaKey) -> (Holdings, Holdings) {
        let declared = self.scopes[schema].declarations.clone().map(Key);
        let is_data = |&key: &Key| self.scopes[key].kind.is_data();
        let (data, others) = declared.partition(is_data);

        let rows = &self.rows;
        let has_row = |key: Key| matches!(rows.get(key.0), Some(Some(_)));
        let used = self.scopes.imports(schema, Via::Use, &has_row);
        let referenced = self.scopes.imports(schema, Via::Reference, &has_row);

        (self.holdings(data, used), self.holdings(others, referenced))
    }

    /// `declared` and `imports`, with all that they interface implicitly.
    fn holdings(&self, declared: Vec<Key>, imports: Imports) -> Holdings {
        let mut aliases = Vec::new();
        for imported in &imports.items {
            if let Some(alias) = imported.alias
                && let Some(item) = self.item(self.standing_for(imported.key))
            {
                aliases.push(Alias { name: self.text(alias).to_owned(), item });
            }
        }

        let imported = imports.items.iter().map(|imported| imported.key);
        let explicit = declared.into_iter().chain(imported).map(|key| self.standing_for(key));
        let items = self.with_needs(explicit.filter(|&key| self.row(key).is_some()).collect());

        Holdings { items, aliases, takes: imports.schemas }
    }

    /// The items of the `pending` declarations, and of all that those need.
    fn with_needs(&self, mut pending: Vec<Key>) -> ItemSet {
        let mut items = ItemSet::default();
        let mut is_reached = vec![false; self.rows.len()];

        while let Some(key) = pending.pop() {
            if is_reached[key.0] {
                continue;
            }
            is_reached[key.0] = true;

            if let Some(item) = self.item(key) {
                items.insert(item);
            }
            pending.extend_from_slice(&self.needs[key.0]);
        }
        items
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
            // A name that two schemas declare could mean either.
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
fn pass_on(local: &mut [Holdings]) {
    let mut has_grown = true;
    while has_grown {
        has_grown = false;

        // A schema is mostly read after those that import it, so this order takes the fewest rounds.
        for index in (0..local.len()).rev() {
            let mut holdings = std::mem::take(&mut local[index]);
            has_grown |= holdings.absorb_taken(local);
            local[index] = holdings;
        }
    }
}
