//! Removes instances together with what cannot stay without them, and what only they used.

mod cascade;
mod removal;
mod shrink;
mod sweep;

use std::fmt;

pub use removal::{Change, Removal};

use crate::Model;
use crate::base::AnyRef;
use crate::error::Error;
use crate::hash::HashSet;
use crate::population::{Population, Use};
use crate::schema::EntityKey;
use crate::typed::Entity;

impl Model {
    /// Removes `roots` and what goes with them, and says what it did:
    ///
    /// 1. They are taken out of the aggregates and optional attributes that hold them.
    /// 2. A referrer that cannot stand without them is removed in the same way: one that requires
    ///    them, or whose required aggregate would fall under its lower bound.
    /// 3. What only the removed instances used is removed, cycles included.
    ///
    /// Nothing that a survivor reaches is removed in the last step. But an instance that only a
    /// removed relationship mentioned does go, as do the walls of a removed storey.
    /// [`Remover`] can preview the removal, and protect instances from it.
    ///
    /// # Errors
    /// If this model does not have one of the roots.
    pub fn remove_deep(
        &mut self,
        roots: impl IntoIterator<Item: Into<AnyRef>>,
    ) -> Result<Removal, Error> {
        Remover::new().remove(self, roots)
    }
}

/// [`Model::remove_deep`] with a preview, and with instances that must stay.
///
/// ```
/// use express_schema::{Model, edit::Remover, express_schema};
///
/// express_schema!("Disposition_mim.exp");
/// use disposition_mim::*;
///
/// let mut model = Model::new();
/// let status = model.insert(ApprovalStatus { name: "accepted".into() });
/// let decision = model.insert(Disposition { status, level: "use as is".into() });
/// assert_eq!(Remover::new().preview(&model, [decision])?.unused, [1]);
///
/// Remover::new().protect_all::<ApprovalStatus>().remove(&mut model, [decision])?;
/// assert_eq!(model.len(), 1);
/// # Ok::<(), express_schema::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Remover {
    instances: Vec<AnyRef>,
    entities: Vec<EntityKey>,
}

/// The instances that must stay.
struct Protection<'a> {
    population: &'a Population,
    slots: HashSet<u32>,
    entities: &'a [EntityKey],
}

/// All that a removal will do. Each list is in the order of the model.
struct Verdict {
    roots: Vec<u32>,
    dependents: Vec<u32>,
    unused: Vec<u32>,
    /// The values of survivors that refer to a root or a dependent.
    changed: Vec<Use>,
}

impl Remover {
    /// One that protects nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps `instances`, and so all that they still refer to, even if nothing uses them any more.
    /// What is removed is still taken out of their aggregates and optional attributes.
    pub fn protect(mut self, instances: impl IntoIterator<Item: Into<AnyRef>>) -> Self {
        self.instances.extend(instances.into_iter().map(Into::into));
        self
    }

    /// [Protects](Self::protect) every instance of `T` or its subtypes that is not itself a root.
    pub fn protect_all<T: Entity>(mut self) -> Self {
        self.entities.push(T::KEY);
        self
    }

    /// What [`remove`](Self::remove) would do.
    ///
    /// # Errors
    /// As that.
    pub fn preview(
        &self,
        model: &Model,
        roots: impl IntoIterator<Item: Into<AnyRef>>,
    ) -> Result<Removal, Error> {
        let roots: Vec<AnyRef> = roots.into_iter().map(Into::into).collect();
        let verdict = self.decide(&model.population, &roots)?;
        Ok(Removal::new(&model.population, &verdict))
    }

    /// Removes `roots` as [`Model::remove_deep`] does.
    ///
    /// # Errors
    /// If `model` does not have a root or a protected instance, if a root was given to
    /// [`protect`](Self::protect), or if a protected instance cannot stand without what is removed.
    pub fn remove(
        &self,
        model: &mut Model,
        roots: impl IntoIterator<Item: Into<AnyRef>>,
    ) -> Result<Removal, Error> {
        let roots: Vec<AnyRef> = roots.into_iter().map(Into::into).collect();
        let verdict = self.decide(&model.population, &roots)?;
        carry_out(&mut model.population, &verdict)
    }

    fn decide(&self, population: &Population, roots: &[AnyRef]) -> Result<Verdict, Error> {
        let slots = stored_slots(population, &self.instances)?.into_iter().collect();
        let protection = Protection { population, slots, entities: &self.entities };
        let roots = stored_slots(population, roots)?;

        let doomed = cascade::doomed(population, &roots, &protection)?;
        let unused = sweep::unused(population, &doomed, &protection);

        let mut dependents: Vec<u32> = doomed.iter().copied().collect();
        dependents.retain(|slot| roots.binary_search(slot).is_err());
        dependents.sort_unstable();

        let survives = |slot: u32| !doomed.contains(&slot) && unused.binary_search(&slot).is_err();
        let users = doomed.iter().flat_map(|&slot| population.uses(slot)).copied();
        let mut changed: Vec<Use> = users.filter(|user| survives(user.slot)).collect();
        changed.sort_unstable();
        changed.dedup();

        Ok(Verdict { roots, dependents, unused, changed })
    }
}

impl Protection<'_> {
    fn covers(&self, slot: u32) -> bool {
        let shape = self.population.shape(slot);
        self.slots.contains(&slot) || self.entities.iter().any(|&entity| shape.is_a(entity))
    }
}

fn carry_out(population: &mut Population, verdict: &Verdict) -> Result<Removal, Error> {
    let mut slots = [&verdict.roots[..], &verdict.dependents].concat();
    let doomed: HashSet<u32> = slots.iter().copied().collect();
    let rewrite = shrink::without(population, &verdict.changed, &doomed);
    population.check_room(0, rewrite.arena.size())?;

    let removal = Removal::new(population, verdict);
    slots.extend(&verdict.unused);
    population.rewrite(&rewrite);
    population.discard(&slots);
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
            .finish()
    }
}
