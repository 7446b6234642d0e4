//! The methods that change a model.

use std::sync::Arc;

use super::stored::copy;
use super::{Complex, Model};
use crate::base::{AnyRef, Ref, Value};
use crate::error::{Error, ErrorKind};
use crate::population::{Blanks, State};
use crate::schema::{Shape, Unit};
use crate::typed::{Context, Entity, Instantiable, Record, values_of};

type Values<'a> = Vec<(usize, Value<'a>)>;

impl Model {
    /// Adds an instance. Its id is one more than the highest that the model has had. A reference
    /// to a [blank](crate::Instance::is_blank) instance is stored as no value, so the new instance
    /// has that fault too.
    ///
    /// # Panics
    /// If it holds a reference from another model, or to an instance that has been removed.
    #[track_caller]
    pub fn insert<T: Instantiable>(&mut self, entity: T) -> Ref<T> {
        let values = self.encode(&entity);
        match self.add(T::KEY.shape(), &values, Blanks::LeaveUnset) {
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
        let values = self.encode(&entity);
        self.add(T::KEY.shape(), &values, Blanks::Refuse)
    }

    /// Adds one instance of several entities, as `ANDOR` and `AND` allow.
    ///
    /// # Errors
    /// As [`try_insert`](Self::try_insert), and if two parts give different values for an attribute
    /// that they share, or none gives a required one. Whether the schema allows the combination is
    /// for validation to say.
    pub fn insert_complex<T: Entity>(&mut self, complex: Complex<T>) -> Result<Ref<T>, Error> {
        self.register(&complex.extensions);
        let (shape, values) = complex.merge(&mut self.population)?;
        self.add(&Arc::new(shape), &values, Blanks::Refuse)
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
        let values = self.encode(&entity);
        self.population.set(slot, &values)
    }

    /// Changes attributes: `change` is given the instance as a struct, and the fields that it
    /// alters are stored. An instance of a subtype keeps its entity and its other attributes.
    /// What `change` returns is passed on; an `Err` there does not undo its changes.
    ///
    /// A field that could not be read holds a [stand-in](Self#faulty-values), and the fault stays
    /// as it is unless the field is altered. To store the very value that stands in, such as empty
    /// text, use [`set_attribute`](Self::set_attribute).
    ///
    /// # Errors
    /// As [`try_get`](Self::try_get) and [`try_insert`](Self::try_insert), and if a subtype has
    /// made a changed attribute derived, or narrowed it so that the new value does not fit, or
    /// a changed list still holds a stand-in.
    pub fn update<T: Entity, R>(
        &mut self,
        reference: Ref<T>,
        change: impl FnOnce(&mut T) -> R,
    ) -> Result<R, Error> {
        let instance = self.try_get(reference)?.as_instance();
        let slot = self.population.stored_slot(reference.into())?;
        let (before, stand_ins) = copy::<T>(instance)?;
        let (mut after, _) = copy::<T>(instance)?;

        let result = change(&mut after);
        self.store_changes(slot, &before, &after, &stand_ins)?;
        Ok(result)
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
        shape: &Arc<Shape>,
        values: &[(usize, Value<'_>)],
        blanks: Blanks,
    ) -> Result<Ref<T>, Error> {
        let slot = self.population.add(shape, values, blanks)?;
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

    /// `stand_ins` are the indexes of the fields of `before` that hold one.
    fn store_changes(
        &mut self,
        slot: u32,
        before: &dyn Record,
        after: &dyn Record,
        stand_ins: &[usize],
    ) -> Result<(), Error> {
        let old_values = self.encode(before);
        let new_values = self.encode(after);
        let own = after.shape();
        let shape = self.population.shape(slot);

        let mut changes: Values<'_> = Vec::new();
        for (index, ((at, new), (_, old))) in new_values.into_iter().zip(old_values).enumerate() {
            let attribute = shape.unit.attribute_from(own.unit, own.columns[at].attribute);
            let position = attribute.and_then(|attribute| shape.position(attribute));
            let position = position.expect("a subtype has every attribute");
            if new.is_identical(&old) {
                continue;
            }

            if stand_ins.contains(&index)
                && keeps_stand_in(&self.population.value(slot, position), &old, &new)
            {
                let name = shape.qualified_name(shape.columns[position].attribute);
                let message = format!("`{name}` still holds a stand-in for what could not be read");
                return Err(Error::new(ErrorKind::Damaged, message));
            }
            changes.push((position, new));
        }
        self.population.set(slot, &changes)
    }
}

/// Whether `new` holds a member that reading put into the list `read` in place of one of `stored`.
fn keeps_stand_in(stored: &Value<'_>, read: &Value<'_>, new: &Value<'_>) -> bool {
    let Value::Aggregate(stored) = stored.untyped() else { return false };
    let Value::Aggregate(read) = read.untyped() else { return false };

    stored.iter().zip(read).any(|(stored, read)| match (stored.untyped(), read.untyped()) {
        (Value::Aggregate(_), Value::Aggregate(_)) => keeps_stand_in(stored, read, new),
        (stored, read) => !stored.is_identical(read) && has_member(new, read),
    })
}

fn has_member(value: &Value<'_>, wanted: &Value<'_>) -> bool {
    let Value::Aggregate(members) = value.untyped() else { return false };
    members.iter().any(|it| it.untyped().is_identical(wanted) || has_member(it, wanted))
}
