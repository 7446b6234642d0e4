//! How applications add to a select or an enumeration.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use express_schema_storage::Value;
use express_schema_storage::schema::{Builder, Form, TypeKey};
use express_schema_storage::store::Cell;
use express_schema_tables::Type;

use super::{Choice, Context, Enclosing, Field, Reading};

/// A value that a [`derive(ExtendSelect)`](derive@crate::ExtendSelect) enum added to the select `S`.
///
/// To get at it, convert the select to that enum with `try_from`.
pub struct Extension<S> {
    value: Value<'static>,
    context: Context<'static>,
    select: PhantomData<fn() -> S>,
}

/// An item that a [`derive(ExtendEnumeration)`](derive@crate::ExtendEnumeration) enum added to the
/// enumeration `E`.
///
/// To get at it, convert the enumeration to that enum with `try_from`.
pub struct ExtensionItem<E> {
    extension: TypeKey,
    index: u32,
    enumeration: PhantomData<fn() -> E>,
}

/// A select or enumeration that a derive can be based on. It is implemented for every `By`; naming
/// a local type there is what lets another crate's coherence check see the associated types.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an EXTENSIBLE select or enumeration",
    label = "this cannot be extended",
    note = "only a type declared with EXTENSIBLE, or an enum that extends one, can follow `based_on`"
)]
#[doc(hidden)]
pub trait Extensible<By>: Choice {
    /// What it admits.
    type Kind;
    /// Itself if a schema declares it, or else the type of a schema that it extends.
    type Declared: Choice;
    /// The furthest base of `Declared`, or [`NoRoot`] if that has none.
    type Root: Field;
    /// The items of an enumeration.
    const ITEMS: &'static [&'static str] = &[];
}

/// Stands in for a base that is not there. It has no values.
#[derive(Debug, Clone, PartialEq)]
pub enum NoRoot {}

/// Says that every value of this extensible type is one of `S` too.
#[doc(hidden)]
pub trait Within<S> {}

impl<S> Extension<S> {
    /// The value, for code that does not know the enum.
    pub fn value(&self) -> &Value<'static> {
        &self.value
    }
}

impl<S: Choice> Field for Extension<S> {
    fn encode(&self, context: &mut Context<'_>) -> Value<'_> {
        self.context.extensions.iter().for_each(|unit| context.note_extension(unit));
        self.context.shapes.iter().for_each(|(&target, shape)| context.note_shape(target, shape));
        self.value.clone()
    }

    fn decode(value: &Value<'_>, outer: &Context<'_>) -> Option<Self> {
        let mut context = Context::default();
        outer.units().iter().for_each(|unit| context.note_extension(unit));
        value.for_each_ref(&mut |target| {
            context.shapes.extend(outer.shape(target).map(|shape| (target, shape.clone())))
        });
        Some(Self { value: value.clone().into_owned(), context, select: PhantomData })
    }

    fn read(cell: Cell, reading: &Reading<'_>) -> Option<Self> {
        reading.through_value(cell, &Form::Select(S::KEY))
    }

    fn stand_in(_: Option<&Enclosing<'_>>) -> Option<Self> {
        Some(Self { value: Value::Unset, context: Context::default(), select: PhantomData })
    }

    fn describe(_: &mut Builder) -> Type {
        Type::Generic
    }
}

impl<S> Clone for Extension<S> {
    fn clone(&self) -> Self {
        Self { value: self.value.clone(), context: self.context.clone(), select: PhantomData }
    }
}

impl<S> PartialEq for Extension<S> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl<S> fmt::Debug for Extension<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.value {
            Value::Ref(target) => target.fmt(f),
            value => value.fmt(f),
        }
    }
}

impl<E> ExtensionItem<E> {
    /// The item's EXPRESS name, as it was declared. It is empty for a stand-in.
    pub fn name(self) -> &'static str {
        self.extension.items().get(self.index as usize).map_or("", String::as_str)
    }
}

impl<E: Choice> Field for ExtensionItem<E> {
    fn encode(&self, context: &mut Context<'_>) -> Value<'_> {
        context.note_extension(self.extension.unit);
        Value::Enumeration(self.name().to_ascii_uppercase().into())
    }

    fn decode(value: &Value<'_>, context: &Context<'_>) -> Option<Self> {
        let Value::Enumeration(name) = value.untyped() else { return None };
        let (extension, index) = E::KEY.enumeration_item(name, context.units())?;
        Some(Self { extension, index, enumeration: PhantomData })
    }

    fn read(cell: Cell, reading: &Reading<'_>) -> Option<Self> {
        reading.through_value(cell, &Form::Enumeration(E::KEY))
    }

    fn stand_in(_: Option<&Enclosing<'_>>) -> Option<Self> {
        Some(Self { extension: E::KEY, index: u32::MAX, enumeration: PhantomData })
    }

    fn describe(_: &mut Builder) -> Type {
        Type::Generic
    }
}

impl<E> Clone for ExtensionItem<E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E> Copy for ExtensionItem<E> {}

impl<E> PartialEq for ExtensionItem<E> {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl<E> Eq for ExtensionItem<E> {}

impl<E> PartialOrd for ExtensionItem<E> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// By name, since the extensions of one enumeration have no order among themselves.
impl<E> Ord for ExtensionItem<E> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.name().cmp(other.name())
    }
}

impl<E> Hash for ExtensionItem<E> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name().hash(state);
    }
}

impl<E> fmt::Debug for ExtensionItem<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl Field for NoRoot {
    fn encode(&self, _: &mut Context<'_>) -> Value<'_> {
        match *self {}
    }

    fn decode(_: &Value<'_>, _: &Context<'_>) -> Option<Self> {
        None
    }

    fn read(_: Cell, _: &Reading<'_>) -> Option<Self> {
        None
    }

    fn stand_in(_: Option<&Enclosing<'_>>) -> Option<Self> {
        None
    }

    fn describe(_: &mut Builder) -> Type {
        Type::Generic
    }
}

/// A type that `Reader::register` takes. `derive(Entity)`, `derive(ExtendSelect)` and
/// `derive(ExtendEnumeration)` implement it, and nothing else should.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an entity or an extension that the application derives",
    note = "add a generated schema with `Reader::schema`"
)]
pub trait Registrable {
    #[doc(hidden)]
    const UNIT: &'static express_schema_storage::schema::Unit;
}
