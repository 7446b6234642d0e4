//! Finds operands that plainly cannot go together.

use crate::resolve::Resolver;
use crate::tables::code::{Builtin, Operator};
use crate::tables::{AggregateKind, AggregateType, Bound, Type, TypeKind};

/// Types whose values can be compared with each other.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Class {
    Number,
    Logical,
    String,
    Binary,
    Entity,
    Enumeration,
    Aggregate,
}

impl Class {
    pub fn noun(self) -> &'static str {
        match self {
            Class::Number => "a number",
            Class::Logical => "a logical value",
            Class::String => "a string",
            Class::Binary => "a binary",
            Class::Entity => "an entity instance",
            Class::Enumeration => "an enumeration item",
            Class::Aggregate => "an aggregate",
        }
    }
}

pub fn aggregate_of(element: Type) -> Type {
    let (kind, lower, upper) = (AggregateKind::Any, Bound::Literal(0), Bound::Unbounded);
    Type::Aggregate(Box::new(AggregateType {
        kind,
        lower,
        upper,
        is_unique: false,
        is_sparse: false,
        element,
    }))
}

/// The result type of a built-in function, and the class that its first argument must have.
pub fn signature(function: Builtin) -> (Type, Option<Class>) {
    use Builtin::*;
    match function {
        Abs | Acos | Asin | Atan | Cos | Exp | Log | Log2 | Log10 | Sin | Sqrt | Tan => {
            (Type::Number, Some(Class::Number))
        }
        HiBound | HiIndex | LoBound | LoIndex | SizeOf => (Type::Integer, Some(Class::Aggregate)),
        ValueIn | ValueUnique | Insert | Remove => (Type::Logical, Some(Class::Aggregate)),
        BLength => (Type::Integer, Some(Class::Binary)),
        Length => (Type::Integer, Some(Class::String)),
        Value => (Type::Number, Some(Class::String)),
        Format => (Type::String(None), Some(Class::Number)),
        Odd => (Type::Logical, Some(Class::Number)),
        Exists => (Type::Boolean, None),
        Nvl => (Type::Generic, None),
        RolesOf | TypeOf => (aggregate_of(Type::String(None)), None),
        UsedIn => (aggregate_of(Type::GenericEntity), None),
    }
}

impl Resolver {
    /// `None` for a select or a generic type, whose values may be of any class.
    pub(super) fn class(&self, ty: &Type) -> Option<Class> {
        Some(match self.tables.underlying(ty) {
            Type::Integer | Type::Real | Type::Number => Class::Number,
            Type::Boolean | Type::Logical => Class::Logical,
            Type::String(_) => Class::String,
            Type::Binary(_) => Class::Binary,
            Type::Entity(_) | Type::GenericEntity => Class::Entity,
            Type::Aggregate(_) => Class::Aggregate,
            Type::Defined(id) if matches!(self.tables[*id].kind, TypeKind::Enumeration { .. }) => {
                Class::Enumeration
            }
            _ => return None,
        })
    }

    pub(super) fn element_type(&self, ty: &Type) -> Type {
        match self.tables.underlying(ty) {
            Type::Aggregate(aggregate) => aggregate.element.clone(),
            text @ (Type::String(_) | Type::Binary(_)) => text.clone(),
            _ => Type::Generic,
        }
    }

    /// The type of `left operator right`; `None` if no values of these types allow it.
    pub(super) fn result_type(
        &self,
        left: &Type,
        operator: Operator,
        right: &Type,
    ) -> Option<Type> {
        use {Class as C, Operator as O};
        let (a, b) = (self.class(left), self.class(right));
        let both = |class: Class| a.is_none_or(|a| a == class) && b.is_none_or(|b| b == class);
        let are_alike = a.is_none() || b.is_none() || a == b;
        let (is_allowed, result) = match operator {
            O::Add | O::Subtract | O::Multiply if a == Some(C::Aggregate) => {
                let element = self.element_type(left);
                let is_kept =
                    operator != O::Add || *right == element || self.element_type(right) == element;
                (
                    operator != O::Multiply || are_alike,
                    aggregate_of(if is_kept { element } else { Type::Generic }),
                )
            }
            O::Add if b == Some(C::Aggregate) => (true, aggregate_of(Type::Generic)),
            O::Add | O::Subtract | O::Multiply if a.is_none() => (true, Type::Generic),
            O::Add if b.is_none() => (true, Type::Generic),
            O::Add => (both(C::Number) || both(C::String) || both(C::Binary), left.clone()),
            O::Subtract | O::Multiply | O::Divide | O::IntegerDivide | O::Modulo | O::Power => {
                (both(C::Number), Type::Number)
            }
            O::And | O::Or | O::Xor => (both(C::Logical), Type::Logical),
            O::Combine => (both(C::Entity), Type::GenericEntity),
            O::Like => (both(C::String), Type::Logical),
            O::In => {
                let element = self.class(&self.element_type(right));
                let fits = a.is_none() || element.is_none() || a == element;
                (fits && b.is_none_or(|b| b == C::Aggregate), Type::Logical)
            }
            O::Equal | O::NotEqual | O::Same | O::NotSame => (are_alike, Type::Logical),
            O::Less | O::LessOrEqual | O::Greater | O::GreaterOrEqual => {
                (are_alike && a != Some(C::Entity) && b != Some(C::Entity), Type::Logical)
            }
        };
        is_allowed.then_some(result)
    }
}
