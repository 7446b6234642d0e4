//! Finds entities by the names that a program or a stored model gives.

use express_schema_tables::EntityId;

use super::Unit;
use crate::{Error, ErrorKind};

impl Unit {
    /// The entity called `name`, in any case.
    pub fn find_entity(&self, name: &str) -> Option<EntityId> {
        self.stored_keywords().entity(name)
    }

    pub fn require_entity(&self, name: &str) -> Result<EntityId, Error> {
        self.find_entity(name).ok_or_else(|| {
            Error::new(ErrorKind::UnknownName, format!("the schema has no entity `{name}`"))
        })
    }

    /// The declared name of `entity`, or the one that `AS` gives it if another has that too.
    pub fn unique_name(&self, entity: EntityId) -> &str {
        let declared = self.tables()[entity].name.as_str();
        let keyword = self.entity_keyword(entity);
        let is_own =
            keyword.eq_ignore_ascii_case(declared) || self.find_entity(declared) == Some(entity);
        if is_own { declared } else { keyword }
    }

    /// `None` for an entity that the application derives on its own.
    pub fn declaring_schema(&self, entity: EntityId) -> Option<&str> {
        let tables = self.tables();
        (!self.is_derived()).then(|| tables[tables[entity].schema].as_str())
    }
}
