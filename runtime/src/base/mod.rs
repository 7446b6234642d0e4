//! The types that attribute values are made of. They depend on nothing else in the crate.

mod aggregate;
mod binary;
mod logical;
mod reference;
mod value;

pub use aggregate::{Array, Bag, List, Set};
pub use binary::Binary;
pub use logical::Logical;
pub use reference::{Above, AnyRef, Ref, SupertypeOf};
pub(crate) use value::Identical;
pub use value::Value;
