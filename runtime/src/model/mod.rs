//! The typed face of a population.

mod complex;
mod edit;
#[allow(missing_docs)]
pub mod getters;
mod instance;
mod stored;

use std::fmt;

pub use complex::Complex;
pub use getters::{Attributes, InModel};
pub use instance::Instance;
pub use stored::Stored;

use crate::base::{AnyRef, Ref};
use crate::error::Error;
use crate::population::Population;
use crate::typed::Entity;

/// A set of entity instances, from any number of schemas.
///
/// ```
/// use express_schema::{Model, Ref, express_schema};
///
/// express_schema!("Disposition_mim.exp");
/// use disposition_mim::*;
///
/// let mut model = Model::new();
/// let status = model.insert(ApprovalStatus { name: "accepted".into() });
/// let stored = model.insert(Disposition { status, level: "use as is".into() });
/// model.update(stored, |disposition| disposition.level = "rework".into())?;
///
/// let approval: Ref<Approval> = stored.upcast();
/// assert_eq!(model.get(approval).level(), "rework");
/// assert_eq!(model.all::<Approval>().count(), 1);
/// assert!(model.remove(status).is_err());
/// # Ok::<(), express_schema::Error>(())
/// ```
///
/// Two models are equal if they have the same ids, of the same entities, with the same values.
///
/// # Damaged records
///
/// A model that was read from a file holds every record, even one that does not fit the schema.
/// Getters cannot fail, so [`all`](Self::all), [`Instance::downcast`] and inverse attributes give
/// only *whole* instances: those from which no chain of references leads to such a record. To see
/// the others, use [`all_readable`](Self::all_readable) with [`try_get`](Self::try_get), or
/// [`instances`](Self::instances).
#[derive(Clone, Default, PartialEq)]
pub struct Model {
    pub(crate) population: Population,
}

impl Model {
    /// An empty model.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of instances, damaged ones included.
    pub fn len(&self) -> usize {
        self.population.count
    }

    /// Whether there are no instances.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The instance that `reference` points at.
    ///
    /// # Panics
    /// Where [`try_get`](Self::try_get) returns an error.
    #[track_caller]
    pub fn get<T: Entity>(&self, reference: Ref<T>) -> Stored<'_, T> {
        match self.try_get(reference) {
            Ok(stored) => stored,
            Err(error) => panic!("cannot get the `{}`: {error}", T::KEY.name()),
        }
    }

    /// The instance that `reference` points at.
    ///
    /// # Errors
    /// If it is of another model, removed, not yet filled, or a damaged record of a file.
    pub fn try_get<T: Entity>(&self, reference: Ref<T>) -> Result<Stored<'_, T>, Error> {
        Instance { model: self, slot: self.population.slot_of(reference.into())? }.readable()
    }

    /// The same instance as a `T`, if it is one.
    pub fn downcast<T: Entity>(&self, reference: impl Into<AnyRef>) -> Option<Ref<T>> {
        Some(self.instance(reference)?.downcast()?.to_ref())
    }

    /// Every whole instance of `T` or its subtypes, in the order of insertion.
    pub fn all<T: Entity>(&self) -> impl DoubleEndedIterator<Item = Stored<'_, T>> + Clone {
        self.all_readable().filter(|stored| stored.as_instance().is_whole())
    }

    /// As [`all`](Self::all), with the instances that refer to a damaged record. Follow their
    /// references with [`try_get`](Self::try_get).
    pub fn all_readable<T: Entity>(
        &self,
    ) -> impl DoubleEndedIterator<Item = Stored<'_, T>> + Clone {
        let Population { shapes, records, states, .. } = &self.population;
        let is_wanted: Vec<bool> = shapes.iter().map(|shape| shape.is_a(T::KEY)).collect();
        let slots = (0..records.len()).filter(move |&slot| {
            is_wanted[records[slot].shape as usize] && states[slot].is_readable()
        });
        slots.map(|slot| Stored::new(Instance { model: self, slot: slot as u32 }))
    }

    /// Every instance, damaged ones included, in the order of insertion.
    pub fn instances(&self) -> impl DoubleEndedIterator<Item = Instance<'_>> + Clone {
        self.population.slots().map(|slot| Instance { model: self, slot })
    }

    /// The instance that `reference` points at, if this model has it.
    pub fn instance(&self, reference: impl Into<AnyRef>) -> Option<Instance<'_>> {
        Some(Instance { model: self, slot: self.population.present_slot(reference.into()).ok()? })
    }

    /// The instance that a file calls `#id`.
    pub fn by_id(&self, id: u64) -> Option<Instance<'_>> {
        Some(Instance { model: self, slot: self.population.slot_with_id(id)? })
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.instances()).finish()
    }
}
