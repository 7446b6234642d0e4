//! Which schema's keywords an instance is written with.

use crate::part21::{Error, ErrorKind};
use crate::schema::Schema;

/// The one of `schemas` that shares a macro call with `default`, or else that.
pub fn among(schemas: &[Schema], default: Schema) -> Schema {
    schemas.iter().copied().find(|schema| schema.unit == default.unit).unwrap_or(default)
}

pub fn ambiguous(keyword: &str, why: &str) -> Error {
    let message = format!("a file could not say which `{keyword}` is meant: {why}");
    Error::new(ErrorKind::Unwritable, message)
}
