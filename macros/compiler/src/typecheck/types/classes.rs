//! The coarsest view of a type. Values of one *class* can be compared with each other.

use std::ops::BitOr;

use super::Types;
use crate::tables::code::Operator;
use crate::tables::{Type, TypeKind};

/// The classes that a value may be of.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Classes(u8);

impl Classes {
    pub const NONE: Self = Self(0);
    pub const NUMBER: Self = Self(1);
    pub const LOGICAL: Self = Self(1 << 1);
    pub const STRING: Self = Self(1 << 2);
    pub const BINARY: Self = Self(1 << 3);
    pub const ENTITY: Self = Self(1 << 4);
    pub const ENUMERATION: Self = Self(1 << 5);
    pub const AGGREGATE: Self = Self(1 << 6);
    pub const ANY: Self = Self((1 << 7) - 1);

    pub const INDEXED: Self = Self(Self::AGGREGATE.0 | Self::STRING.0 | Self::BINARY.0);
    const ADDED: Self = Self(Self::NUMBER.0 | Self::STRING.0 | Self::BINARY.0);
    const ORDERED: Self = Self(Self::ANY.0 & !Self::ENTITY.0);

    #[inline(always)]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether there is no other class than `only`. Unoptimised, `==` would be a call.
    #[inline(always)]
    pub fn is(self, only: Self) -> bool {
        self.0 == only.0
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::NUMBER => "a number",
            Self::LOGICAL => "a logical value",
            Self::STRING => "a string",
            Self::BINARY => "a binary",
            Self::ENTITY => "an entity instance",
            Self::ENUMERATION => "an enumeration item",
            Self::AGGREGATE => "an aggregate",
            _ => "a value",
        }
    }

    /// Whether `self operator right` has a value for some operands. `elements` are of `right`.
    pub fn allow(self, operator: Operator, right: Self, elements: Self) -> bool {
        use Operator::*;

        let shared = Self(self.0 & right.0);
        match operator {
            Add => (self | right).meets(Self::AGGREGATE) || shared.meets(Self::ADDED),
            Subtract => self.meets(Self::AGGREGATE) || shared.meets(Self::NUMBER),
            Multiply => shared.meets(Self::AGGREGATE | Self::NUMBER),
            Divide | IntegerDivide | Modulo | Power => shared.meets(Self::NUMBER),
            And | Or | Xor => shared.meets(Self::LOGICAL),
            Combine => shared.meets(Self::ENTITY),
            Like => shared.meets(Self::STRING),
            In => right.meets(Self::AGGREGATE) && self.meets(elements),
            Equal | NotEqual | Same | NotSame => shared.meets(Self::ANY),
            Less | LessOrEqual | Greater | GreaterOrEqual => shared.meets(Self::ORDERED),
        }
    }
}

impl BitOr for Classes {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Types<'_> {
    pub fn classes(&self, ty: &Type) -> Classes {
        match *self.tables.underlying(ty) {
            Type::Integer | Type::Real | Type::Number => Classes::NUMBER,
            Type::Boolean | Type::Logical => Classes::LOGICAL,
            Type::String(_) => Classes::STRING,
            Type::Binary(_) => Classes::BINARY,
            Type::Entity(_) | Type::GenericEntity => Classes::ENTITY,
            Type::Aggregate(_) => Classes::AGGREGATE,
            Type::Defined(id) => match self.tables[id].kind {
                TypeKind::Enumeration { .. } => Classes::ENUMERATION,
                _ => self.domain(id).classes,
            },
            Type::Generic | Type::External(_) => Classes::ANY,
        }
    }
}
