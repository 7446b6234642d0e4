//! The enums that stand for selects and enumerations.

use std::any::Any;
use std::fmt;
use std::hash::Hasher;

use express_schema_storage::Value;
use express_schema_storage::schema::{Builder, Linked, Ty, TypeKey, Unit};
use express_schema_storage::store::{Cell, View};
use express_schema_tables::{Type, TypeKind};

use super::{AnyField, Context, Enclosing, Field, HasUnit, Reading};

/// An enum whose variants are the items of a select or enumeration, in the order of the tables.
/// One that is extensible has a last variant for what extensions add.
#[doc(hidden)]
pub trait Choice: Any + fmt::Debug + Clone + PartialEq {
    /// Its unit, inside [`Items`](super::Items) if it is an enumeration.
    type __Unit: HasUnit;

    /// Its index in the tables of its unit.
    const __ROW: u32;

    const KEY: TypeKey = <Self::__Unit as HasUnit>::__UNIT.defined(Self::__ROW);

    /// The index of the variant, and what it holds. An enumeration item holds anything.
    fn __variant(&self) -> (u32, &dyn AnyField);

    fn __build(variant: u32, payload: impl PayloadSource) -> Option<Self>;
}

/// What a variant is to hold.
pub enum Payload<'a> {
    Copy(&'a dyn AnyField),
    Decode(&'a Value<'a>, &'a Context<'a>),
    Read(Cell, &'a Reading<'a>),
    StandIn(&'a Enclosing<'a>),
}

/// A reference to a [`Payload`]. It hides the lifetimes, which rustc would check at every variant.
pub trait PayloadSource: Copy {
    fn payload(&self) -> &Payload<'_>;
}

impl PayloadSource for &Payload<'_> {
    #[inline]
    fn payload(&self) -> &Payload<'_> {
        self
    }
}

/// `variant` around `payload`, if that is of its type.
pub fn wrap<F: Field, C>(payload: impl PayloadSource, variant: fn(F) -> C) -> Option<C> {
    let field = match *payload.payload() {
        Payload::Copy(field) => (field as &dyn Any).downcast_ref().cloned(),
        Payload::Decode(value, context) => F::decode(value, context),
        Payload::Read(cell, reading) => F::read(cell, reading),
        Payload::StandIn(within) => F::stand_in(Some(within)),
    };
    field.map(variant)
}

// A box is no `Enumeration`, or it would hide the methods of what is in it.
impl<U: HasUnit> HasUnit for Box<U> {
    const __UNIT: &'static Unit = U::__UNIT;
}

/// Selects that hold each other are boxed.
impl<C: Choice> Choice for Box<C> {
    type __Unit = Box<C::__Unit>;

    const __ROW: u32 = C::__ROW;

    fn __variant(&self) -> (u32, &dyn AnyField) {
        C::__variant(self)
    }

    fn __build(variant: u32, payload: impl PayloadSource) -> Option<Self> {
        C::__build(variant, payload).map(Box::new)
    }
}

impl<C: Choice> Field for C {
    fn encode(&self, context: &mut Context<'_>) -> Value<'_> {
        encode(C::KEY, self.__variant(), context)
    }

    fn decode(value: &Value<'_>, context: &Context<'_>) -> Option<Self> {
        let context = &*context.knowing(C::KEY.unit);
        let value = without_renaming(C::KEY, value);
        C::__build(variant_for(C::KEY, value, context)?, &Payload::Decode(value, context))
    }

    #[inline]
    fn read(cell: Cell, reading: &Reading<'_>) -> Option<Self> {
        let (variant, cell) = stored_variant(C::KEY, cell, reading)?;
        reading.within_select(|| C::__build(variant, &Payload::Read(cell, reading)))
    }

    /// The first variant that has a stand-in.
    fn stand_in(within: Option<&Enclosing<'_>>) -> Option<Self> {
        if within.is_some_and(|within| within.includes(C::KEY)) {
            return None;
        }

        let items = match C::KEY.kind() {
            TypeKind::Select { items, .. } => items.len(),
            _ => 0,
        };
        let within = Enclosing { select: C::KEY, outer: within };
        (0..=items as u32).find_map(|variant| C::__build(variant, &Payload::StandIn(&within)))
    }

    fn describe(builder: &mut Builder) -> Type {
        builder.external(C::KEY.unit, Type::Defined(C::KEY.id))
    }
}

fn encode<'a>(
    key: TypeKey,
    (variant, payload): (u32, &'a dyn AnyField),
    context: &mut Context<'_>,
) -> Value<'a> {
    context.note_extension(key.unit);
    let index = variant as usize;

    let TypeKind::Select { items, .. } = key.kind() else {
        return match key.items().get(index) {
            Some(item) => Value::Enumeration(item.to_ascii_uppercase().into()),
            None => payload.to_value(context),
        };
    };

    let value = payload.to_value(context);
    let defined = items.get(index).and_then(|item| Ty::new(key.unit, item).defined());
    let Some(ty) = defined else { return value };

    // A nested select adds no name, but a type that renames one does (ISO 10303-21 clause 12.1.8).
    let is_nested_select = matches!(ty.kind(), TypeKind::Select { .. });
    if is_nested_select || matches!(value, Value::Ref(_)) {
        return value;
    }
    Value::Typed(ty.keyword().into(), Box::new(value))
}

/// `value` without the name of a type that only renames the select `key`.
fn without_renaming<'a, 'v>(key: TypeKey, value: &'a Value<'v>) -> &'a Value<'v> {
    match value {
        Value::Typed(name, inner)
            if matches!(**inner, Value::Typed(..) | Value::Ref(_)) && is_renaming(key, name) =>
        {
            inner
        }
        _ => value,
    }
}

fn variant_for(key: TypeKey, value: &Value<'_>, context: &Context<'_>) -> Option<u32> {
    match (key.kind(), value, value.untyped()) {
        (TypeKind::Select { .. }, Value::Ref(target), _) => {
            key.item_for_entity(context.shape(*target)?, context.units())
        }
        (TypeKind::Select { .. }, Value::Typed(name, _), _) => {
            Some(key.item_for_type(name, context.units())?.0)
        }
        (TypeKind::Enumeration { .. }, _, Value::Enumeration(name)) => {
            enumeration_variant(key, name, context.units())
        }
        _ => None,
    }
}

/// As [`variant_for`], for a stored value. It also gives the cell that the variant is to read.
fn stored_variant(key: TypeKey, cell: Cell, reading: &Reading<'_>) -> Option<(u32, Cell)> {
    let population = reading.population;
    let arena = population.arena();

    if let TypeKind::Enumeration { .. } = key.kind() {
        let View::Enumeration(name) = reading.view(cell) else { return None };
        return Some((enumeration_variant(key, name, population.units())?, cell));
    }

    match arena.view(cell) {
        View::Ref(slot) => {
            Some((key.item_for_entity(population.shape(slot), population.units())?, cell))
        }
        View::Typed(name, inner)
            if matches!(arena.view(inner), View::Typed(..) | View::Ref(_))
                && is_renaming(key, name) =>
        {
            stored_variant(key, inner, reading)
        }
        View::Typed(name, _) => Some((key.item_for_type(name, population.units())?.0, cell)),
        _ => None,
    }
}

/// The variant for the item `name`. Those of extensions share the last.
fn enumeration_variant(key: TypeKey, name: &str, units: &[Linked]) -> Option<u32> {
    let (owner, index) = key.enumeration_item(name, units)?;
    Some(if owner == key { index } else { key.items().len() as u32 })
}

/// Whether the type `name` only renames the select `key`.
fn is_renaming(key: TypeKey, name: &str) -> bool {
    key.unit.find_type(name).and_then(TypeKey::renamed_select) == Some(key)
}

/// The same EXPRESS value as another Rust type, if that type has it.
pub fn convert<T: Field>(from: &dyn AnyField) -> Option<T> {
    let mut context = Context::default();
    T::decode(&from.to_value(&mut context), &context)
}

pub fn clone_choice<C: Choice>(choice: &C) -> C {
    let (variant, payload) = choice.__variant();
    C::__build(variant, &Payload::Copy(payload)).expect("a variant takes its own payload")
}

pub fn equal_choices<C: Choice>(a: &C, b: &C) -> bool {
    let (variant, payload) = a.__variant();
    let (other_variant, other_payload) = b.__variant();
    variant == other_variant && payload.equals(other_payload)
}

/// `names` are those of the variants, separated by spaces.
pub fn debug_choice<C: Choice>(choice: &C, names: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let (variant, payload) = choice.__variant();
    let mut out = f.debug_tuple(names.split(' ').nth(variant as usize).unwrap_or_default());
    if variant as usize >= C::KEY.items().len() {
        out.field(payload);
    }
    out.finish()
}

pub fn hash_choice(choice: &impl Choice, state: &mut impl Hasher) {
    state.write_u32(choice.__variant().0);
}

/// The enumeration item at `index`.
pub fn pick<C: Copy>(items: &[C], index: u32) -> Option<C> {
    items.get(index as usize).copied()
}
