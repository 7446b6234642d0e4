//! What each schema that has been read takes from the others that have.

use super::lookup::Found;
use super::{Key, Provider, SchemaKey, Scopes};
use crate::syntax::Symbol;
use crate::syntax::ast::{Import, Interface, Name, Via};

/// The `USE FROM`s of one schema, or its `REFERENCE FROM`s.
#[derive(Default)]
pub struct Imports {
    /// The schemas that it takes whole.
    pub schemas: Vec<SchemaKey>,
    pub items: Vec<ImportedItem>,
}

pub struct ImportedItem {
    pub key: Key,
    /// The name after `AS`.
    pub alias: Option<Name>,
}

impl Scopes {
    /// The imports of `schema` that may lead to a declaration for which `is_wanted` holds. One that
    /// fails is left out: it has been reported if anything needed it.
    pub fn imports(
        &mut self,
        schema: SchemaKey,
        via: Via,
        is_wanted: &dyn Fn(Key) -> bool,
    ) -> Imports {
        let mut imports = Imports::default();
        for interface in self[schema].interfaces.clone().iter() {
            let Some(&Ok(from)) = self.by_name.get(&interface.schema.symbol) else { continue };
            if interface.via != via {
                continue;
            }
            if interface.items.is_empty() {
                imports.schemas.push(from);
            }

            for &Import { item, alias: name } in &interface.items {
                if !self.may_mean(item.symbol, is_wanted) {
                    continue;
                }
                let alias = (name.symbol != item.symbol).then_some(name);
                let keys = self.item_of(from, schema, interface, item);
                imports.items.extend(keys.into_iter().map(|key| ImportedItem { key, alias }));
            }
        }
        imports
    }

    /// Whether `symbol` could anywhere stand for a declaration for which `is_wanted` holds. Unlike
    /// a lookup, this reads no file.
    pub fn may_mean(&mut self, symbol: Symbol, is_wanted: &dyn Fn(Key) -> bool) -> bool {
        self.word(symbol).providers.iter().any(|provider| match *provider {
            Provider::Declared(key) => is_wanted(key),
            Provider::Imported { item, .. } => item.symbol != symbol,
        })
    }

    /// The schema with the lower-case `name`, if it has been read and `importer` imports from it.
    pub fn import_called(&self, importer: SchemaKey, name: &str) -> Option<SchemaKey> {
        let mut imported = self[importer].interfaces.iter().map(|it| it.schema.symbol);
        let symbol = imported.find(|&symbol| self.interner.text(symbol) == name)?;
        self.schema_called(symbol)
    }

    fn item_of(
        &mut self,
        from: SchemaKey,
        importer: SchemaKey,
        interface: &Interface,
        item: Name,
    ) -> Vec<Key> {
        // Nearly every item is taken from the schema that declares it.
        if let Some(key) = self.declared_in(from, item.symbol) {
            return vec![key];
        }

        let mut found = Found::default();
        self.imported(importer, interface.via, interface.schema, item, &mut found);
        found.keys
    }

    pub fn declared_in(&self, schema: SchemaKey, symbol: Symbol) -> Option<Key> {
        self.declarations_of(symbol).find(|&key| self[key].schema == schema)
    }
}
