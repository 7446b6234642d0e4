//! The qualified names by which rules speak of entities and types.
//!
//! A declaration has a name under each schema that interfaces it, which for AP242's short form is
//! hundreds. Rules count the results of `TYPEOF` and subtract them from each other, so those hold
//! only the *declared* name, and any other is translated when it is looked for among them.

use express_schema_tables::code::Scope;
use express_schema_tables::{Item, Tables};

use crate::hash::HashMap;

/// Translates the names of one unit. All names are in upper case.
pub struct Names {
    scopes: HashMap<String, &'static Scope>,
    /// By bare name. Two schemas may each declare one.
    declarations: HashMap<String, Vec<Declaration>>,
    tables: &'static Tables,
}

struct Declaration {
    item: Item,
    declared_name: String,
}

/// The name of `item` under the schema that declares it.
pub fn declared_name(tables: &Tables, item: Item) -> String {
    tables.qualified_name(item).to_ascii_uppercase()
}

impl Names {
    pub fn new(tables: &'static Tables, scopes: &'static [Scope]) -> Self {
        let mut declarations: HashMap<String, Vec<Declaration>> = HashMap::default();
        for item in tables.data_items() {
            let bare = tables.name_of(item).to_ascii_uppercase();
            let declared_name = declared_name(tables, item);
            declarations.entry(bare).or_default().push(Declaration { item, declared_name });
        }

        let scopes = scopes.iter().map(|scope| (scope.schema.to_ascii_uppercase(), scope));
        Self { scopes: scopes.collect(), declarations, tables }
    }

    /// What `name` stands for in `schema`.
    pub fn find(&self, schema: &str, name: &str) -> Option<Item> {
        self.declaration(schema, name).map(|declaration| declaration.item)
    }

    /// `SCHEMA.NAME` under the schema that declares it, if that is another.
    #[inline]
    pub fn translate(&self, qualified: &str) -> Option<&str> {
        // A long form asks this for each name that a value turns out not to have.
        if self.scopes.is_empty() {
            return None;
        }
        let (schema, name) = qualified.split_once('.')?;
        let declared_name = &self.declaration(schema, name)?.declared_name;
        (declared_name != qualified).then_some(declared_name)
    }

    /// The same for `SCHEMA.ENTITY.ATTRIBUTE`.
    #[inline]
    pub fn translate_role(&self, role: &str) -> Option<String> {
        if self.scopes.is_empty() {
            return None;
        }
        let (entity, attribute) = role.rsplit_once('.')?;
        Some(format!("{}.{attribute}", self.translate(entity)?))
    }

    fn declaration(&self, schema: &str, name: &str) -> Option<&Declaration> {
        let scope = self.scopes.get(schema)?;
        if let Some(alias) = scope.aliases.iter().find(|it| it.name.eq_ignore_ascii_case(name)) {
            let bare = self.tables.name_of(alias.item).to_ascii_uppercase();
            return self.declarations.get(&bare)?.iter().find(|it| it.item == alias.item);
        }

        let named = self.declarations.get(name)?;
        if let [only] = named.as_slice() {
            return scope.items.contains(only.item).then_some(only);
        }

        // The schema's own declaration hides one that it interfaces implicitly.
        let mut visible = named.iter().filter(|it| scope.items.contains(it.item));
        let is_own =
            |it: &&Declaration| self.tables[self.tables.schema_of(it.item)] == scope.schema;
        visible.clone().find(is_own).or_else(|| visible.next())
    }
}
