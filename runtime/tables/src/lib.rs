//! The one format that the `express-schema` compiler writes and its runtime reads.
//!
//! [`Tables`] describe data and [`code::Program`] describes behaviour. They are encoded apart, so
//! that a program which evaluates no rule never decodes one. Both sides are always built from the
//! same version of this crate and the bytes are never stored, so the format has no version.

mod borrowed;
pub mod code;
mod declarations;
pub mod encoding;
mod layout;
mod nearest;
mod references;
mod select;
mod types;
pub mod wire;

pub use borrowed::{AttributeNumber, Borrowed, tag};
pub use declarations::*;
pub use layout::Column;
pub use nearest::nearest;
pub use select::{Member, Nested, Substitute};
pub use types::*;

/// Whether `text` is an ASCII letter followed by letters, digits and underscores.
pub fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}
