//! What generated code uses. None of it is API.

pub use std::boxed::Box;
pub use std::clone::Clone;
pub use std::cmp::{Eq, PartialEq};
pub use std::convert::{From, TryFrom};
pub use std::fmt::{Debug, Formatter, Result as FmtResult};
pub use std::hash::{Hash, Hasher};
pub use std::marker::Copy;
pub use std::option::Option::{self, None, Some};
pub use std::result::Result;
pub use std::string::String;

pub use express_schema_storage::Error;
pub use express_schema_storage::schema::{Builder, EntityKey, Schema, TypeKey, Unit};

pub use crate::base::*;
pub use crate::model::getters::*;
pub use crate::model::kinds::*;
pub use crate::model::{Instance, Model, Stored};
#[cfg(feature = "rules")]
pub use crate::rules::getters::*;
pub use crate::typed::*;
