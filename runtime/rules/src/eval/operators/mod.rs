//! The operators of EXPRESS, by the kinds of their operands.

pub mod aggregates;
pub mod arithmetic;
pub mod compare;
pub mod condition;
pub mod like;
