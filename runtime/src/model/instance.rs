//! An instance in a model, without a Rust type.

use std::fmt;

use express_schema_storage::population::{COMPUTED, State};
use express_schema_storage::schema::{EntityKey, Shape};
use express_schema_storage::{AnyRef, Error, ErrorKind, Value};
use express_schema_tables::AttributeId;

use super::{Model, Stored};
use crate::typed::Entity;

/// An instance of any entity, or of none that is known, read by name instead of by type.
#[derive(Clone, Copy)]
pub struct Instance<'m> {
    pub(crate) model: &'m Model,
    pub(crate) slot: u32,
}

impl<'m> Instance<'m> {
    /// The number after its `#` in a file. It is zero for an instance that a derivation
    /// constructed, and for a blank one.
    pub fn id(self) -> u64 {
        self.model.population.id(self.slot)
    }

    /// A reference to it.
    pub fn to_ref(self) -> AnyRef {
        self.model.population.reference(self.slot)
    }

    /// The name of its most specific entity, or of each if it is complex. There is none if the
    /// schema does not have the entity.
    pub fn entity_names(self) -> impl ExactSizeIterator<Item = &'m str> + Clone {
        let shape = self.shape();
        shape.leaves.iter().map(|&leaf| shape.unit.tables()[leaf].name.as_str())
    }

    /// Whether it is of the entity `T` or a subtype, damaged or not.
    pub fn is<T: Entity>(self) -> bool {
        self.shape().is_a(T::KEY)
    }

    /// Whether it is a record of a file that does not fit the schema, for another reason than a
    /// reference that leads nowhere.
    pub fn is_damaged(self) -> bool {
        self.model.population.state(self.slot) == State::Damaged
    }

    /// Whether neither it nor anything that it refers to, at any remove, has a fault.
    pub fn is_whole(self) -> bool {
        self.model.population.is_whole(self.slot)
    }

    /// Whether it only [stands in](Model#faulty-values) for the target of a reference that could
    /// not be read.
    pub fn is_blank(self) -> bool {
        self.model.population.state(self.slot) == State::Blank
    }

    /// The attributes that could not be read, by the names that [`attribute`](Self::attribute) and
    /// [`Model::set_attribute`] take. Their getters give `None`, a [stand-in](Model#faulty-values),
    /// or an aggregate that has lost a member.
    pub fn faults(self) -> impl ExactSizeIterator<Item = &'m str> + Clone + fmt::Debug {
        let faulty = self.model.population.faults(self.slot);
        let positions = 0..self.shape().columns.len();
        let positions = positions.filter(|&at| faulty.contains(&at) || self.lacks_variant(at));
        let names: Vec<&str> = positions.map(|at| self.shape().labels()[at].as_str()).collect();
        names.into_iter()
    }

    /// It as a `T`, if it is one. As with [`Model::all`], it must not lead to a reservation.
    pub fn downcast<T: Entity>(self) -> Option<Stored<'m, T>> {
        let is_typed = self.model.population.is_listed(self.slot) || self.is_blank();
        (is_typed && self.is::<T>()).then(|| Stored::new(self))
    }

    /// It as a `T`, even if it leads to a reservation.
    ///
    /// # Errors
    /// If it is not a `T`, is itself a reservation that has not been filled, or is blank.
    #[inline]
    pub fn readable<T: Entity>(self) -> Result<Stored<'m, T>, Error> {
        if self.model.population.state(self.slot).is_filled() && self.is::<T>() {
            return Ok(Stored::new(self));
        }
        Err(self.why_not(T::KEY))
    }

    #[cold]
    fn why_not(self, entity: EntityKey) -> Error {
        let population = &self.model.population;
        if !population.state(self.slot).is_filled() || self.shape().leaves.is_empty() {
            return population.unreadable(self.slot);
        }

        let message =
            format!("#{} is `{}`, not `{}`", self.id(), self.shape().name(), entity.name());
        Error::new(ErrorKind::WrongType, message)
    }

    /// The stored value of the explicit attribute `name`, in any case. If the instance has two of
    /// that name, write `entity.name`.
    pub fn attribute(self, name: &str) -> Option<Value<'m>> {
        let position = self.shape().position(self.shape().find(name)?)?;
        Some(self.model.population.value(self.slot, position))
    }

    /// The name and stored value of each explicit attribute, inherited ones first. The name is
    /// one that [`attribute`](Self::attribute) takes.
    pub fn attributes(self) -> impl Iterator<Item = (&'m str, Value<'m>)> {
        let labels = self.shape().labels().iter().enumerate();
        labels.map(move |(at, label)| (label.as_str(), self.model.population.value(self.slot, at)))
    }

    /// What a file had for a record whose values do not match its attributes one for one: its
    /// entity is unknown, their count is wrong or its syntax is broken. It is an aggregate of
    /// parts, each an entity's name around its values, or else [`Value::Verbatim`].
    pub fn as_written(self) -> Option<Value<'m>> {
        self.model.population.as_written(self.slot)
    }

    /// The instances that refer to this one, each once, in the order of insertion.
    pub fn referrers(self) -> impl Iterator<Item = Instance<'m>> {
        let mut last = None;
        let users = self.model.population.uses(self.slot).map(|user| user.slot);
        users
            .filter(move |&slot| last.replace(slot) != Some(slot))
            .map(move |slot| Instance { slot, ..self })
    }

    #[inline]
    pub(crate) fn shape(self) -> &'m Shape {
        self.model.population.shape(self.slot)
    }

    pub(crate) fn find(self, name: &str) -> Result<AttributeId, Error> {
        self.shape().require(name)
    }
}

impl From<Instance<'_>> for AnyRef {
    fn from(instance: Instance<'_>) -> Self {
        instance.to_ref()
    }
}

/// Whether they are the same instance of the same model.
impl PartialEq for Instance<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.model, other.model) && self.slot == other.slot
    }
}

impl Eq for Instance<'_> {}

/// Shows the id, the entity and the attributes, with references as ids.
impl fmt::Debug for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.slot < COMPUTED {
            write!(f, "#{} ", self.id())?;
        }
        let mut out = f.debug_struct(&self.shape().name());
        for (name, value) in
            self.attributes().chain(self.as_written().map(|value| ("as_written", value)))
        {
            out.field(name, &Shown(self.model, &value));
        }
        out.finish()
    }
}

struct Shown<'a>(&'a Model, &'a Value<'a>);

impl fmt::Debug for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.1 {
            Value::Unset => f.write_str("$"),
            Value::Derived => f.write_str("*"),
            Value::Integer(value) => value.fmt(f),
            Value::Real(value) => value.fmt(f),
            Value::String(text) | Value::Verbatim(text) => text.fmt(f),
            Value::Binary(bits) => bits.fmt(f),
            Value::Enumeration(item) => write!(f, ".{item}."),
            Value::Ref(target) => write!(f, "#{}", self.0.population.id(target.slot)),
            Value::Aggregate(items) => {
                f.debug_list().entries(items.iter().map(|item| Shown(self.0, item))).finish()
            }
            Value::Typed(name, value) => f.debug_tuple(name).field(&Shown(self.0, value)).finish(),
            logical => write!(f, "{logical}"),
        }
    }
}
