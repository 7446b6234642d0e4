//! How an operation gets the value of a derived attribute, which this crate cannot evaluate.

use express_schema_storage::population::Population;
use express_schema_storage::{Error, Value};
use express_schema_tables::AttributeId;

/// Gives the value that the instance in a slot has for the attribute with this first declaration.
pub type Derive = for<'p> fn(&'p Population, u32, AttributeId) -> Result<Value<'p>, Error>;
