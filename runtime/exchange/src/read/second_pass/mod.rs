//! Connects ids to slots, and checks each value against its attribute.

pub mod check;
pub mod connect;
pub mod mend;
pub mod raw_text;
pub mod screen;
