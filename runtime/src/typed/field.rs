//! Converts the Rust type of an attribute to and from a [`Value`].

use std::any::Any;
use std::collections::BTreeMap;
use std::fmt::Debug;
use std::sync::Arc;

use express_schema_tables::{AggregateKind, AggregateType, Bound, Type};

use super::Entity;
use crate::base::{AnyRef, Array, Bag, Binary, List, Logical, Ref, Set, Value};
use crate::population::Population;
use crate::schema::{Builder, Shape, Unit};

/// What choosing the variant of a select needs to know: the entities of the instances referred to,
/// and the extensions in use. A model knows both; without one, they are noted while encoding.
#[derive(Clone, Default)]
pub struct Context<'m> {
    pub(crate) population: Option<&'m Population>,
    pub(crate) shapes: BTreeMap<AnyRef, Arc<Shape>>,
    pub(crate) extensions: Vec<&'static Unit>,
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

    pub(crate) fn units(&self) -> &[&'static Unit] {
        self.population.map_or(&self.extensions, |population| &population.units)
    }

    pub(crate) fn note_extension(&mut self, unit: &'static Unit) {
        if unit.base().is_some() && !self.extensions.contains(&unit) {
            self.extensions.push(unit);
        }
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

macro_rules! simple_fields {
    ($($rust:ty: $express:expr, |$this:ident| $encode:expr, $($pattern:pat => $decode:expr),*;)*) => {$(
        impl Field for $rust {
            fn encode(&self, _: &mut Context<'_>) -> Value<'_> {
                let $this = self;
                $encode.into()
            }

            fn decode(value: &Value<'_>, _: &Context<'_>) -> Option<Self> {
                match value.untyped() {
                    $($pattern => $decode,)*
                    _ => None,
                }
            }

            fn describe(_: &mut Builder) -> Type {
                $express
            }
        }
    )*};
}

simple_fields! {
    i64: Type::Integer, |value| *value,
        Value::Integer(value) => Some(*value),
        Value::Real(value) => (*value as i64 as f64 == *value).then_some(*value as i64);
    f64: Type::Real, |value| *value,
        Value::Real(value) => Some(*value),
        Value::Integer(value) => Some(*value as f64);
    bool: Type::Boolean, |value| *value, Value::Logical(value) => value.to_bool();
    Logical: Type::Logical, |value| *value, Value::Logical(value) => Some(*value);
    String: Type::String(None), |text| text.as_str(), Value::String(text) => Some(text.to_string());
    Binary: Type::Binary(None), |bits| bits.clone(), Value::Binary(bits) => Some(bits.clone());
    AnyRef: Type::GenericEntity, |target| *target, Value::Ref(target) => Some(*target);
}

impl Field for Value<'static> {
    fn encode(&self, _: &mut Context<'_>) -> Value<'_> {
        self.clone()
    }

    fn decode(value: &Value<'_>, _: &Context<'_>) -> Option<Self> {
        Some(value.clone().into_owned())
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

            fn describe(builder: &mut Builder) -> Type {
                aggregate(AggregateKind::$kind, [$low as i128, $high as i128], F::IS_OPTIONAL, F::describe(builder))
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

impl Builder {
    /// Adds an attribute of the Rust type `F` to the unit's entity.
    pub fn attribute_of<F: Field>(&mut self, name: &str) {
        let ty = F::describe(self);
        self.attribute(name, ty, F::IS_OPTIONAL);
    }

    /// Adds an item of the Rust type `F` to the unit's select, which is based on a type of `schema`.
    pub fn item_of<F: Field>(&mut self, name: &str, schema: crate::schema::TypeKey) {
        let ty = F::describe(self);
        self.item(name, ty, schema.unit);
    }
}
