//! Values packed into eight bytes each. This part knows nothing of schemas.

mod arena;
mod cell;
#[cfg(feature = "edit")]
mod growth;

pub use arena::{Arena, OFFSET_BITS, View};
pub use cell::{Cell, Tag};

/// How deep aggregates and typed values may lie inside each other.
pub const NESTING: usize = 64;
