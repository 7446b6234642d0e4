//! What completion gives.

use crate::syntax::ast::Kind;

/// A word that can be typed at some place.
#[derive(Debug)]
pub struct Offer {
    pub name: String,
    pub sort: Sort,
    /// The type of an attribute, or the schema of a declaration; may be empty.
    pub detail: String,
}

/// What a word names.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Schema,
    Entity,
    Type,
    Constant,
    /// A function or a procedure.
    Function,
    /// A rule of any kind, or a subtype constraint.
    Rule,
    Attribute,
    Item,
    Variable,
    Keyword,
}

impl From<Kind> for Sort {
    fn from(kind: Kind) -> Self {
        match kind {
            Kind::Entity => Self::Entity,
            Kind::Type => Self::Type,
            Kind::Constant => Self::Constant,
            Kind::Function | Kind::Procedure => Self::Function,
            Kind::Rule | Kind::SubtypeConstraint => Self::Rule,
        }
    }
}
