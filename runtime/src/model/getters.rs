//! The bodies of the generated getters. Each takes an attribute by the packed number of its first
//! declaration, and is generic only as far as it must be.

use std::any::Any;
use std::borrow::Cow;

use express_schema_storage::store::Cell;
use express_schema_storage::{Error, Value};
use express_schema_tables::{AttributeId, Column};

use super::{Instance, Stored};
use crate::typed::{AnyField, Context, Entity, Field, Reading, Record, stand_in, stored_value};

const CHECKED: &str = "the value has been checked against its attribute";
const TEXT_STAND_IN: &str = "";

/// Something whose attributes can be read: an entity's struct, or a [`Stored`] instance. It is the
/// supertrait of the generated `As…` traits.
pub trait Attributes {
    #[doc(hidden)]
    fn __source(&self) -> Source<'_>;
}

/// An instance in a model, which inverse and derived attributes need. Add this bound beside an
/// `As…` trait to call their getters.
#[diagnostic::on_unimplemented(
    message = "inverse and derived attributes need a model, and `{Self}` is not in one",
    note = "insert it and call this on `model.get(reference)`; in generic code, add the bound `express_schema::InModel`"
)]
pub trait InModel: Attributes + Sized {
    #[doc(hidden)]
    fn __instance(&self) -> Instance<'_>;
}

#[derive(Clone, Copy)]
pub enum Source<'a> {
    Struct(&'a dyn Record),
    Stored(Instance<'a>),
}

impl<T: Entity> Attributes for T {
    fn __source(&self) -> Source<'_> {
        Source::Struct(self)
    }
}

impl<T> Attributes for Stored<'_, T> {
    fn __source(&self) -> Source<'_> {
        Source::Stored(self.as_instance())
    }
}

impl<T> InModel for Stored<'_, T> {
    fn __instance(&self) -> Instance<'_> {
        self.as_instance()
    }
}

impl<'m> Instance<'m> {
    /// The cell of an explicit attribute with the means to read it, unless its value is computed.
    #[inline]
    pub(super) fn cell(self, attribute: AttributeId) -> Option<(Cell, Reading<'m>)> {
        let population = &self.model.population;
        let cell = population.cell(self.slot, attribute)?;
        Some((cell, Reading::new(population, self.slot, attribute)))
    }

    /// The value of an explicit attribute that a subtype derives, or of an instance that a
    /// derivation constructed.
    pub(super) fn computed(self, attribute: AttributeId) -> Result<Value<'m>, Error> {
        let population = &self.model.population;
        let position = self.shape().position(attribute).expect(CHECKED);

        match self.shape().columns[position].derived_by {
            None => Ok(population.value(self.slot, position)),
            #[cfg(feature = "rules")]
            Some(_) => express_schema_rules::derive(population, self.slot, attribute),
            #[cfg(not(feature = "rules"))]
            Some(derivation) => {
                let name = self.shape().qualified_name(derivation);
                let message = format!("`{name}` is derived, which needs the feature `rules`");
                Err(Error::new(express_schema_storage::ErrorKind::Unevaluated, message))
            }
        }
    }
}

impl<'a> Source<'a> {
    fn attribute(self, number: u64) -> AttributeId {
        match self {
            Self::Stored(instance) => instance.shape().attribute(number),
            Self::Struct(record) => record.shape().attribute(number),
        }
    }

    /// The field for `attribute`, unless the struct's entity derives it.
    fn field(
        record: &'a dyn Record,
        attribute: AttributeId,
    ) -> Option<(&'a dyn AnyField, &'static Column)> {
        let mut fields = record.shape().fields().map(|(_, column)| column).enumerate();
        let (index, column) = fields.find(|(_, column)| column.attribute == attribute)?;
        Some((record.field(index), column))
    }

    /// The value where there is no cell to read. `None` if it is derived and gives no value.
    fn value(self, attribute: AttributeId) -> Option<(Value<'a>, Context<'a>)> {
        match self {
            Self::Stored(instance) => {
                let value = instance.computed(attribute).ok()?;
                Some((value, Context::of(&instance.model.population)))
            }
            Self::Struct(record) => {
                let (field, slot) = Self::field(record, attribute)?;
                let mut context = Context::default();
                let value = stored_value(field, record.shape(), slot, &mut context);
                Some((value, context))
            }
        }
    }

    /// The quick way, for a stored value of a sound instance.
    #[inline(always)]
    fn sound_cell(self, number: u64) -> Option<(Cell, Reading<'a>)> {
        let Self::Stored(Instance { model, slot }) = self else { return None };
        Some((model.population.sound_cell(slot, number)?, Reading::sound(&model.population)))
    }

    fn cell(self, attribute: AttributeId) -> Option<(Cell, Reading<'a>)> {
        let Self::Stored(instance) = self else { return None };
        instance.cell(attribute)
    }

    #[inline]
    fn text(self, number: u64) -> Option<&'a str> {
        match self.sound_cell(number) {
            Some((cell, reading)) => reading.text(cell),
            None => self.any_text(number),
        }
    }

    fn any_text(self, number: u64) -> Option<&'a str> {
        let attribute = self.attribute(number);
        match self.cell(attribute) {
            Some((cell, reading)) => reading.text(cell),
            None => self.unstored_text(attribute),
        }
    }

    /// The value wherever it is. `None` if there is none, or it is faulty.
    #[cold]
    #[inline(never)]
    fn any<F: Field>(self, number: u64) -> Option<F> {
        let attribute = self.attribute(number);
        match self.cell(attribute) {
            Some((Cell::UNSET, _)) => None,
            Some((cell, reading)) => F::read(cell, &reading),
            None => self.unstored(attribute),
        }
    }

    fn unstored_text(self, attribute: AttributeId) -> Option<&'a str> {
        let (mut value, _) = self.value(attribute)?;
        while let Value::Typed(_, inner) = value {
            value = *inner;
        }
        if let Value::String(Cow::Borrowed(text)) = value { Some(text) } else { None }
    }

    fn unstored<F: Field>(self, attribute: AttributeId) -> Option<F> {
        // A struct may hold either of two variants for one value, and should give back its own.
        if let Self::Struct(record) = self {
            let field: &dyn Any = Self::field(record, attribute)?.0;
            if let Some(same) = field.downcast_ref::<F>() {
                return Some(same.clone());
            }
            if let Some(same) = field.downcast_ref::<Option<F>>() {
                return same.clone();
            }
        }

        let (value, context) = self.value(attribute)?;
        Option::<F>::decode(&value, &context)?
    }
}

#[inline(always)]
#[doc(hidden)]
pub fn required<F: Field>(of: &(impl Attributes + ?Sized), number: u64) -> F {
    optional(of, number).unwrap_or_else(stand_in)
}

#[inline(always)]
pub fn optional<F: Field>(of: &(impl Attributes + ?Sized), number: u64) -> Option<F> {
    let source = of.__source();
    match source.sound_cell(number) {
        Some((Cell::UNSET, _)) => None,
        Some((cell, reading)) => F::read(cell, &reading),
        None => source.any(number),
    }
}

#[inline]
pub fn required_text(of: &(impl Attributes + ?Sized), number: u64) -> &str {
    optional_text(of, number).unwrap_or(TEXT_STAND_IN)
}

#[inline]
pub fn optional_text(of: &(impl Attributes + ?Sized), number: u64) -> Option<&str> {
    of.__source().text(number)
}

/// A [`Stored`] of any entity. rustc checks this bound faster than `Into<Instance>`.
pub trait Handle<'m>: Sized {
    fn __into_instance(self) -> Instance<'m>;
}

impl<'m, T> Handle<'m> for Stored<'m, T> {
    #[inline]
    fn __into_instance(self) -> Instance<'m> {
        self.as_instance()
    }
}

/// As [`required_text`], borrowed from the model and not from the handle.
#[inline]
pub fn required_stored_text<'m>(of: impl Handle<'m>, number: u64) -> &'m str {
    optional_stored_text(of, number).unwrap_or(TEXT_STAND_IN)
}

#[inline]
pub fn optional_stored_text<'m>(of: impl Handle<'m>, number: u64) -> Option<&'m str> {
    Source::Stored(of.__into_instance()).text(number)
}

/// An inverse attribute that is a set or a bag. `number` need not be of its first declaration.
pub fn inverse<F: Field>(of: &impl InModel, number: u64) -> F {
    let users = inverse_users(of.__instance(), number).collect();
    F::decode(&Value::Aggregate(users), &Context::default()).expect(CHECKED)
}

/// An inverse attribute that is one instance, if exactly one refers here.
pub fn single_inverse<F: Field>(of: &impl InModel, number: u64) -> Option<F> {
    let mut users = inverse_users(of.__instance(), number);
    let user = users.next()?;
    if users.next().is_some() {
        return None;
    }
    F::decode(&user, &Context::default())
}

fn inverse_users(instance: Instance<'_>, number: u64) -> impl Iterator<Item = Value<'_>> {
    let declaration = instance.shape().attribute(number);
    let population = &instance.model.population;
    population
        .inverse_users(instance.slot, declaration)
        .filter(|&user| population.is_listed(user))
        .map(|user| Value::Ref(population.reference(user)))
}
