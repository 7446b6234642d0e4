//! Gathers what is wrong with a file, and gives each finding its line.

pub mod conflicts;
pub mod findings;
pub mod locate;
