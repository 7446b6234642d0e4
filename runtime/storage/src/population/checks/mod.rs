//! Whether values fit their attributes, and what is wrong with those that do not.

pub mod conform;
pub mod faults;
