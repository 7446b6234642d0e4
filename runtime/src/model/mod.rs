//! The typed face of a population.

mod by_name;
mod complex;
mod edit;
mod elements;
mod follow;
#[allow(missing_docs)]
pub mod getters;
mod instance;
#[allow(missing_docs)]
pub mod kinds;
mod stored;
mod update;
mod variants;

use std::fmt;

pub use complex::Complex;
pub use elements::{Element, Elements};
use express_schema_storage::population::{Population, is_blank};
use express_schema_storage::{AnyRef, Error};
pub use follow::{OptionalRef, Pointer};
pub use getters::{Attributes, InModel};
pub use instance::Instance;
pub use stored::Stored;

use crate::base::Ref;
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
/// # Faulty values
///
/// A model that was read from a file holds every record, and a fault costs only the value that it
/// is in. An optional value then reads as `None`, and a set or a bag leaves the member out. A
/// required value, or a member of a list or an array, reads as a stand-in:
///
/// | Type | Stand-in |
/// |---|---|
/// | `STRING`, `BINARY`, an aggregate | an empty one |
/// | `REAL`, `NUMBER`; `INTEGER` | NaN; zero |
/// | `BOOLEAN`; `LOGICAL` | false; unknown |
/// | an enumeration; a select | its first item; the stand-in of its first item |
/// | an entity | a reference to a [blank](Instance::is_blank) instance, which has no values |
///
/// [`Instance::faults`] names such attributes. A rule never sees a stand-in, and saving writes what
/// the file had.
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
        self.population.count()
    }

    /// Whether there are no instances.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// A copy that takes no room for what has been removed or changed. It has the same ids, in the
    /// same order. Its references are new, so find its instances with [`by_id`](Self::by_id).
    #[must_use]
    pub fn compacted(&self) -> Self {
        Self { population: self.population.compacted() }
    }

    /// The instance that `reference` points at, which may be a blank one.
    ///
    /// # Panics
    /// If it is of another model, removed, or not yet filled.
    #[inline]
    #[track_caller]
    pub fn get<T: Entity>(&self, reference: Ref<T>) -> Stored<'_, T> {
        let any = AnyRef::from(reference);
        if !self.population.holds(any, T::KEY) {
            self.check_unusual(reference);
        }
        Stored::new(Instance { model: self, slot: any.slot })
    }

    #[cold]
    #[track_caller]
    fn check_unusual<T: Entity>(&self, reference: Ref<T>) {
        match self.try_get(reference) {
            Err(error) if !is_blank(reference.into()) => {
                panic!("cannot get the `{}`: {error}", T::KEY.name())
            }
            _ => {}
        }
    }

    /// The instance that `reference` points at.
    ///
    /// # Errors
    /// If it is of another model, removed, not yet filled, or blank.
    pub fn try_get<T: Entity>(&self, reference: Ref<T>) -> Result<Stored<'_, T>, Error> {
        let slot = self.population.slot_of(reference.into())?;
        Instance { model: self, slot }.readable()
    }

    /// The same instance as a `T`, if it is one.
    pub fn downcast<T: Entity>(&self, reference: impl Into<AnyRef>) -> Option<Ref<T>> {
        Some(self.instance(reference)?.downcast()?.to_ref())
    }

    /// Every instance of `T` or its subtypes, in the order of insertion. While a
    /// [reservation](Self::reserve) is not filled, it and what leads to it are left out.
    pub fn all<T: Entity>(&self) -> impl DoubleEndedIterator<Item = Stored<'_, T>> + Clone {
        self.all_readable().filter(|stored| self.population.is_listed(stored.as_instance().slot))
    }

    /// As [`all`](Self::all), with the instances that lead to a reservation. Follow their
    /// references with [`try_get`](Self::try_get).
    pub fn all_readable<T: Entity>(
        &self,
    ) -> impl DoubleEndedIterator<Item = Stored<'_, T>> + Clone {
        let population = &self.population;
        let slots = population.slots_of(T::KEY).filter(|&slot| population.state(slot).is_filled());
        slots.map(|slot| Stored::new(Instance { model: self, slot }))
    }

    /// Every instance, damaged ones included, in the order of insertion.
    pub fn instances(&self) -> impl DoubleEndedIterator<Item = Instance<'_>> + Clone {
        self.population.slots().map(|slot| Instance { model: self, slot })
    }

    /// The instance that `reference` points at, if this model has it or it is blank.
    pub fn instance(&self, reference: impl Into<AnyRef>) -> Option<Instance<'_>> {
        let reference = reference.into();
        let is_here = self.population.present_slot(reference).is_ok() || is_blank(reference);
        is_here.then_some(Instance { model: self, slot: reference.slot })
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
