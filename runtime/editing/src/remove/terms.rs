//! What a removal must respect.

use express_schema_storage::Error;
use express_schema_storage::population::{Population, Use};
use express_schema_storage::schema::EntityKey;

use super::{Remover, stored_slots};
use crate::roles::{Named, Role, Roles};
use crate::slot_set::SlotSet;

/// What the caller has asked for beside the roots, with its names looked up.
pub struct Terms<'a> {
    pub population: &'a Population,
    protected: SlotSet,
    protected_entities: Vec<EntityKey>,
    kept_entities: Vec<EntityKey>,
    attachments: Roles,
    ownerships: Vec<OwnerRoles>,
    /// If it removes copies that have been united, all the copies.
    copies: Option<&'a SlotSet>,
}

struct OwnerRoles {
    owner: Role,
    owned: Role,
}

impl<'a> Terms<'a> {
    pub fn new(remover: &Remover, population: &'a Population) -> Result<Self, Error> {
        let mut attachments = Roles::default();
        for (entity, attribute) in &remover.attachments {
            attachments.add(population, entity, attribute)?;
        }

        let mut ownerships = Vec::new();
        for ownership in &remover.ownerships {
            for entity in ownership.relationship.entities(population)? {
                let owner = Role::new(entity, &ownership.owner)?;
                let owned = Role::new(entity, &ownership.owned)?;
                ownerships.push(OwnerRoles { owner, owned });
            }
        }

        Ok(Self {
            population,
            protected: stored_slots(population, &remover.instances)?.into_iter().collect(),
            protected_entities: entities(&remover.entities, population)?,
            kept_entities: entities(&remover.kept, population)?,
            attachments,
            ownerships,
            copies: None,
        })
    }

    /// Lets only `copies` go for being unused. References have been redirected by then, so it is
    /// too late to refuse, and what is protected is merely kept.
    pub fn confined_to(self, copies: &'a SlotSet) -> Self {
        Self { copies: Some(copies), ..self }
    }

    pub fn refuse_as_root(&self, slot: u32) -> bool {
        self.copies.is_none() && self.protected.contains(slot)
    }

    /// Whether the removal must be refused if `slot` would go with another.
    pub fn protect(&self, slot: u32) -> bool {
        self.copies.is_none() && self.is_protected(slot)
    }

    /// Whether `slot` stays though nothing uses it.
    pub fn keep(&self, slot: u32) -> bool {
        self.is_protected(slot)
            || self.is_of_any(slot, &self.kept_entities)
            || self.copies.is_some_and(|copies| !copies.contains(slot))
    }

    pub fn is_attachment(&self, user: Use) -> bool {
        self.attachments.contain(self.population, user)
    }

    /// The other values of the same instance that hold what the targets of `user` own.
    pub fn owned_through(&self, user: Use) -> impl Iterator<Item = Use> {
        let ownerships = self.ownerships.iter();
        let own = ownerships.filter(move |it| it.owner.is_that_of(self.population, user));
        own.filter_map(move |it| it.owned.use_in(self.population, user.slot))
    }

    fn is_protected(&self, slot: u32) -> bool {
        self.protected.contains(slot) || self.is_of_any(slot, &self.protected_entities)
    }

    fn is_of_any(&self, slot: u32, entities: &[EntityKey]) -> bool {
        entities.iter().any(|&entity| self.population.shape(slot).is_a(entity))
    }
}

fn entities(all: &[Named], population: &Population) -> Result<Vec<EntityKey>, Error> {
    let mut entities = Vec::new();
    for named in all {
        entities.extend(named.entities(population)?);
    }
    Ok(entities)
}
