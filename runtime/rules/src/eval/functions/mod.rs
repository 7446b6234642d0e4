//! Calls of a schema's functions, and the built-in ones.

pub mod builtins;
pub mod call;
pub mod format;
pub mod type_names;
pub mod usage;
