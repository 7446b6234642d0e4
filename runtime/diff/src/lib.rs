//! Compares two populations. It is internal to `express-schema`, whose module `diff` is its public
//! face.
//!
//! `graph` makes one graph of both, `pairing` decides which old instance is which new one, and
//! `report` compares the values of each pair. Hashes only guide the pairing, and the report compares
//! the values themselves. So a poor pairing can make a diff longer, but cannot hide a difference.
//! Nothing recurses from one instance to another.

mod graph;
mod options;
mod pairing;
mod report;
mod threads;

use express_schema_storage::Error;
use express_schema_storage::population::Population;
pub use options::Options;
pub use report::{Change, Diff, Subject};

/// What differs between `old` and `new`. It fails only for a mistake in `options`.
pub fn compare(old: &Population, new: &Population, options: &Options) -> Result<Diff, Error> {
    options.check([old, new])?;

    let graph = graph::Graph::new(old, new, options);
    let pairs = pairing::pair(&graph);
    Ok(report::report(&graph, &pairs))
}
