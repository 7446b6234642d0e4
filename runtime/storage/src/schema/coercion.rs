//! How a value can come nearer to a form that it does not have.
//!
//! Editions of a schema differ in a few ways again and again: a plain value becomes a select or a
//! list, or the reverse. The reader mends these and a conversion carries them over, by the same
//! steps. Each decides for itself which steps it dares to take, and what a failure costs.

use super::{Form, TypeKey};
use crate::store::{Cell, Tag, View};

/// The next step, at the outside of a value.
pub enum Coercion<'f, 'v> {
    /// It is an aggregate as it should be, so each member needs this form.
    Members(&'f Form),
    /// It has a type's name as it should, so the value inside needs the form of that type.
    Named { select: TypeKey, name: &'v str, value: Cell },
    /// It needs the name of one of the types of this select, unless it is an instance that is in it.
    Name(TypeKey),
    /// It has a name that it does not need, around this value.
    Unname(Cell),
    /// It may be the one member of an aggregate of this form.
    Wrap(&'f Form),
    /// It is an aggregate, where only one value is due.
    Unwrap,
    /// Both are simple, so it fits as it is, by another spelling, or not at all.
    Simple,
    /// It is no value.
    Impossible,
}

impl Form {
    pub fn coercion<'v>(&self, value: View<'v>) -> Coercion<'_, 'v> {
        match (self, value) {
            (_, View::Unset | View::Derived | View::Verbatim(_)) => Coercion::Impossible,
            (Self::Aggregate { element, .. }, View::List(_)) => Coercion::Members(element),
            (Self::Any, View::List(_)) => Coercion::Members(self),
            // A list under a type name is the list itself.
            (Self::Aggregate { .. }, View::Typed(_, list)) if list.is(Tag::List) => {
                Coercion::Unname(list)
            }
            (Self::Aggregate { element, .. }, _) => Coercion::Wrap(element),
            (&Self::Select(select), View::Typed(name, value)) => {
                Coercion::Named { select, name, value }
            }
            (_, View::Typed(_, value)) => Coercion::Unname(value),
            (&Self::Select(select), _) => Coercion::Name(select),
            (_, View::List(_)) => Coercion::Unwrap,
            _ => Coercion::Simple,
        }
    }
}
