//! Converts the Rust type of an attribute to and from a [`Value`], and reads it from a cell.

use std::any::Any;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Debug;
use std::sync::{Arc, LazyLock};

use express_schema_storage::population::{Population, blank};
use express_schema_storage::schema::{Builder, Form, Linked, Shape, TypeKey, Unit};
use express_schema_storage::store::{Cell, Tag, View};
use express_schema_storage::{AnyRef, Binary, Logical, Value};
use express_schema_tables::{AggregateKind, AggregateType, Bound, Type};

use super::{Enclosing, Entity, Reading};
use crate::base::{Array, Bag, List, Ref, Set};

/// What choosing the variant of a select needs to know: the entities of the instances referred to,
/// and the extensions in use. A model knows both; without one, they are noted while encoding.
#[derive(Clone, Default)]
pub struct Context<'m> {
    pub(crate) population: Option<&'m Population>,
    pub(crate) shapes: BTreeMap<AnyRef, Arc<Shape>>,
    pub(crate) extensions: Vec<Linked>,
}

impl<'m> Context<'m> {
    pub(crate) fn of(population: &'m Population) -> Self {
        Self { population: Some(population), ..Self::default() }
    }

    pub(crate) fn shape(&self, reference: AnyRef) -> Option<&Arc<Shape>> {
        match self.population {
            Some(population) => Some(population.shape(population.slot_of(reference).ok()?)),
            None => self.shapes.get(&reference),
        }
    }

    pub(crate) fn units(&self) -> &[Linked] {
        self.population.map_or(&self.extensions, |population| population.units())
    }

    pub(crate) fn note_extension(&mut self, unit: &'static Unit) {
        let may_extend = !unit.is_plain() || unit.base().is_some();
        if may_extend && !self.extensions.contains(&unit.linked()) {
            self.extensions.push(unit.linked());
        }
    }

    /// This context, for a value of a type of `unit`. Without a model, nothing else may have told it
    /// what that unit adds to the selects upstream.
    pub(crate) fn knowing(&self, unit: &'static Unit) -> Cow<'_, Self> {
        if unit.is_plain() || self.population.is_some() || self.extensions.contains(&unit.linked())
        {
            return Cow::Borrowed(self);
        }
        let mut context = self.clone();
        context.extensions.push(unit.linked());
        Cow::Owned(context)
    }

    pub(crate) fn note_shape(&mut self, reference: AnyRef, shape: &Arc<Shape>) {
        if self.population.is_none() {
            let known = self.shapes.entry(reference).or_insert_with(|| shape.clone());
            if shape.lineage.len() > known.lineage.len() {
                *known = shape.clone();
            }
        }
    }
}

/// A Rust type that an attribute can have.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an EXPRESS type",
    note = "use String, i64, f64, bool, Logical, Binary, Ref<T>, a select or an enumeration, or an Option, Vec, List, Set, Bag or Array of one"
)]
#[doc(hidden)]
pub trait Field: Any + Debug + Clone + PartialEq {
    const IS_OPTIONAL: bool = false;

    fn encode(&self, context: &mut Context<'_>) -> Value<'_>;

    fn decode(value: &Value<'_>, context: &Context<'_>) -> Option<Self>;

    /// `None` if `cell` holds no value of this type.
    fn read(cell: Cell, reading: &Reading<'_>) -> Option<Self>;

    /// What a required value reads as if it cannot be had. `None` for a select that has no item
    /// but those `within`.
    fn stand_in(within: Option<&Enclosing<'_>>) -> Option<Self>;

    fn describe(builder: &mut Builder) -> Type;
}

/// A [`Field`] of a type that is not known.
#[doc(hidden)]
pub trait AnyField: Any + Debug {
    fn to_value(&self, context: &mut Context<'_>) -> Value<'_>;

    fn equals(&self, other: &dyn AnyField) -> bool;
}

impl<F: Field> AnyField for F {
    fn to_value(&self, context: &mut Context<'_>) -> Value<'_> {
        self.encode(context)
    }

    fn equals(&self, other: &dyn AnyField) -> bool {
        (other as &dyn Any).downcast_ref() == Some(self)
    }
}

/// Each row gives a Rust type, its EXPRESS type, and how it is encoded, decoded and read.
macro_rules! simple_fields {
    ($($rust:ty {
        express: $express:expr,
        stand_in: $stand_in:expr,
        encode: |$this:ident| $encode:expr,
        decode: $($pattern:pat => $decode:expr),+;
        read: |$cell:ident, $reading:ident| $read:expr,
    })*) => {$(
        impl Field for $rust {
            fn encode(&self, _: &mut Context<'_>) -> Value<'_> {
                let $this = self;
                $encode.into()
            }

            fn decode(value: &Value<'_>, _: &Context<'_>) -> Option<Self> {
                match value.untyped() {
                    $($pattern => $decode,)+
                    _ => None,
                }
            }

            #[inline]
            fn read($cell: Cell, $reading: &Reading<'_>) -> Option<Self> {
                $read
            }

            fn stand_in(_: Option<&Enclosing<'_>>) -> Option<Self> {
                Some($stand_in)
            }

            fn describe(_: &mut Builder) -> Type {
                $express
            }
        }
    )*};
}

simple_fields! {
    i64 {
        express: Type::Integer,
        stand_in: 0,
        encode: |value| *value,
        decode: Value::Integer(value) => Some(*value), Value::Real(value) => whole(*value);
        read: |cell, reading| match cell.is(Tag::Integer) {
            true => Some(cell.as_integer()),
            false => read_unusual_integer(cell, reading),
        },
    }
    f64 {
        express: Type::Real,
        stand_in: f64::NAN,
        encode: |value| *value,
        decode: Value::Real(value) => Some(*value), Value::Integer(value) => Some(*value as f64);
        read: |cell, reading| match cell.is(Tag::Real) {
            true => Some(cell.as_real()),
            false => read_unusual_real(cell, reading),
        },
    }
    bool {
        express: Type::Boolean,
        stand_in: false,
        encode: |value| *value,
        decode: Value::Logical(value) => value.to_bool();
        read: |cell, reading| Logical::read(cell, reading)?.to_bool(),
    }
    Logical {
        express: Type::Logical,
        stand_in: Logical::Unknown,
        encode: |value| *value,
        decode: Value::Logical(value) => Some(*value);
        read: |cell, reading| {
            let cell = reading.bare(cell);
            cell.is(Tag::Logical).then(|| cell.as_logical())
        },
    }
    String {
        express: Type::String(None),
        stand_in: String::new(),
        encode: |text| text.as_str(),
        decode: Value::String(text) => Some(text.to_string());
        read: |cell, reading| reading.text(cell).map(str::to_owned),
    }
    Binary {
        express: Type::Binary(None),
        stand_in: Binary::new(),
        encode: |bits| bits.clone(),
        decode: Value::Binary(bits) => Some(bits.clone());
        read: |cell, reading| match reading.view(cell) {
            View::Binary(digits) => Some(Binary::from_hex(digits)),
            _ => None,
        },
    }
    AnyRef {
        express: Type::GenericEntity,
        stand_in: blank(&UNTYPED),
        encode: |target| *target,
        decode: Value::Ref(target) => Some(*target);
        read: |cell, reading| reading.reference(cell, None),
    }
}

static UNTYPED: LazyLock<Arc<Shape>> = LazyLock::new(Shape::untyped);

fn whole(value: f64) -> Option<i64> {
    // Beyond this, a cast saturates and then rounds back to the same real.
    let is_in_range = value.abs() < i64::MAX as f64;
    (is_in_range && value.fract() == 0.0).then_some(value as i64)
}

fn read_unusual_integer(cell: Cell, reading: &Reading<'_>) -> Option<i64> {
    match reading.view(cell) {
        View::Integer(value) => Some(value),
        View::Real(value) => whole(value),
        _ => None,
    }
}

fn read_unusual_real(cell: Cell, reading: &Reading<'_>) -> Option<f64> {
    match reading.view(cell) {
        View::Real(value) => Some(value),
        View::Integer(value) => Some(value as f64),
        _ => None,
    }
}

impl Field for Value<'static> {
    fn encode(&self, _: &mut Context<'_>) -> Value<'_> {
        self.clone()
    }

    fn decode(value: &Value<'_>, _: &Context<'_>) -> Option<Self> {
        Some(value.clone().into_owned())
    }

    fn read(cell: Cell, reading: &Reading<'_>) -> Option<Self> {
        reading.through_value(cell, &Form::Any)
    }

    fn stand_in(_: Option<&Enclosing<'_>>) -> Option<Self> {
        Some(Value::Unset)
    }

    fn describe(_: &mut Builder) -> Type {
        Type::Generic
    }
}

impl<T: Entity> Field for Ref<T> {
    fn encode(&self, context: &mut Context<'_>) -> Value<'_> {
        context.note_shape((*self).into(), T::KEY.shape());
        (*self).into()
    }

    fn decode(value: &Value<'_>, context: &Context<'_>) -> Option<Self> {
        AnyRef::decode(value, context).map(Ref::new)
    }

    #[inline]
    fn read(cell: Cell, reading: &Reading<'_>) -> Option<Self> {
        reading.reference(cell, Some(T::KEY)).map(Ref::new)
    }

    fn stand_in(_: Option<&Enclosing<'_>>) -> Option<Self> {
        Some(Ref::new(blank(T::KEY.shape())))
    }

    fn describe(builder: &mut Builder) -> Type {
        builder.external(T::KEY.unit, Type::Entity(T::KEY.id))
    }
}

impl<F: Field> Field for Option<F> {
    const IS_OPTIONAL: bool = true;

    fn encode(&self, context: &mut Context<'_>) -> Value<'_> {
        self.as_ref().map_or(Value::Unset, |value| value.encode(context))
    }

    fn decode(value: &Value<'_>, context: &Context<'_>) -> Option<Self> {
        if *value == Value::Unset { Some(None) } else { F::decode(value, context).map(Some) }
    }

    #[inline]
    fn read(cell: Cell, reading: &Reading<'_>) -> Option<Self> {
        Some(if cell == Cell::UNSET { None } else { F::read(cell, reading) })
    }

    fn stand_in(_: Option<&Enclosing<'_>>) -> Option<Self> {
        Some(None)
    }

    fn describe(builder: &mut Builder) -> Type {
        F::describe(builder)
    }
}

macro_rules! aggregate_fields {
    ($($rust:ident $(<$($name:ident: $bound:ty),*>)?: $kind:ident, $low:expr, $high:expr;)*) => {$(
        impl<F: Field $($(, const $name: $bound)*)?> Field for $rust<F $($(, $name)*)?> {
            fn encode(&self, context: &mut Context<'_>) -> Value<'_> {
                Value::Aggregate(self.iter().map(|item| item.encode(context)).collect())
            }

            fn decode(value: &Value<'_>, context: &Context<'_>) -> Option<Self> {
                let Value::Aggregate(items) = value.untyped() else { return None };
                items.iter().map(|item| F::decode(item, context)).collect()
            }

            #[inline]
            fn read(cell: Cell, reading: &Reading<'_>) -> Option<Self> {
                Some(read_items(AggregateKind::$kind, reading.items(cell)?, reading).into())
            }

            fn stand_in(_: Option<&Enclosing<'_>>) -> Option<Self> {
                Some(Self::new())
            }

            fn describe(builder: &mut Builder) -> Type {
                let bounds = [$low as i128, $high as i128];
                aggregate(AggregateKind::$kind, bounds, F::IS_OPTIONAL, F::describe(builder))
            }
        }
    )*};
}

aggregate_fields! {
    Vec: List, 0, usize::MAX;
    List<LOW: usize, HIGH: usize>: List, LOW, HIGH;
    Set<LOW: usize, HIGH: usize>: Set, LOW, HIGH;
    Bag<LOW: usize, HIGH: usize>: Bag, LOW, HIGH;
    Array<LOW: i64, HIGH: i64>: Array, LOW, HIGH;
}

#[inline]
fn read_items<F: Field>(kind: AggregateKind, items: &[Cell], reading: &Reading<'_>) -> Vec<F> {
    let keeps_places = matches!(kind, AggregateKind::List | AggregateKind::Array);

    let mut members = Vec::with_capacity(items.len());
    for item in items {
        if let Some(member) = F::read(*item, reading) {
            members.push(member);
            continue;
        }

        reading.note_unread(item);
        if keeps_places {
            members.extend(reading.stand_in());
        }
    }
    members
}

fn aggregate(kind: AggregateKind, bounds: [i128; 2], is_sparse: bool, element: Type) -> Type {
    let is_default = |bound: i128| bound >= i64::MAX.into() || bound == usize::MAX as i128;
    let [lower, upper] =
        bounds.map(
            |bound| if is_default(bound) { Bound::Unbounded } else { Bound::Literal(bound as i64) },
        );
    Type::Aggregate(Box::new(AggregateType {
        kind,
        lower,
        upper,
        is_unique: false,
        is_sparse,
        element,
    }))
}

/// Adds an attribute of the Rust type `F` to the entity that is being built.
pub fn attribute_of<F: Field>(builder: &mut Builder, name: &str) {
    let ty = F::describe(builder);
    builder.attribute(name, ty, F::IS_OPTIONAL);
}

/// Adds an item of the Rust type `F` to the select that is being built, which is based on a type of
/// `schema`.
pub fn item_of<F: Field>(builder: &mut Builder, name: &str, schema: TypeKey) {
    let ty = F::describe(builder);
    builder.item(name, ty, schema.unit);
}
