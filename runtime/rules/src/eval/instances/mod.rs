//! Reads stored instances, and constructs others.

pub mod construct;
pub mod instance;
pub mod load;
