//! Writes one element of a building model, with its properties, to a file of its own.
//!
//! ```text
//! cargo run --example extract -- house.ifc GLOBAL_ID element.ifc
//! ```
//!
//! It takes its schemas from the corpus.

#[cfg(corpus)]
mod program;

#[cfg(corpus)]
use program::main;

#[cfg(not(corpus))]
fn main() -> Result<(), &'static str> {
    Err("there is no corpus")
}
