//! What generated code uses. None of it is API.

pub use std::boxed::Box;
pub use std::clone::Clone;
pub use std::cmp::{Eq, PartialEq};
pub use std::convert::{From, Into, TryFrom};
pub use std::fmt::{Debug, Formatter, Result as FmtResult};
pub use std::hash::{Hash, Hasher};
pub use std::marker::Copy;
pub use std::option::Option::{self, None, Some};
pub use std::result::Result;
pub use std::string::String;

pub use express_schema_macros::{compile, subtype};

pub use crate::base::*;
pub use crate::error::Error;
pub use crate::model::getters::*;
pub use crate::model::{Instance, Model, Stored};
#[cfg(feature = "rules")]
pub use crate::rules::getters::*;
pub use crate::schema::{Builder, EntityKey, Schema, TypeKey, Unit};
pub use crate::typed::*;

pub const fn entity_key(unit: &'static Unit, index: u32) -> EntityKey {
    unit.entity(index)
}

pub const fn type_key(unit: &'static Unit, index: u32) -> TypeKey {
    unit.defined(index)
}

/// Converts a value that the type system has shown to be one of `S`.
pub fn admit<S: Field>(member: &dyn AnyField) -> S {
    convert(member).expect("the select or enumeration has an item for this type")
}

/// Converts `from`, or gives it back.
pub fn narrow<F: Field, T: Field>(from: F) -> Result<T, F> {
    convert(&from).ok_or(from)
}
