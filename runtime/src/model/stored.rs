//! An instance in a model, with its Rust type.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use express_schema_storage::population::Blanks;
use express_schema_storage::schema::Shape;
use express_schema_storage::store::Arena;
use express_schema_storage::{AnyRef, Error, ErrorKind};
use express_schema_tables::Column;

use super::Instance;
use crate::base::{Ref, SupertypeOf};
use crate::typed::{Context, Entity, Fields, Held, Unread};

/// An instance of the entity `T`, or of a subtype, in a model. Its getters come from the generated
/// `As…` traits of `T` and its supertypes.
//
// An inherent method would hide a getter of the same name, so these five are reserved by the
// compiler's naming rule, and no other may ever be added. New ones go on `Instance`.
pub struct Stored<'m, T> {
    instance: Instance<'m>,
    entity: PhantomData<fn() -> T>,
}

impl<'m, T> Stored<'m, T> {
    /// `instance` must be a `T`.
    pub(super) fn new(instance: Instance<'m>) -> Self {
        Self { instance, entity: PhantomData }
    }

    /// A reference to it, which does not borrow the model and can be the key of a map.
    pub fn to_ref(self) -> Ref<T> {
        Ref::new(self.instance.to_ref())
    }

    /// It without its type, for its id, its referrers, and attributes by name.
    pub fn as_instance(self) -> Instance<'m> {
        self.instance
    }

    /// It as one of its supertypes.
    pub fn upcast<U: SupertypeOf<T>>(self) -> Stored<'m, U> {
        Stored::new(self.instance)
    }

    /// It as a `U`, if it is one: a subtype, or another part of a complex instance.
    pub fn downcast<U: Entity>(self) -> Option<Stored<'m, U>> {
        self.instance.is::<U>().then(|| Stored::new(self.instance))
    }
}

impl<T: Entity> Stored<'_, T> {
    /// A copy of the attributes that `T` has.
    ///
    /// # Errors
    /// If one of them could be had only as a [stand-in](crate::Model#faulty-values), or the
    /// instance is of a subtype that derives one of them, and that gives no value.
    pub fn to_entity(self) -> Result<T, Error> {
        let (entity, stand_ins) = copy::<T>(self.instance, None)?;
        let Some(&index) = stand_ins.first() else { return Ok(entity) };

        let own = T::KEY.shape();
        let (_, column) = own.fields().nth(index).expect("a struct has a field for each attribute");
        let name = own.qualified_name(column.attribute);
        let message = format!("`{name}` of #{} could not be read", self.instance.id());
        Err(Error::new(ErrorKind::Damaged, message))
    }
}

/// The attributes of `instance` that `T` has, and the indexes of the fields that hold stand-ins.
pub(super) fn copy<T: Entity>(
    instance: Instance<'_>,
    unread: Option<&Unread>,
) -> Result<(T, Vec<usize>), Error> {
    let values = held_values(instance, T::KEY.shape_in(instance.shape().unit), unread)?;
    let fields = Fields::reading(&values);
    let entity = T::__build(&fields);
    Ok((entity, fields.into_stand_ins()))
}

/// The value of `instance` for each field of a struct of the shape `own`.
fn held_values<'m>(
    instance: Instance<'m>,
    own: &Shape,
    unread: Option<&'m Unread>,
) -> Result<Vec<Held<'m>>, Error> {
    let population = &instance.model.population;
    let held = |(position, column): (usize, &Column)| {
        if let Some((cell, mut reading)) = instance.cell(column.attribute) {
            reading.unread = unread;
            return Ok(Held::Cell(cell, reading));
        }

        let value = instance.computed(column.attribute)?;
        population.check(own, position, &value, Blanks::Refuse, &mut Arena::default())?;
        Ok(Held::Computed(value, Context::of(population)))
    };
    own.fields().map(held).collect()
}

impl<T> Clone for Stored<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Stored<'_, T> {}

/// Whether they are the same instance of the same model.
impl<T> PartialEq for Stored<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        self.instance == other.instance
    }
}

impl<T> Eq for Stored<'_, T> {}

impl<T> Hash for Stored<'_, T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.instance.hash(state);
    }
}

// The address of the model is left out, so that a hash is the same in every run.
impl Hash for Instance<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.slot.hash(state);
    }
}

impl<T> fmt::Debug for Stored<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.instance.fmt(f)
    }
}

// rustc would offer this to one who needs `upcast`.
#[diagnostic::do_not_recommend]
impl<T> From<Stored<'_, T>> for Ref<T> {
    fn from(stored: Stored<'_, T>) -> Self {
        stored.to_ref()
    }
}

impl<T> From<Stored<'_, T>> for AnyRef {
    fn from(stored: Stored<'_, T>) -> Self {
        stored.instance.to_ref()
    }
}

impl<'m, T> From<Stored<'m, T>> for Instance<'m> {
    fn from(stored: Stored<'m, T>) -> Self {
        stored.instance
    }
}
