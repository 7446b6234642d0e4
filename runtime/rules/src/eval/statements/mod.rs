//! Runs the statements of an algorithm.

pub mod assign;
pub mod coerce;
pub mod statement;
