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
    Type::Aggregate(Box::new(AggregateType {
        kind: AggregateKind::Any,
        lower: Bound::Literal(0),
        upper: Bound::Unbounded,
        is_unique: false,
        is_sparse: false,
        element,
    }))
}

/// As much of a built-in's signature as is checked.
pub struct Signature {
    /// `None` if it may be of any class.
    pub first_argument: Option<Class>,
    pub result: Type,
}

pub fn signature(function: Builtin) -> Signature {
    use Builtin::*;

    let takes = |class, result| Signature { first_argument: Some(class), result };
    let takes_any = |result| Signature { first_argument: None, result };
    match function {
        Abs | Acos | Asin | Atan | Cos | Exp | Log | Log2 | Log10 | Sin | Sqrt | Tan => {
            takes(Class::Number, Type::Number)
        }
        HiBound | HiIndex | LoBound | LoIndex | SizeOf => takes(Class::Aggregate, Type::Integer),
        ValueIn | ValueUnique | Insert | Remove => takes(Class::Aggregate, Type::Logical),
        BLength => takes(Class::Binary, Type::Integer),
        Length => takes(Class::String, Type::Integer),
        Value => takes(Class::String, Type::Number),
        Format => takes(Class::Number, Type::String(None)),
        Odd => takes(Class::Number, Type::Logical),
        Exists => takes_any(Type::Boolean),
        Nvl => takes_any(Type::Generic),
        RolesOf | TypeOf => takes_any(aggregate_of(Type::String(None))),
        UsedIn => takes_any(aggregate_of(Type::GenericEntity)),
    }
}

/// Whether values of two classes may be compared. An unknown class goes with any.
fn are_alike(left: Option<Class>, right: Option<Class>) -> bool {
    left.is_none() || right.is_none() || left == right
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
        use Operator::*;

        let left_class = self.class(left);
        let right_class = self.class(right);
        let both =
            |class| are_alike(left_class, Some(class)) && are_alike(right_class, Some(class));
        let either = |class| left_class == Some(class) || right_class == Some(class);

        match operator {
            Add | Subtract | Multiply if left_class == Some(Class::Aggregate) => {
                self.aggregate_result(left, operator, right)
            }
            Add if right_class == Some(Class::Aggregate) => Some(aggregate_of(Type::Generic)),
            // An operand of unknown class may be an aggregate.
            Add | Subtract | Multiply if left_class.is_none() => Some(Type::Generic),
            Add if right_class.is_none() => Some(Type::Generic),
            Add => {
                let is_allowed = both(Class::Number) || both(Class::String) || both(Class::Binary);
                is_allowed.then(|| left.clone())
            }
            Subtract | Multiply | Divide | IntegerDivide | Modulo | Power => {
                both(Class::Number).then_some(Type::Number)
            }
            And | Or | Xor => both(Class::Logical).then_some(Type::Logical),
            Combine => both(Class::Entity).then_some(Type::GenericEntity),
            Like => both(Class::String).then_some(Type::Logical),
            In => {
                let element_class = self.class(&self.element_type(right));
                let is_allowed = are_alike(left_class, element_class)
                    && are_alike(right_class, Some(Class::Aggregate));
                is_allowed.then_some(Type::Logical)
            }
            Equal | NotEqual | Same | NotSame => {
                are_alike(left_class, right_class).then_some(Type::Logical)
            }
            Less | LessOrEqual | Greater | GreaterOrEqual => {
                let is_allowed = are_alike(left_class, right_class) && !either(Class::Entity);
                is_allowed.then_some(Type::Logical)
            }
        }
    }

    /// The type of a union, difference or intersection whose left operand is an aggregate.
    fn aggregate_result(&self, left: &Type, operator: Operator, right: &Type) -> Option<Type> {
        if operator == Operator::Multiply && !are_alike(self.class(right), Some(Class::Aggregate)) {
            return None;
        }

        let element = self.element_type(left);
        let adds_other_types =
            operator == Operator::Add && *right != element && self.element_type(right) != element;
        Some(aggregate_of(if adds_other_types { Type::Generic } else { element }))
    }
}
