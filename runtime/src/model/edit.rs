//! The methods that change a model.

use std::sync::Arc;

use express_schema_storage::population::{Blanks, Population, State};
use express_schema_storage::schema::Shape;
use express_schema_storage::{AnyRef, Error, ErrorKind, Value};

use super::{Complex, Model};
use crate::base::Ref;
use crate::typed::{Context, Entity, Instantiable, Record, values_of};

impl Model {
    /// Adds an instance. Its id is one more than the highest that the model has had. A reference
    /// to a [blank](crate::Instance::is_blank) instance is stored as no value, so the new instance
    /// has that fault too.
    ///
    /// # Panics
    /// If it holds a reference from another model, or to an instance that has been removed.
    #[track_caller]
    pub fn insert<T: Instantiable>(&mut self, entity: T) -> Ref<T> {
        match self.add(&entity, T::KEY.shape(), Blanks::LeaveUnset) {
            Ok(reference) => reference,
            Err(error) => panic!("cannot insert the `{}`: {error}", T::KEY.name()),
        }
    }

    /// Adds an instance.
    ///
    /// # Errors
    /// If it holds a reference from another model, or to an instance that has been removed or is
    /// blank.
    pub fn try_insert<T: Instantiable>(&mut self, entity: T) -> Result<Ref<T>, Error> {
        self.add(&entity, T::KEY.shape(), Blanks::Refuse)
    }

    /// Adds one instance of several entities, as `ANDOR` and `AND` allow.
    ///
    /// # Errors
    /// As [`try_insert`](Self::try_insert), and if two parts give different values for an attribute
    /// that they share, or none gives a required one. Whether the schema allows the combination is
    /// for validation to say.
    pub fn insert_complex<T: Entity>(&mut self, complex: Complex<T>) -> Result<Ref<T>, Error> {
        let slot = self.population.attempt(&complex.units(), |population| {
            let (shape, values) = complex.merge(population)?;
            population.add(&Arc::new(shape), &values, Blanks::Refuse)
        })?;
        Ok(Ref::new(self.population.reference(slot)))
    }

    /// Makes a reference before its instance, so that instances can refer to each other in a
    /// cycle. Until it is [filled](Self::fill) it cannot be read, and what leads to it is left
    /// out of [`all`](Self::all).
    ///
    /// # Panics
    /// If the model is full.
    pub fn reserve<T: Instantiable>(&mut self) -> Ref<T> {
        match self.population.reserve(T::KEY.shape()) {
            Ok(slot) => Ref::new(self.population.reference(slot)),
            Err(error) => panic!("{error}"),
        }
    }

    /// Gives a [reserved](Self::reserve) instance its values.
    ///
    /// # Errors
    /// As [`try_insert`](Self::try_insert), and if `reference` is not a reservation of a `T`.
    pub fn fill<T: Instantiable>(&mut self, reference: Ref<T>, entity: T) -> Result<(), Error> {
        let slot = self.population.stored_slot(reference.into())?;
        if self.population.state(slot) != State::Reserved
            || !self.population.shape(slot).is_same_as(T::KEY.shape())
        {
            let message = format!(
                "#{} is not a reservation of `{}`",
                self.population.id(slot),
                T::KEY.name()
            );
            return Err(Error::new(ErrorKind::Conflict, message));
        }
        self.store(&entity, |population, values| population.set(slot, values))
    }

    /// Sets one explicit attribute by name, or by `entity.name` if the instance has two of that
    /// name. This can mend a record of a file that has a value of the wrong type.
    ///
    /// # Errors
    /// If there is no such instance or attribute, or the value does not fit.
    pub fn set_attribute<'v>(
        &mut self,
        reference: impl Into<AnyRef>,
        name: &str,
        value: impl Into<Value<'v>>,
    ) -> Result<(), Error> {
        let slot = self.population.stored_slot(reference.into())?;
        let position = self.population.shape(slot).position_named(name)?;
        self.population.set(slot, &[(position, value.into())])
    }

    /// Removes an instance.
    ///
    /// # Errors
    /// If another instance refers to it, or this model does not have it.
    pub fn remove(&mut self, reference: impl Into<AnyRef>) -> Result<(), Error> {
        self.remove_all([reference])
    }

    /// Removes several instances at once, which may refer to each other.
    ///
    /// # Errors
    /// If any other instance refers to one of them, or this model does not have one.
    pub fn remove_all(
        &mut self,
        references: impl IntoIterator<Item: Into<AnyRef>>,
    ) -> Result<(), Error> {
        let slots =
            references.into_iter().map(|reference| self.population.stored_slot(reference.into()));
        self.population.remove(&slots.collect::<Result<Vec<u32>, Error>>()?)
    }

    fn add<T>(
        &mut self,
        entity: &dyn Record,
        shape: &Arc<Shape>,
        blanks: Blanks,
    ) -> Result<Ref<T>, Error> {
        let slot =
            self.store(entity, |population, values| population.add(shape, values, blanks))?;
        Ok(Ref::new(self.population.reference(slot)))
    }

    /// Lets `store` have the values of `entity`. The model learns of an extension when it first
    /// takes one of its values.
    fn store<T>(
        &mut self,
        entity: &dyn Record,
        store: impl FnOnce(&mut Population, &[(usize, Value<'_>)]) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut context = Context::of(&self.population);
        let values = values_of(entity, &mut context);
        let extensions = context.extensions;
        self.population.attempt(&extensions, |population| store(population, &values))
    }
}
