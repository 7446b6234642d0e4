//! A value of any type.

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};

use crate::{AnyRef, Binary, Logical};

/// An attribute value of any type, for code that does not know the schema when it is compiled.
///
/// The `as_…` methods look through the name of a type, and give `None` for another kind of value.
///
/// ```
/// # extern crate express_schema_storage as express_schema;
/// use express_schema::Value;
///
/// let length = Value::Typed("LENGTH_MEASURE".into(), Box::new(Value::Real(2.5)));
/// assert_eq!(length.as_f64(), Some(2.5));
/// assert_eq!(length.as_str(), None);
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// No value: `$` in a file, `?` in EXPRESS.
    Unset,
    /// The place of an attribute that a subtype derives: `*` in a file.
    Derived,
    /// An `INTEGER`.
    Integer(i64),
    /// A `REAL`.
    Real(f64),
    /// A `LOGICAL` or a `BOOLEAN`.
    Logical(Logical),
    /// A `STRING`.
    String(Cow<'a, str>),
    /// A `BINARY`.
    Binary(Binary),
    /// An enumeration item, in upper case.
    Enumeration(Cow<'a, str>),
    /// An entity instance.
    Ref(AnyRef),
    /// A list, set, bag or array.
    Aggregate(Vec<Value<'a>>),
    /// A value in a select, with the upper-case name of its defined type.
    Typed(Cow<'a, str>, Box<Value<'a>>),
    /// Text of a file that is none of the above, kept so that it can be written back.
    Verbatim(Cow<'a, str>),
}

impl Value<'_> {
    /// The same value, borrowing nothing.
    pub fn into_owned(self) -> Value<'static> {
        let own = |text: Cow<'_, str>| Cow::Owned(text.into_owned());
        match self {
            Self::Unset => Value::Unset,
            Self::Derived => Value::Derived,
            Self::Integer(value) => Value::Integer(value),
            Self::Real(value) => Value::Real(value),
            Self::Logical(value) => Value::Logical(value),
            Self::String(text) => Value::String(own(text)),
            Self::Binary(bits) => Value::Binary(bits),
            Self::Enumeration(item) => Value::Enumeration(own(item)),
            Self::Ref(target) => Value::Ref(target),
            Self::Aggregate(items) => {
                Value::Aggregate(items.into_iter().map(Value::into_owned).collect())
            }
            Self::Typed(name, value) => Value::Typed(own(name), Box::new(value.into_owned())),
            Self::Verbatim(text) => Value::Verbatim(own(text)),
        }
    }

    /// The value without the name of its type, if it has one.
    pub fn untyped(&self) -> &Self {
        match self {
            Self::Typed(_, value) => value.untyped(),
            value => value,
        }
    }

    /// The text of a string.
    pub fn as_str(&self) -> Option<&str> {
        match self.untyped() {
            Self::String(text) => Some(text),
            _ => None,
        }
    }

    /// A real, or an integer as the nearest real.
    pub fn as_f64(&self) -> Option<f64> {
        match self.untyped() {
            Self::Real(value) => Some(*value),
            Self::Integer(value) => Some(*value as f64),
            _ => None,
        }
    }

    /// An integer.
    pub fn as_i64(&self) -> Option<i64> {
        match self.untyped() {
            Self::Integer(value) => Some(*value),
            _ => None,
        }
    }

    /// `TRUE` or `FALSE`. `UNKNOWN` is neither.
    pub fn as_bool(&self) -> Option<bool> {
        self.as_logical()?.to_bool()
    }

    /// A logical or a boolean.
    pub fn as_logical(&self) -> Option<Logical> {
        match self.untyped() {
            Self::Logical(value) => Some(*value),
            _ => None,
        }
    }

    /// A binary.
    pub fn as_binary(&self) -> Option<&Binary> {
        match self.untyped() {
            Self::Binary(bits) => Some(bits),
            _ => None,
        }
    }

    /// The name of an enumeration item, in upper case.
    pub fn as_enumeration(&self) -> Option<&str> {
        match self.untyped() {
            Self::Enumeration(item) => Some(item),
            _ => None,
        }
    }

    /// A reference to an instance.
    pub fn as_reference(&self) -> Option<AnyRef> {
        match self.untyped() {
            Self::Ref(target) => Some(*target),
            _ => None,
        }
    }

    /// The members of a list, set, bag or array.
    pub fn as_aggregate(&self) -> Option<&[Self]> {
        match self.untyped() {
            Self::Aggregate(members) => Some(members),
            _ => None,
        }
    }

    /// Whether there is no value.
    pub fn is_unset(&self) -> bool {
        matches!(self, Self::Unset)
    }

    /// As `==`, but reals must have the same bits.
    #[doc(hidden)]
    pub fn is_identical(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Real(a), Self::Real(b)) => a.to_bits() == b.to_bits(),
            (Self::Aggregate(a), Self::Aggregate(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.is_identical(b))
            }
            (Self::Typed(name, a), Self::Typed(other, b)) => name == other && a.is_identical(b),
            _ => self == other,
        }
    }

    #[doc(hidden)]
    pub fn for_each_ref(&self, visit: &mut impl FnMut(AnyRef)) {
        match self.untyped() {
            Self::Ref(target) => visit(*target),
            Self::Aggregate(items) => items.iter().for_each(|item| item.for_each_ref(visit)),
            _ => {}
        }
    }
}

/// A value as a key, equal to those that are [identical](Value::is_identical) to it.
pub struct Identical<'a>(&'a Value<'a>);

impl<'a> Identical<'a> {
    pub fn all(values: &'a [Value<'a>]) -> Vec<Self> {
        values.iter().map(Self).collect()
    }
}

impl PartialEq for Identical<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_identical(other.0)
    }
}

impl Eq for Identical<'_> {}

impl Hash for Identical<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self.0.untyped() {
            Value::Integer(value) => value.hash(state),
            Value::Real(value) => value.to_bits().hash(state),
            Value::String(text) | Value::Enumeration(text) => text.hash(state),
            Value::Ref(target) => target.hash(state),
            Value::Aggregate(members) => members.iter().for_each(|it| Identical(it).hash(state)),
            _ => {}
        }
    }
}

/// For people to read: text has no quotes, and a value in a select no type name. The format's
/// width applies to each simple value, and its precision to reals.
///
/// ```
/// # extern crate express_schema_storage as express_schema;
/// use express_schema::Value;
///
/// let length = Value::Typed("LENGTH_MEASURE".into(), Box::new(Value::Real(2.5)));
/// assert_eq!(format!("{length:.2}"), "2.50");
///
/// let list = Value::Aggregate(vec!["oak".into(), true.into(), Value::Unset]);
/// assert_eq!(list.to_string(), "[oak, TRUE, ?]");
/// ```
impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unset => pad_whole("?", f),
            Self::Derived => pad_whole("*", f),
            Self::Integer(value) => value.fmt(f),
            Self::Real(value) => value.fmt(f),
            Self::Logical(value) => pad_whole(&value.to_string(), f),
            Self::Binary(bits) => pad_whole(&bits.to_string(), f),
            Self::String(text) | Self::Enumeration(text) | Self::Verbatim(text) => {
                pad_whole(text, f)
            }
            Self::Ref(target) => pad_whole(&format!("{target:?}"), f),
            Self::Typed(_, value) => value.fmt(f),
            Self::Aggregate(members) => {
                f.write_str("[")?;
                for (index, member) in members.iter().enumerate() {
                    if index > 0 {
                        f.write_str(", ")?;
                    }
                    member.fmt(f)?;
                }
                f.write_str("]")
            }
        }
    }
}

/// As `Formatter::pad`, which would take a precision that is meant for reals as a limit on text.
fn pad_whole(text: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let width = f.width().unwrap_or(0);
    match f.align() {
        Some(fmt::Alignment::Right) => write!(f, "{text:>width$}"),
        Some(fmt::Alignment::Center) => write!(f, "{text:^width$}"),
        _ => write!(f, "{text:width$}"),
    }
}

macro_rules! from {
    ($($ty:ty => $variant:ident,)*) => {$(
        impl<'a> From<$ty> for Value<'a> {
            fn from(value: $ty) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

from! {
    i64 => Integer,
    f64 => Real,
    bool => Logical,
    Logical => Logical,
    &'a str => String,
    &'a String => String,
    String => String,
    Binary => Binary,
    AnyRef => Ref,
    Vec<Value<'a>> => Aggregate,
}

/// `None` is [`Value::Unset`].
impl<'a, T: Into<Value<'a>>> From<Option<T>> for Value<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Unset, Into::into)
    }
}
