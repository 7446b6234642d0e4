//! The type of an attribute or a member, and its text in EXPRESS.

use std::fmt;

use express_schema_tables::{self as tables, ExpressionId};

use super::{DefinedType, Entity};
use crate::schema::{Ty, Unit};

/// What a bound prints as if its text is not known.
const UNKNOWN_TEXT: &str = "...";

/// The type of an attribute, a member or an item of a select. It prints as EXPRESS.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Type {
    /// `INTEGER`.
    Integer,
    /// `REAL`. Its precision is not kept.
    Real,
    /// `NUMBER`.
    Number,
    /// `BOOLEAN`.
    Boolean,
    /// `LOGICAL`.
    Logical,
    /// `STRING`, with its width in characters.
    String(Option<Width>),
    /// `BINARY`, with its width in bits.
    Binary(Option<Width>),
    /// An instance of the entity or of a subtype.
    Entity(Entity),
    /// A `TYPE`.
    Defined(DefinedType),
    /// A list, set, bag or array.
    Aggregate(Box<Aggregate>),
    /// `GENERIC`.
    Generic,
    /// `GENERIC_ENTITY`.
    GenericEntity,
}

/// The width of a string or a binary.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Width {
    /// The greatest length.
    pub limit: Bound,
    /// Whether every value must have just that length.
    pub is_fixed: bool,
}

/// A list, set, bag or array type. Bounds that are not written are `[0:?]`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Aggregate {
    /// Which of them it is.
    pub kind: AggregateKind,
    /// The fewest members, or the first index of an array.
    pub lower: Bound,
    /// The most members, or the last index of an array.
    pub upper: Bound,
    /// Whether it says `OF UNIQUE`.
    pub is_unique: bool,
    /// Whether it says `OF OPTIONAL`.
    pub has_optional_members: bool,
    /// The type of its members.
    pub element: Type,
}

/// The keyword of an [`Aggregate`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AggregateKind {
    /// `ARRAY`.
    Array,
    /// `LIST`.
    List,
    /// `BAG`.
    Bag,
    /// `SET`.
    Set,
    /// `AGGREGATE`, which stands for any of the others.
    Any,
}

/// A bound of an aggregate, or a width.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Bound {
    /// A number.
    Literal(i64),
    /// `?`.
    Unbounded,
    /// The text of an expression. Without the feature `rules` it is `...`.
    Computed(&'static str),
}

impl Type {
    pub(crate) fn new(Ty { unit, ty }: Ty) -> Self {
        let width = |width: tables::Width| Width {
            limit: Bound::new(unit, width.limit),
            is_fixed: width.is_fixed,
        };

        match *ty {
            tables::Type::Integer => Self::Integer,
            tables::Type::Real => Self::Real,
            tables::Type::Number => Self::Number,
            tables::Type::Boolean => Self::Boolean,
            tables::Type::Logical => Self::Logical,
            tables::Type::String(declared) => Self::String(declared.map(width)),
            tables::Type::Binary(declared) => Self::Binary(declared.map(width)),
            tables::Type::Entity(id) => Self::Entity(Entity::new(unit.entity(id.0))),
            tables::Type::Defined(id) => Self::Defined(DefinedType::new(unit.defined(id.0))),
            tables::Type::Aggregate(ref row) => Self::Aggregate(Aggregate::new(unit, row).into()),
            tables::Type::Generic | tables::Type::External(_) => Self::Generic,
            tables::Type::GenericEntity => Self::GenericEntity,
        }
    }
}

impl Aggregate {
    fn new(unit: &'static Unit, row: &'static tables::AggregateType) -> Self {
        let kind = match row.kind {
            tables::AggregateKind::Array => AggregateKind::Array,
            tables::AggregateKind::List => AggregateKind::List,
            tables::AggregateKind::Bag => AggregateKind::Bag,
            tables::AggregateKind::Set => AggregateKind::Set,
            tables::AggregateKind::Any => AggregateKind::Any,
        };
        Self {
            kind,
            lower: Bound::new(unit, row.lower),
            upper: Bound::new(unit, row.upper),
            is_unique: row.is_unique,
            has_optional_members: row.is_sparse,
            element: Type::new(Ty::new(unit, &row.element)),
        }
    }
}

impl Bound {
    fn new(unit: &'static Unit, bound: tables::Bound) -> Self {
        match bound {
            tables::Bound::Literal(value) => Self::Literal(value),
            tables::Bound::Unbounded => Self::Unbounded,
            tables::Bound::Computed(id) => {
                Self::Computed(text_of(unit, id).unwrap_or(UNKNOWN_TEXT))
            }
        }
    }
}

fn text_of(unit: &'static Unit, bound: ExpressionId) -> Option<&'static str> {
    // Without the feature, the macro embeds no program.
    let program = cfg!(feature = "rules").then(|| unit.program())?;
    program.expressions.get(bound.index())?.text.as_deref()
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer => f.pad("INTEGER"),
            Self::Real => f.pad("REAL"),
            Self::Number => f.pad("NUMBER"),
            Self::Boolean => f.pad("BOOLEAN"),
            Self::Logical => f.pad("LOGICAL"),
            Self::String(width) => f.pad(&with_width("STRING", *width)),
            Self::Binary(width) => f.pad(&with_width("BINARY", *width)),
            Self::Entity(entity) => entity.fmt(f),
            Self::Defined(defined) => defined.fmt(f),
            Self::Aggregate(aggregate) => f.pad(&aggregate.to_string()),
            Self::Generic => f.pad("GENERIC"),
            Self::GenericEntity => f.pad("GENERIC_ENTITY"),
        }
    }
}

fn with_width(keyword: &str, width: Option<Width>) -> String {
    match width {
        Some(Width { limit, is_fixed: true }) => format!("{keyword}({limit}) FIXED"),
        Some(Width { limit, is_fixed: false }) => format!("{keyword}({limit})"),
        None => keyword.to_owned(),
    }
}

impl fmt::Display for Aggregate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { lower, upper, element, .. } = self;
        let keyword = match self.kind {
            AggregateKind::Array => "ARRAY",
            AggregateKind::List => "LIST",
            AggregateKind::Bag => "BAG",
            AggregateKind::Set => "SET",
            AggregateKind::Any => return write!(f, "AGGREGATE OF {element}"),
        };

        let optional = if self.has_optional_members { "OPTIONAL " } else { "" };
        let unique = if self.is_unique { "UNIQUE " } else { "" };
        write!(f, "{keyword} [{lower}:{upper}] OF {optional}{unique}{element}")
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Literal(value) => value.fmt(f),
            Self::Unbounded => f.pad("?"),
            Self::Computed(text) => f.pad(text),
        }
    }
}
