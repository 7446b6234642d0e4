//! All the ways in which a population changes. Each keeps the indexes and the states true.

pub mod apply;
pub mod batch;
pub mod edit;
pub mod garbage;
pub mod invariants;
pub mod loading;
