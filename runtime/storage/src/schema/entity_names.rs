//! Finds entities by the names that a program or a stored model gives.

use express_schema_tables::EntityId;

use super::{EntityKey, Unit};
use crate::{Error, ErrorKind};

impl Unit {
    /// The entity called `name`, in any case.
    pub fn find_entity(&self, name: &str) -> Option<EntityId> {
        self.stored_keywords().entity(name)
    }

    /// That entity, and any that another schema declares under the same name.
    pub fn entities_named(&'static self, name: &str) -> Vec<EntityKey> {
        let tables = self.tables();
        let mut ids = Vec::from_iter(self.find_entity(name));

        if tables.schemas.len() > 1 {
            let rows = (0..).map(EntityId).zip(&tables.entities);
            ids.extend(rows.filter(|(_, row)| row.name.eq_ignore_ascii_case(name)).map(|it| it.0));
            ids.sort_unstable();
            ids.dedup();
        }
        ids.into_iter().map(|id| EntityKey { unit: self, id }).collect()
    }

    pub fn require_entity(&self, name: &str) -> Result<EntityId, Error> {
        self.find_entity(name).ok_or_else(|| unknown_entity(name, [self]))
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

/// Says that none of `units` has an entity called `name`, and which is nearest.
pub fn unknown_entity<'u>(name: &str, units: impl IntoIterator<Item = &'u Unit>) -> Error {
    let entities = units.into_iter().flat_map(|unit| &unit.tables().entities);
    let help = match express_schema_tables::nearest(name, entities.map(|it| it.name.as_str())) {
        Some(nearest) => format!("; did you mean `{nearest}`?"),
        None => String::new(),
    };
    Error::new(ErrorKind::UnknownName, format!("the schema has no entity `{name}`{help}"))
}
