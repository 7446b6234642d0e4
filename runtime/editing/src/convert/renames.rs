//! What the new schema calls the things of the old.

use express_schema_storage::hash::HashMap;
use express_schema_storage::schema::{EntityKey, Linked, Schema, TypeKey};
use express_schema_storage::{Error, ErrorKind};
use express_schema_tables::{AttributeId, EntityId};

/// A rename as the caller gave it.
#[derive(Debug, Clone)]
pub enum Rename {
    Declaration { from: String, to: String },
    Attribute { entity: String, from: String, to: String },
    Item { enumeration: String, from: String, to: String },
}

/// The renames, with all that they name in the new schema found.
pub struct Renames {
    /// That of the new schema.
    pub unit: Linked,
    /// Of entities and types, in upper case.
    declarations: HashMap<String, String>,
    pub attributes: Vec<AttributeRename>,
    items: Vec<ItemRename>,
}

pub struct AttributeRename {
    pub entity: EntityId,
    pub from: String,
    pub to: AttributeId,
}

struct ItemRename {
    enumeration: TypeKey,
    from: String,
    to: String,
}

impl Renames {
    pub fn new(schema: Schema, given: &[Rename]) -> Result<Self, Error> {
        let mut renames = Self {
            unit: schema.unit.linked(),
            declarations: HashMap::default(),
            attributes: Vec::new(),
            items: Vec::new(),
        };

        // The others may give an entity or an enumeration by its old name.
        for rename in given {
            if let Rename::Declaration { from, to } = rename {
                renames.add_declaration(from, to)?;
            }
        }

        for rename in given {
            match rename {
                Rename::Declaration { .. } => {}
                Rename::Attribute { entity, from, to } => {
                    renames.add_attribute(entity, from, to)?
                }
                Rename::Item { enumeration, from, to } => {
                    renames.add_item(enumeration, from, to)?
                }
            }
        }
        Ok(renames)
    }

    fn add_declaration(&mut self, from: &str, to: &str) -> Result<(), Error> {
        let keyword = to.to_ascii_uppercase();
        if self.unit.find(&keyword).is_none() {
            return Err(unknown(format!("the schema has no entity or type `{to}`")));
        }

        self.declarations.insert(from.to_ascii_uppercase(), keyword);
        Ok(())
    }

    fn add_attribute(&mut self, entity: &str, from: &str, to: &str) -> Result<(), Error> {
        let keyword = entity.to_ascii_uppercase();
        let entity =
            self.unit.require_entity(self.declarations.get(&keyword).map_or(entity, |it| it))?;
        let shape = self.unit.shape(entity);
        let to = shape.columns[shape.position_named(to)?].attribute;

        self.attributes.push(AttributeRename { entity, from: from.to_owned(), to });
        Ok(())
    }

    fn add_item(&mut self, name: &str, from: &str, to: &str) -> Result<(), Error> {
        let defined = self.unit.find_type(self.keyword(&name.to_ascii_uppercase()));
        let enumeration = defined.and_then(|key| key.renamings().last());
        let Some(enumeration) = enumeration.filter(|it| it.enumeration_item(to, &[]).is_some())
        else {
            return Err(unknown(format!("the schema has no enumeration `{name}` with `{to}`")));
        };

        let [from, to] = [from, to].map(str::to_ascii_uppercase);
        self.items.push(ItemRename { enumeration, from, to });
        Ok(())
    }

    /// The new upper-case name of an entity or a type.
    pub fn keyword<'a>(&'a self, old: &'a str) -> &'a str {
        self.declarations.get(old).map_or(old, String::as_str)
    }

    /// The entity of the new schema that `old` becomes.
    pub fn entity(&self, old: EntityKey) -> Option<EntityId> {
        // The two differ if the old schema has renamed it with `AS`.
        let declared = old.name().to_ascii_uppercase();
        let names = [old.unit.entity_keyword(old.id), &declared];

        if let Some(renamed) = names.iter().find_map(|&name| self.declarations.get(name)) {
            return self.unit.find_entity(renamed);
        }
        let shared = old.within(*self.unit).map(|entity| entity.id);
        shared.or_else(|| names.iter().find_map(|name| self.unit.find_entity(name)))
    }

    /// The new name of an item that goes into `enumeration`.
    pub fn item<'a>(&'a self, enumeration: TypeKey, old: &'a str) -> &'a str {
        let rename = self.items.iter().rfind(|it| it.enumeration == enumeration && it.from == old);
        rename.map_or(old, |rename| &rename.to)
    }
}

fn unknown(message: String) -> Error {
    Error::new(ErrorKind::UnknownName, message)
}
