//! Which schema's keywords an instance is written with.

use express_schema_storage::schema::Schema;

use crate::{Error, ErrorKind};

/// The one of `schemas` that shares a macro call with `default`, or else that.
pub fn among(schemas: &[Schema], default: Schema) -> Schema {
    let known = schemas.iter().find(|schema| default.unit.covers(schema.unit));
    known.map_or(default, |schema| schema.within(default.unit))
}

pub fn ambiguous(keyword: &str, why: &str) -> Error {
    let message = format!("a file could not say which `{keyword}` is meant: {why}");
    Error::new(ErrorKind::Unwritable, message)
}
