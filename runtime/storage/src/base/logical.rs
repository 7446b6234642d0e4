//! EXPRESS's `LOGICAL`.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitXor, Not};

/// EXPRESS's `LOGICAL`, with its three-valued `!`, `&`, `|` and `^`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub enum Logical {
    /// `FALSE`.
    False,
    /// `UNKNOWN`.
    #[default]
    Unknown,
    /// `TRUE`.
    True,
}

impl Logical {
    /// `None` for [`Unknown`](Self::Unknown).
    pub fn to_bool(self) -> Option<bool> {
        (self != Self::Unknown).then_some(self == Self::True)
    }

    /// How a file spells it, between dots.
    #[doc(hidden)]
    pub fn letter(self) -> &'static str {
        match self {
            Self::False => "F",
            Self::Unknown => "U",
            Self::True => "T",
        }
    }
}

impl From<bool> for Logical {
    fn from(value: bool) -> Self {
        if value { Self::True } else { Self::False }
    }
}

impl From<Option<bool>> for Logical {
    fn from(value: Option<bool>) -> Self {
        value.map_or(Self::Unknown, Self::from)
    }
}

impl Not for Logical {
    type Output = Self;

    fn not(self) -> Self {
        self.to_bool().map(bool::not).into()
    }
}

impl BitAnd for Logical {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        self.min(other)
    }
}

impl BitOr for Logical {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.max(other)
    }
}

impl BitXor for Logical {
    type Output = Self;

    fn bitxor(self, other: Self) -> Self {
        self.to_bool().zip(other.to_bool()).map(|(a, b)| a != b).into()
    }
}

impl fmt::Display for Logical {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::False => "FALSE",
            Self::Unknown => "UNKNOWN",
            Self::True => "TRUE",
        })
    }
}
