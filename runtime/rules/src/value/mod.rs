//! Values as the evaluator holds them: cheap to clone, and borrowed from the model where they can
//! be.

mod aggregate;

use std::hash::Hasher;
use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;

pub use aggregate::{Aggregate, ComputedBounds, Elements};
use express_schema_storage::hash::Folding;
use express_schema_storage::schema::Shape;
use express_schema_storage::{Binary, Logical};
use express_schema_tables::TypeId;

/// A value with the defined type that it is known to be of, for `TYPEOF`.
#[derive(Clone, Default)]
pub struct Datum<'m> {
    pub data: Data<'m>,
    pub ty: Option<TypeId>,
}

#[derive(Clone, Default)]
pub enum Data<'m> {
    #[default]
    Indeterminate,
    Integer(i64),
    Real(f64),
    /// An integer that was passed for a `REAL`. It computes as a real, and `TYPEOF` sees what it
    /// was.
    Widened(f64),
    Logical(Logical),
    Text(Text<'m>),
    Binary(Rc<Binary>),
    /// An enumeration item, in upper case.
    Item(Text<'m>),
    /// An instance of the model, by its slot.
    Stored(u32),
    Built(Rc<Built<'m>>),
    Aggregate(Rc<Aggregate<'m>>),
    /// Any element of a query's source, or an attribute of one; see `eval::shortcuts::probe`.
    Probe(u32),
}

#[derive(Clone)]
pub enum Text<'m> {
    Borrowed(&'m str),
    Shared(Rc<String>),
}

/// An instance that a rule has constructed.
#[derive(Clone)]
pub struct Built<'m> {
    pub shape: Arc<Shape>,
    pub values: Vec<Datum<'m>>,
    pub depth: u32,
}

impl<'m> Built<'m> {
    pub fn new(shape: Arc<Shape>, values: Vec<Datum<'m>>) -> Self {
        let deepest = values.iter().map(Datum::depth).max().unwrap_or(0);
        Self { shape, values, depth: deepest + 1 }
    }
}

impl Deref for Text<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Self::Borrowed(text) => text,
            Self::Shared(text) => text,
        }
    }
}

impl<'m> From<Data<'m>> for Datum<'m> {
    #[inline]
    fn from(data: Data<'m>) -> Self {
        Self { data, ty: None }
    }
}

macro_rules! from {
    ($($ty:ty: |$value:ident| $data:expr;)*) => {$(
        impl<'m> From<$ty> for Datum<'m> {
            #[inline]
            fn from($value: $ty) -> Self {
                $data.into()
            }
        }
    )*};
}

from! {
    i64: |value| Data::Integer(value);
    f64: |value| Data::Real(value);
    bool: |value| Data::Logical(value.into());
    Logical: |value| Data::Logical(value);
    &'m str: |text| Data::Text(Text::Borrowed(text));
    String: |text| Data::Text(Text::Shared(Rc::new(text)));
    Binary: |bits| Data::Binary(Rc::new(bits));
    Aggregate<'m>: |aggregate| Data::Aggregate(Rc::new(aggregate));
    Built<'m>: |built| Data::Built(Rc::new(built));
    Option<i64>: |value| value.map_or(Data::Indeterminate, Data::Integer);
}

impl<'m> Datum<'m> {
    /// `?`.
    pub const INDETERMINATE: Self = Self { data: Data::Indeterminate, ty: None };

    #[inline]
    pub fn stored(slot: u32) -> Self {
        Data::Stored(slot).into()
    }

    #[inline]
    pub fn exists(&self) -> bool {
        !matches!(self.data, Data::Indeterminate)
    }

    #[inline]
    pub fn is_instance(&self) -> bool {
        matches!(self.data, Data::Stored(_) | Data::Built(_))
    }

    #[inline]
    pub fn is_probe(&self) -> bool {
        matches!(self.data, Data::Probe(_))
    }

    /// The slot of a stored instance.
    #[inline]
    pub fn slot(&self) -> Option<u32> {
        if let Data::Stored(slot) = self.data { Some(slot) } else { None }
    }

    /// Any number.
    #[inline]
    pub fn real(&self) -> Option<f64> {
        match self.data {
            Data::Integer(value) => Some(value as f64),
            Data::Real(value) | Data::Widened(value) => Some(value),
            _ => None,
        }
    }

    /// An integer, or a real that equals one.
    #[inline]
    pub fn integer(&self) -> Option<i64> {
        match self.data {
            Data::Integer(value) => Some(value),
            Data::Real(value) | Data::Widened(value) if value as i64 as f64 == value => {
                Some(value as i64)
            }
            _ => None,
        }
    }

    #[inline]
    pub fn aggregate(&self) -> Option<&Rc<Aggregate<'m>>> {
        if let Data::Aggregate(aggregate) = &self.data { Some(aggregate) } else { None }
    }

    /// How many aggregates and constructed instances lie inside each other in it.
    #[inline]
    pub fn depth(&self) -> u32 {
        match &self.data {
            Data::Aggregate(aggregate) => aggregate.depth(),
            Data::Built(built) => built.depth,
            _ => 0,
        }
    }

    /// The most values that a walk through its elements meets.
    #[inline]
    pub fn weight(&self) -> usize {
        self.aggregate().map_or(0, |aggregate| aggregate.weight())
    }

    /// Equal for values that are instance equal. Of an aggregate it takes only the simple
    /// elements, so that it is quick however the aggregate shares its parts.
    #[inline]
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = Folding::default();
        match &self.data {
            Data::Stored(slot) => return u64::from(*slot),
            Data::Probe(probe) => return u64::from(*probe) << 32 | 1 << 31,
            Data::Indeterminate => {}
            Data::Integer(value) => hasher.write_u64((*value as f64).to_bits()),
            // Adding zero makes -0.0 and 0.0 one.
            Data::Real(value) | Data::Widened(value) => hasher.write_u64((value + 0.0).to_bits()),
            Data::Logical(value) => hasher.write_u64(*value as u64),
            Data::Text(text) | Data::Item(text) => hasher.write(text.as_bytes()),
            Data::Binary(bits) => hasher.write(bits.as_bytes()),
            Data::Built(built) => hasher.write_usize(Rc::as_ptr(built).addr()),
            Data::Aggregate(aggregate) => hasher.write_u64(aggregate.fingerprint()),
        }
        hasher.finish()
    }

    /// What a message calls it.
    pub fn noun(&self) -> &'static str {
        match self.data {
            Data::Indeterminate | Data::Probe(_) => "`?`",
            Data::Integer(_) | Data::Real(_) | Data::Widened(_) => "a number",
            Data::Logical(_) => "a logical value",
            Data::Text(_) => "a string",
            Data::Binary(_) => "a binary",
            Data::Item(_) => "an enumeration item",
            Data::Stored(_) | Data::Built(_) => "an entity instance",
            Data::Aggregate(_) => "an aggregate",
        }
    }

    /// Whether each is known to be of a defined type, and not of the same.
    #[inline]
    pub fn is_other_type(&self, other: &Self) -> bool {
        self.ty.zip(other.ty).is_some_and(|(a, b)| a != b)
    }

    /// Instance equality, `:=:`, with `?` equal to nothing.
    #[inline]
    pub fn is_same(&self, other: &Self) -> bool {
        match (&self.data, &other.data) {
            (Data::Stored(a), Data::Stored(b)) => a == b,
            (Data::Text(a), Data::Text(b)) | (Data::Item(a), Data::Item(b)) => **a == **b,
            (Data::Integer(a), Data::Integer(b)) => a == b,
            (Data::Logical(a), Data::Logical(b)) => a == b,
            (Data::Binary(a), Data::Binary(b)) => a == b,
            (Data::Built(a), Data::Built(b)) => Rc::ptr_eq(a, b),
            (Data::Aggregate(a), Data::Aggregate(b)) => Rc::ptr_eq(a, b) || a.is_same(b),
            _ => self.real().is_some() && self.real() == other.real(),
        }
    }
}
