//! What the checker knows of the value of an expression.

use std::rc::Rc;

use super::Checker;
use crate::source::Span;
use crate::tables::{EntityId, Type};
use crate::typecheck::types::Classes;

/// The `plain` of a value whose whole type is written in a declaration.
pub const DECLARED: u8 = u8::MAX;

#[derive(Clone)]
pub struct Value {
    pub span: Span,
    /// `GENERIC` if it is not known.
    pub ty: Type,
    /// How many levels of `ty`, going into its aggregates, are *plain*: seen without looking into a
    /// select, a string or a type label. Only a mistake in those stops the evaluation of a rule.
    pub plain: u8,
    pub known: Known,
}

/// What is known beyond the type.
#[derive(Clone)]
pub enum Known {
    Nothing,
    /// The literal `?`.
    Indeterminate,
    Number(f64),
    Logical(Option<bool>),
    Text(Rc<str>),
    /// An enumeration item, in upper case.
    Item(Rc<str>),
    /// What an aggregate initializer lists, and the size that it has.
    Listed {
        values: Rc<[Value]>,
        size: Option<usize>,
    },
    /// A value for each thing that has been put into an aggregate with `+`.
    Union(Rc<[Value]>),
    /// The constructors that an instance is made of.
    Constructed(Rc<[EntityId]>),
    /// A set of the names that describe a value of this type.
    Names(Reflection, Type),
    /// One member of such a set.
    Name(Reflection),
}

/// A built-in function that describes a value by names.
#[derive(Clone, Copy, PartialEq)]
pub enum Reflection {
    TypeOf,
    RolesOf,
}

impl Value {
    pub fn unknown(span: Span) -> Self {
        Self::inferred(span, Type::Generic)
    }

    pub fn declared(span: Span, ty: Type) -> Self {
        Self { span, ty, plain: DECLARED, known: Known::Nothing }
    }

    /// The result of an operator, whose class is plain though its type may not be.
    pub fn computed(span: Span, ty: Type) -> Self {
        Self { span, ty, plain: 1, known: Known::Nothing }
    }

    pub fn inferred(span: Span, ty: Type) -> Self {
        Self { span, ty, plain: 0, known: Known::Nothing }
    }

    pub fn with(mut self, known: Known) -> Self {
        self.known = known;
        self
    }

    pub fn number(&self) -> Option<f64> {
        if let Known::Number(number) = self.known { Some(number) } else { None }
    }

    /// The values that are known to have been put into this aggregate.
    pub fn contents(&self) -> Option<&[Value]> {
        match &self.known {
            Known::Listed { values, .. } | Known::Union(values) => Some(values),
            _ => None,
        }
    }
}

impl Known {
    /// As much as is worth knowing under the name of a constant or a variable. A lint on an element
    /// is shown where that is written, which only for a string is where the mistake is.
    pub fn lasting(self) -> Self {
        let is_text = |value: &Value| matches!(value.known, Self::Text(_));
        match self {
            Self::Listed { ref values, .. } | Self::Union(ref values)
                if values.iter().all(is_text) =>
            {
                self
            }
            Self::Listed { .. } | Self::Union(_) | Self::Indeterminate => Self::Nothing,
            _ => self,
        }
    }
}

impl Checker<'_, '_> {
    pub(super) fn classes(&self, value: &Value) -> Classes {
        match value.known {
            Known::Item(_) => Classes::ENUMERATION,
            _ => self.types().classes(&value.ty),
        }
    }

    pub(super) fn plain_classes(&self, value: &Value) -> Classes {
        if value.plain == 0 {
            return Classes::ANY;
        }
        match value.ty {
            Type::Defined(_) if self.tables.as_select(&value.ty).is_some() => Classes::ANY,
            _ => self.types().classes(&value.ty),
        }
    }

    /// Any one of the elements of `aggregate`, or of the characters of a string.
    pub(super) fn element_of(&self, aggregate: &Value) -> Value {
        let is_text =
            matches!(self.tables.underlying(&aggregate.ty), Type::String(_) | Type::Binary(_));
        let plain = match aggregate.plain {
            levels if is_text || levels == DECLARED => levels,
            levels => levels.saturating_sub(1),
        };
        let known = match aggregate.known {
            Known::Names(reflection, _) => Known::Name(reflection),
            _ => Known::Nothing,
        };
        Value { span: aggregate.span, ty: self.types().element(&aggregate.ty), plain, known }
    }

    /// What a message calls `value`.
    pub(super) fn describe(&self, value: &Value) -> String {
        match (&value.known, &value.ty) {
            (Known::Item(item), Type::Generic) => format!("the item `{}`", item.to_lowercase()),
            (Known::Constructed(parts), _) => {
                let names: Vec<&str> = parts.iter().map(|&id| &*self.tables[id].name).collect();
                format!("`{}`", names.join(" || "))
            }
            _ => format!("`{}`", self.types().spell(&value.ty)),
        }
    }

    /// Whether `value` can be of the type `ty`.
    pub(super) fn can_be(&self, value: &Value, ty: &Type) -> bool {
        let types = self.types();
        match &value.known {
            Known::Item(item) if matches!(value.ty, Type::Generic) => types.has_item(ty, item),

            // A constructed instance is of no subtype but those that were named.
            Known::Constructed(parts) => types.alternatives(ty).any(|wanted| match *wanted {
                Type::Entity(wanted) => parts.iter().any(|&part| self.is_a(part, wanted)),
                _ => types.meet(wanted, &Type::GenericEntity),
            }),
            _ => types.meet(&value.ty, ty),
        }
    }

    pub(super) fn is_a(&self, entity: EntityId, supertype: EntityId) -> bool {
        self.resolved.is_partial[entity.index()]
            || self.resolved.lineages[entity.index()].contains(&supertype)
    }
}

/// The type that all of `types` are, or else `GENERIC`.
pub fn common_type<'t>(mut types: impl Iterator<Item = &'t Type>) -> Type {
    let Some(first) = types.next() else { return Type::Generic };
    if types.all(|other| other == first) { first.clone() } else { Type::Generic }
}
