//! Entities that the caller has singled out, and attributes, each of one entity and its subtypes.

use std::fmt;

use express_schema_storage::Error;
use express_schema_storage::population::{Population, Use};
use express_schema_storage::schema::EntityKey;
use express_schema_tables::AttributeId;

/// An entity as the caller gave it.
#[derive(Clone)]
pub enum Named {
    Type(EntityKey),
    Name(String),
}

impl Named {
    /// What it stands for in `population`, whose schemas may each have an entity of that name.
    pub fn entities(&self, population: &Population) -> Result<Vec<EntityKey>, Error> {
        match self {
            Self::Type(entity) => Ok(vec![*entity]),
            Self::Name(name) => population.entities_named(name),
        }
    }
}

impl fmt::Debug for Named {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Type(entity) => entity.name().fmt(f),
            Self::Name(name) => name.fmt(f),
        }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Roles {
    roles: Vec<Role>,
}

#[derive(Debug, Clone)]
pub struct Role {
    entity: EntityKey,
    /// Its first declaration, in the unit of the entity's own shape.
    attribute: AttributeId,
}

impl Roles {
    pub fn add(
        &mut self,
        population: &Population,
        entity: &Named,
        attribute: &str,
    ) -> Result<(), Error> {
        for entity in entity.entities(population)? {
            self.roles.push(Role::new(entity, attribute)?);
        }
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.roles.is_empty()
    }

    /// Whether `user` is one of the attributes.
    #[inline]
    pub fn contain(&self, population: &Population, user: Use) -> bool {
        self.roles.iter().any(|role| role.is_that_of(population, user))
    }
}

impl Role {
    pub fn new(entity: EntityKey, attribute: &str) -> Result<Self, Error> {
        let shape = entity.shape();
        Ok(Self { entity, attribute: shape.columns[shape.position_named(attribute)?].attribute })
    }

    pub fn is_that_of(&self, population: &Population, user: Use) -> bool {
        self.use_in(population, user.slot) == Some(user)
    }

    /// The value that the instance in `slot` has for the attribute, if it is of the entity.
    pub fn use_in(&self, population: &Population, slot: u32) -> Option<Use> {
        let shape = population.shape(slot);
        if !shape.is_a(self.entity) {
            return None;
        }

        let attribute = shape.unit.attribute_from(*self.entity.shape().unit, self.attribute)?;
        Some(Use { slot, position: shape.position(attribute)? as u32 })
    }
}
