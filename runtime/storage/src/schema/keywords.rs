//! The upper-case names that an exchange file uses. ISO 10303-21 takes the name that a schema gives
//! with `AS`, so the schemas of one macro call may spell the same thing differently.

use express_schema_tables::{EntityId, Export, Item, Tables, TypeId};

use crate::hash::HashMap;

pub struct Keywords {
    items: HashMap<Box<str>, Item>,
    entities: Vec<Box<str>>,
    types: Vec<Box<str>>,
}

impl Keywords {
    /// Those of one module. Where two things have one name, the module's own wins, and of those
    /// one that it interfaces explicitly.
    pub fn of_module(tables: &Tables, module: usize) -> Self {
        let own = tables.modules.get(module).into_iter().flat_map(|module| &module.exports);
        Self::new(tables, own.chain(explicit(tables)))
    }

    /// Those that a model stores: the first module's, except that a name which would stand for two
    /// things gives way to any that `AS` gives.
    pub fn stored(tables: &Tables) -> Self {
        let plain = Self::new(tables, explicit(tables));
        if explicit(tables).all(|export| export.alias.is_none()) {
            return plain;
        }

        let renamed = explicit(tables).filter(|export| export.alias.is_some());
        let preferred = renamed.filter(|export| plain.is_shared(plain.of(export.item)));
        Self::new(tables, preferred.chain(explicit(tables)))
    }

    /// Whether `keyword` is that of several entities or types.
    fn is_shared(&self, keyword: &str) -> bool {
        let all = self.entities.iter().chain(&self.types);
        all.filter(|&other| **other == *keyword).count() > 1
    }

    /// An earlier one of `exports` wins over a later.
    fn new<'a>(tables: &Tables, exports: impl DoubleEndedIterator<Item = &'a Export>) -> Self {
        let upper = |name: &String| name.to_ascii_uppercase().into_boxed_str();
        let mut entities: Vec<Box<str>> =
            tables.entities.iter().map(|row| upper(&row.name)).collect();
        let mut types: Vec<Box<str>> = tables.types.iter().map(|row| upper(&row.name)).collect();

        let mut items = HashMap::default();
        items.reserve(entities.len() + types.len());
        for (id, keyword) in (0..).zip(&entities) {
            items.insert(keyword.clone(), Item::Entity(EntityId(id)));
        }
        for (id, keyword) in (0..).zip(&types) {
            items.insert(keyword.clone(), Item::Type(TypeId(id)));
        }

        // Backwards, so that an earlier one overwrites a later.
        for export in exports.rev() {
            let (keyword, declared) = match export.item {
                Item::Entity(id) => (&mut entities[id.index()], &tables[id].name),
                Item::Type(id) => (&mut types[id.index()], &tables[id].name),
                Item::Constant(_) => continue,
            };
            *keyword = upper(export.alias.as_ref().unwrap_or(declared));
            items.insert(keyword.clone(), export.item);
        }
        Self { items, entities, types }
    }

    /// The entity or type that `keyword` stands for.
    pub fn find(&self, keyword: &str) -> Option<Item> {
        self.items.get(keyword).copied()
    }

    /// The entity that `name` stands for, in any case. It may be the declared name or one that `AS`
    /// gives. Every lookup of an entity by its name comes here.
    pub fn entity(&self, name: &str) -> Option<EntityId> {
        match self.find(name).or_else(|| self.find(&name.to_ascii_uppercase()))? {
            Item::Entity(entity) => Some(entity),
            _ => None,
        }
    }

    /// The keyword of an entity or type. It may stand for something else that has won it.
    pub fn of(&self, item: Item) -> &str {
        match item {
            Item::Entity(id) => &self.entities[id.index()],
            Item::Type(id) => &self.types[id.index()],
            Item::Constant(_) => "",
        }
    }

    /// Each type that `stored` spells otherwise, unless its keyword here stands for another.
    pub fn renamings<'a>(&'a self, stored: &'a Self) -> impl Iterator<Item = Renaming<'a>> {
        // Nearly every macro call has one schema, and this is asked for each shape.
        let types = if std::ptr::eq(self, stored) { &[] } else { &self.types[..] };

        (0..).zip(types.iter().zip(&stored.types)).filter_map(|(id, (written, stored))| {
            let is_renamed =
                written != stored && self.find(written) == Some(Item::Type(TypeId(id)));
            is_renamed.then_some(Renaming { written, stored })
        })
    }
}

/// A type that a file and a model call by different names.
#[derive(Clone, Copy)]
pub struct Renaming<'a> {
    pub written: &'a str,
    pub stored: &'a str,
}

fn explicit(tables: &Tables) -> impl DoubleEndedIterator<Item = &Export> {
    tables.modules.iter().flat_map(|module| &module.exports).filter(|export| !export.is_implicit)
}
