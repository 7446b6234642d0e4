//! The structs that stand for entities.

use std::any::Any;
use std::cell::{Cell as Counter, RefCell};
use std::fmt;

use express_schema_storage::Value;
use express_schema_storage::schema::{EntityKey, Shape};
use express_schema_storage::store::Cell;
use express_schema_tables::Column;

use super::{AnyField, Context, Field, Home, Reading};

/// A struct that stands for an entity. [`express_schema!`](crate::express_schema) and
/// [`derive(Entity)`](derive@crate::Entity) implement it, and nothing else should.
pub trait Entity: Sized + 'static {
    #[doc(hidden)]
    type __Home: Home;

    /// Its index in the tables of its unit.
    #[doc(hidden)]
    const __ROW: u32;

    #[doc(hidden)]
    const KEY: EntityKey = <Self::__Home as Home>::UNIT.entity(Self::__ROW);

    #[doc(hidden)]
    fn __field(&self, index: usize) -> &dyn AnyField;

    #[doc(hidden)]
    fn __build(fields: impl FieldSource) -> Self;
}

/// An entity that is not `ABSTRACT`, and so can be inserted by itself.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an entity that can be inserted",
    label = "an ABSTRACT entity, or no entity at all",
    note = "insert one of its subtypes, and `upcast` the reference"
)]
pub trait Instantiable: Entity {}

/// An [`Entity`] of a type that is not known.
#[doc(hidden)]
pub trait Record {
    fn shape(&self) -> &'static Shape;

    fn field(&self, index: usize) -> &dyn AnyField;
}

impl<T: Entity> Record for T {
    fn shape(&self) -> &'static Shape {
        T::KEY.shape()
    }

    fn field(&self, index: usize) -> &dyn AnyField {
        self.__field(index)
    }
}

/// Hands a struct its fields, in order.
pub struct Fields<'a> {
    source: Source<'a>,
    next: Counter<usize>,
    /// The indexes of the fields so far that are or hold a stand-in.
    stand_ins: RefCell<Vec<usize>>,
}

/// A reference to [`Fields`]. It hides the lifetimes, which rustc would check at every field.
pub trait FieldSource: Copy {
    fn fields(&self) -> &Fields<'_>;
}

impl FieldSource for &Fields<'_> {
    fn fields(&self) -> &Fields<'_> {
        self
    }
}

enum Source<'a> {
    Copy(&'a dyn Record),
    Stored(&'a [Held<'a>]),
}

/// The value of an explicit attribute.
pub enum Held<'m> {
    Cell(Cell, Reading<'m>),
    /// One that a derivation gave. It fits its attribute.
    Computed(Value<'m>, Context<'m>),
}

impl<'a> Fields<'a> {
    fn new(source: Source<'a>) -> Self {
        Self { source, next: Counter::new(0), stand_ins: RefCell::default() }
    }

    pub(crate) fn reading(values: &'a [Held<'a>]) -> Self {
        Self::new(Source::Stored(values))
    }

    pub(crate) fn into_stand_ins(self) -> Vec<usize> {
        self.stand_ins.into_inner()
    }
}

/// The next field.
#[doc(hidden)]
pub fn take<F: Field>(source: impl FieldSource) -> F {
    let fields = source.fields();
    let index = fields.next.get();
    fields.next.set(index + 1);

    match fields.source {
        Source::Copy(record) => {
            let field = (record.field(index) as &dyn Any).downcast_ref().cloned();
            field.expect("a struct takes its own fields")
        }
        Source::Stored(values) => match &values[index] {
            Held::Cell(cell, reading) => {
                let field = reading.required(*cell);
                fields.stand_ins.borrow_mut().extend(reading.has_stand_in().then_some(index));
                field
            }
            Held::Computed(value, context) => {
                F::decode(value, context).expect("the value has been checked against its attribute")
            }
        },
    }
}

/// Lets generated code list its fields with no `match` and no casts.
#[inline]
pub fn nth<'a>(fields: &[&'a dyn AnyField], index: usize) -> &'a dyn AnyField {
    fields[index]
}

/// As [`nth`], for a derived subtype, whose own fields follow those of its supertype.
pub fn nth_after<'a>(
    supertype: &'a dyn Record,
    fields: &[&'a dyn AnyField],
    index: usize,
) -> &'a dyn AnyField {
    match index.checked_sub(supertype.shape().fields().count()) {
        Some(own) => fields[own],
        None => supertype.field(index),
    }
}

pub fn clone_entity<T: Entity>(entity: &T) -> T {
    T::__build(&Fields::new(Source::Copy(entity)))
}

/// This and [`debug_entity`] are generic only to spare each generated call a coercion.
pub fn equal_entities<T: Entity>(a: &T, b: &T) -> bool {
    equal_records(a, b)
}

fn equal_records(a: &dyn Record, b: &dyn Record) -> bool {
    (0..a.shape().fields().count()).all(|index| a.field(index).equals(b.field(index)))
}

/// `names` are those of the struct and its fields, separated by spaces.
pub fn debug_entity<T: Entity>(entity: &T, names: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    debug_record(entity, names, f)
}

fn debug_record(entity: &dyn Record, names: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut names = names.split(' ');
    let mut out = f.debug_struct(names.next().unwrap_or_default());
    for (index, name) in names.enumerate() {
        out.field(name, entity.field(index));
    }
    out.finish()
}

/// The values of a struct as they are stored, each with its position in the struct's shape.
pub fn values_of<'a>(entity: &'a dyn Record, context: &mut Context<'_>) -> Vec<(usize, Value<'a>)> {
    let shape = entity.shape();
    let fields = shape.fields().enumerate();
    fields
        .map(|(index, (at, column))| {
            (at, stored_value(entity.field(index), shape, column, context))
        })
        .collect()
}

/// The value of `field` as the first declaration of its attribute has it.
pub fn stored_value<'a>(
    field: &'a dyn AnyField,
    shape: &Shape,
    column: &Column,
    context: &mut Context<'_>,
) -> Value<'a> {
    let value = field.to_value(context);
    if column.narrowed_by.is_empty() {
        return value;
    }
    shape.widen(column, value)
}
