//! The schemas and the instances of `express-schema`, with no Rust types attached. It is internal.
//!
//! That crate, and those of its features, build on this one. Only the types in the root, `reflect`
//! and `load` are ever shown to users, and what they hide is not API.

pub mod align;
mod base;
mod error;
pub mod hash;
#[cfg(feature = "load")]
pub mod load;
pub mod parallel;
pub mod population;
pub mod reflect;
pub mod schema;
#[cfg(feature = "serde")]
pub mod serialize;
pub mod stack;
pub mod store;

pub use base::{AnyRef, Binary, Identical, Logical, Value};
pub use error::{Error, ErrorKind};
