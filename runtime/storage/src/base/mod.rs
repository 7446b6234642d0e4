//! The types that attribute values are made of. They depend on nothing else in the crate.

mod binary;
mod logical;
mod reference;
mod value;

pub use binary::Binary;
pub use logical::Logical;
pub use reference::AnyRef;
pub use value::{Identical, Value};
