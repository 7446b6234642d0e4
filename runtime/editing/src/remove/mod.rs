//! Removes instances together with what cannot stay without them, and what only they used.

mod cascade;
mod removal;
mod shrink;
mod sweep;
mod terms;
mod verdict;

use std::fmt;

use express_schema_storage::population::Population;
use express_schema_storage::schema::EntityKey;
use express_schema_storage::{AnyRef, Error};
pub use removal::{Change, Removal};
use terms::Terms;
use verdict::Verdict;

use crate::roles::Roles;

#[derive(Clone, Default)]
pub struct Remover {
    /// The instances, and the entities, that are protected.
    pub instances: Vec<AnyRef>,
    pub entities: Vec<EntityKey>,
    attachments: Roles,
}

impl Remover {
    /// Says that a reference in `attribute` of an `entity` does not keep its target.
    pub fn attach(&mut self, entity: EntityKey, attribute: &str) {
        self.attachments.add(entity, attribute);
    }

    pub fn preview(&self, population: &Population, roots: &[AnyRef]) -> Result<Removal, Error> {
        Ok(Removal::new(population, &self.decide(population, roots)?))
    }

    pub fn remove(&self, population: &mut Population, roots: &[AnyRef]) -> Result<Removal, Error> {
        let verdict = self.decide(population, roots)?;
        carry_out(population, &verdict)
    }

    fn decide(&self, population: &Population, roots: &[AnyRef]) -> Result<Verdict, Error> {
        self.attachments.check()?;
        let terms = Terms {
            population,
            protected: stored_slots(population, &self.instances)?.into_iter().collect(),
            protected_entities: &self.entities,
            attachments: &self.attachments,
        };
        Verdict::reach(&terms, stored_slots(population, roots)?)
    }
}

fn carry_out(population: &mut Population, verdict: &Verdict) -> Result<Removal, Error> {
    let changes = shrink::without(population, &verdict.changed);
    population.check_room(0, changes.arena.size())?;

    let removal = Removal::new(population, verdict);
    population.apply(&changes);
    population.discard(&[&verdict.roots[..], &verdict.dependents, &verdict.unused].concat());
    Ok(removal)
}

/// In order, and each once.
fn stored_slots(population: &Population, references: &[AnyRef]) -> Result<Vec<u32>, Error> {
    let slots = references.iter().map(|&reference| population.stored_slot(reference));
    let mut slots = slots.collect::<Result<Vec<u32>, Error>>()?;
    slots.sort_unstable();
    slots.dedup();
    Ok(slots)
}

impl fmt::Debug for Remover {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entities: Vec<&str> = self.entities.iter().map(|entity| entity.name()).collect();
        f.debug_struct("Remover")
            .field("instances", &self.instances)
            .field("entities", &entities)
            .finish_non_exhaustive()
    }
}
