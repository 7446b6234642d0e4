//! Merges a STEP assembly that is split over several files into one.
//!
//! ```text
//! cargo run --example assemble -- top.stp whole.stp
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
