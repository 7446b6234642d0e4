//! What the compiler says of a schema, and how it goes on. `../ui` has the full text of each message.

mod callers;
mod effects;
mod leniency;
mod lints;
