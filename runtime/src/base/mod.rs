//! The types that attribute values are made of.

mod aggregate;
mod reference;

pub use aggregate::{Array, Bag, List, Set};
pub use express_schema_storage::{AnyRef, Binary, Logical, Value};
pub use reference::{Above, Ref, SupertypeOf};
