//! What a removal must respect.

use express_schema_storage::population::{Population, Use};
use express_schema_storage::schema::EntityKey;

use crate::roles::Roles;
use crate::slot_set::SlotSet;

/// What the caller has asked for, beside the roots.
pub struct Terms<'a> {
    pub population: &'a Population,
    pub protected: SlotSet,
    pub protected_entities: &'a [EntityKey],
    pub attachments: &'a Roles,
}

impl Terms<'_> {
    pub fn protect(&self, slot: u32) -> bool {
        let is_of = |&entity: &EntityKey| self.population.shape(slot).is_a(entity);
        self.protected.contains(slot) || self.protected_entities.iter().any(is_of)
    }

    pub fn is_attachment(&self, user: Use) -> bool {
        self.attachments.contain(self.population, user)
    }
}
