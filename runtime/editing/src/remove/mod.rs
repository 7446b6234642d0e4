//! Removes instances together with what cannot stay without them, and what only they used.

mod cascade;
mod removal;
mod shrink;
mod sweep;
mod terms;
mod verdict;

use express_schema_storage::population::Population;
use express_schema_storage::{AnyRef, Error};
pub use removal::{Change, Removal};
use terms::Terms;
use verdict::Verdict;

use crate::roles::Named;
use crate::slot_set::SlotSet;

/// What the caller has asked for. The names in it are looked up in the population of each removal.
#[derive(Debug, Clone, Default)]
pub struct Remover {
    /// The instances, and the entities, that are protected.
    pub instances: Vec<AnyRef>,
    pub entities: Vec<Named>,
    /// The entities whose instances do not go for being unused.
    pub kept: Vec<Named>,
    /// The attributes whose references do not keep their targets.
    pub attachments: Vec<(Named, String)>,
    pub ownerships: Vec<Ownership>,
}

/// What the attribute `owned` of a `relationship` refers to goes with what its `owner` refers to.
#[derive(Debug, Clone)]
pub struct Ownership {
    pub relationship: Named,
    pub owner: String,
    pub owned: String,
}

impl Remover {
    pub fn preview(&self, population: &Population, roots: &[AnyRef]) -> Result<Removal, Error> {
        Ok(Removal::new(population, &self.decide(population, roots)?))
    }

    pub fn remove(&self, population: &mut Population, roots: &[AnyRef]) -> Result<Removal, Error> {
        let verdict = self.decide(population, roots)?;
        carry_out(population, &verdict)
    }

    /// Refuses a name or an instance that `population` does not have.
    pub(crate) fn check(&self, population: &Population) -> Result<(), Error> {
        Terms::new(self, population).map(drop)
    }

    /// Removes `roots`, which are in order and among `copies`, and what no others than those used.
    pub(crate) fn remove_copies(
        &self,
        population: &mut Population,
        roots: Vec<u32>,
        copies: &SlotSet,
    ) -> Result<Removal, Error> {
        let terms = Terms::new(self, population)?.confined_to(copies);
        let verdict = Verdict::reach(&terms, roots)?;
        carry_out(population, &verdict)
    }

    fn decide(&self, population: &Population, roots: &[AnyRef]) -> Result<Verdict, Error> {
        Verdict::reach(&Terms::new(self, population)?, stored_slots(population, roots)?)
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
