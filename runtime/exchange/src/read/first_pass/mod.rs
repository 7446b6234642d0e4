//! Finds the records in the text, knowing only how many values each entity has.

pub mod arrange;
pub mod catalog;
pub mod harvest;
pub mod records;
pub mod runs;
pub mod salvage;
