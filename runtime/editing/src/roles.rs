//! Attributes that the caller has singled out, each of one entity and its subtypes.

use express_schema_storage::Error;
use express_schema_storage::population::{Population, Use};
use express_schema_storage::schema::EntityKey;
use express_schema_tables::AttributeId;

#[derive(Debug, Clone, Default)]
pub struct Roles {
    roles: Vec<Role>,
    /// What is wrong with one that was given. The operation tells it.
    mistake: Option<Error>,
}

#[derive(Debug, Clone)]
struct Role {
    entity: EntityKey,
    /// Its first declaration, in the unit of the entity's own shape.
    attribute: AttributeId,
}

impl Roles {
    pub fn add(&mut self, entity: EntityKey, attribute: &str) {
        let shape = entity.shape();
        match shape.position_named(attribute) {
            Ok(at) => self.roles.push(Role { entity, attribute: shape.columns[at].attribute }),
            Err(mistake) => self.refuse(mistake),
        }
    }

    pub fn refuse(&mut self, mistake: Error) {
        self.mistake.get_or_insert(mistake);
    }

    pub fn check(&self) -> Result<(), Error> {
        self.mistake.clone().map_or(Ok(()), Err)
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
    fn is_that_of(&self, population: &Population, user: Use) -> bool {
        let shape = population.shape(user.slot);
        let Some(column) = shape.columns.get(user.position as usize) else { return false };

        let attribute = || shape.unit.attribute_from(*self.entity.shape().unit, self.attribute);
        shape.is_a(self.entity) && attribute() == Some(column.attribute)
    }
}
