//! Values packed into eight bytes each. This part knows nothing of schemas.

mod arena;
mod cell;
mod open_list;

pub use arena::{Arena, OFFSET_BITS, View};
pub use cell::{Cell, Tag};
pub use open_list::{Member, MemberChange};

/// How deep aggregates and typed values may lie inside each other.
pub const NESTING: usize = 64;
