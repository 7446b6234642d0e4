//! The methods that change a model.

use std::sync::Arc;

use super::{Complex, Model};
use crate::base::{AnyRef, Ref, Value};
use crate::error::{Error, ErrorKind};
use crate::population::State;
use crate::schema::{Shape, Unit};
use crate::typed::{Context, Entity, Instantiable, Record, values_of};

type Values<'a> = Vec<(usize, Value<'a>)>;

impl Model {
    /// Adds an instance. Its id is one more than the highest that the model has had.
    ///
    /// # Panics
    /// Where [`try_insert`](Self::try_insert) returns an error.
    #[track_caller]
    pub fn insert<T: Instantiable>(&mut self, entity: T) -> Ref<T> {
        match self.try_insert(entity) {
            Ok(reference) => reference,
            Err(error) => panic!("cannot insert the `{}`: {error}", T::KEY.name()),
        }
    }

    /// Adds an instance.
    ///
    /// # Errors
    /// If it holds a reference from another model, or to an instance that has been removed.
    pub fn try_insert<T: Instantiable>(&mut self, entity: T) -> Result<Ref<T>, Error> {
        let values = self.encode(&entity);
        self.add(T::KEY.shape(), Some(&values))
    }

    /// Adds one instance of several entities, as `ANDOR` and `AND` allow.
    ///
    /// # Errors
    /// As [`try_insert`](Self::try_insert), and if two parts give different values for an attribute
    /// that they share, or none gives a required one. Whether the schema allows the combination is
    /// for validation to say.
    pub fn insert_complex<T: Entity>(&mut self, complex: Complex<T>) -> Result<Ref<T>, Error> {
        self.register(&complex.extensions);
        let (shape, values) = complex.merge()?;
        self.add(&Arc::new(shape), Some(&values))
    }

    /// Makes a reference before its instance, so that instances can refer to each other in a
    /// cycle. Until it is [filled](Self::fill) it cannot be read, and what leads to it is not
    /// [whole](crate::Instance::is_whole).
    ///
    /// # Panics
    /// If the model is full.
    pub fn reserve<T: Instantiable>(&mut self) -> Ref<T> {
        self.add(T::KEY.shape(), None).unwrap_or_else(|error| panic!("{error}"))
    }

    /// Gives a [reserved](Self::reserve) instance its values.
    ///
    /// # Errors
    /// As [`try_insert`](Self::try_insert), and if `reference` is not a reservation of a `T`.
    pub fn fill<T: Instantiable>(&mut self, reference: Ref<T>, entity: T) -> Result<(), Error> {
        let slot = self.population.stored_slot(reference.into())?;
        if self.population.state(slot) != State::Reserved
            || self.population.shape(slot).leaves != [T::KEY.id]
        {
            let message = format!(
                "#{} is not a reservation of `{}`",
                self.population.id(slot),
                T::KEY.name()
            );
            return Err(Error::new(ErrorKind::Conflict, message));
        }
        let values = self.encode(&entity);
        self.population.set(slot, &values)
    }

    /// Changes attributes: `change` is given the instance as a struct, and the fields that it
    /// alters are stored. An instance of a subtype keeps its entity and its other attributes.
    /// What `change` returns is passed on; an `Err` there does not undo its changes.
    ///
    /// # Errors
    /// As [`try_get`](Self::try_get) and [`try_insert`](Self::try_insert), and if a subtype has
    /// made a changed attribute derived, or narrowed it so that the new value does not fit.
    pub fn update<T: Entity, R>(
        &mut self,
        reference: Ref<T>,
        change: impl FnOnce(&mut T) -> R,
    ) -> Result<R, Error> {
        let (stored, slot) =
            (self.try_get(reference)?, self.population.stored_slot(reference.into())?);
        let (before, mut after) = (stored.to_entity()?, stored.to_entity()?);
        let result = change(&mut after);
        self.store_changes(slot, &before, &after).map(|()| result)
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
        let shape = self.population.shape(slot);
        let attribute = super::Instance { model: self, slot }.find(name)?;
        let position = shape.position(attribute);
        let position = position.ok_or_else(|| {
            Error::new(ErrorKind::ReadOnly, format!("`{name}` is not an explicit attribute"))
        })?;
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
        shape: &Arc<Shape>,
        values: Option<&[(usize, Value<'_>)]>,
    ) -> Result<Ref<T>, Error> {
        let slot = self.population.add(shape, values)?;
        Ok(Ref::new(self.population.reference(slot)))
    }

    /// The model learns of an extension when it is first given one of its values.
    fn encode<'a>(&mut self, entity: &'a dyn Record) -> Values<'a> {
        let mut context = Context::of(&self.population);
        let values = values_of(entity, &mut context);
        let extensions = context.extensions;
        self.register(&extensions);
        values
    }

    fn register(&mut self, extensions: &[&'static Unit]) {
        extensions.iter().for_each(|unit| self.population.register(unit));
    }

    fn store_changes(
        &mut self,
        slot: u32,
        before: &dyn Record,
        after: &dyn Record,
    ) -> Result<(), Error> {
        let (old, new) = (self.encode(before), self.encode(after));
        let (own, actual) = (after.shape(), self.population.shape(slot));
        let changed = new.into_iter().zip(old).filter(|(new, old)| !new.1.is_identical(&old.1));
        let changes: Values<'_> = changed
            .filter_map(|((at, value), _)| Some((actual.position(own.slots[at].attribute)?, value)))
            .collect();
        self.population.set(slot, &changes)
    }
}
