//! Combines hashes. To add them up gives a hash that does not depend on their order.

use std::hash::Hasher;

use express_schema_storage::hash::Folding;

/// A hash of both, in this order.
#[inline]
pub fn mix(first: u64, second: u64) -> u64 {
    let mut hasher = Folding::default();
    hasher.write_u64(first);
    hasher.write_u64(second);
    hasher.finish()
}

#[inline]
pub fn of_text(text: &str) -> u64 {
    let mut hasher = Folding::default();
    hasher.write(text.as_bytes());
    hasher.write_usize(text.len());
    hasher.finish()
}

/// The hash of an EXPRESS name, in any case.
pub fn of_name(name: &str) -> u64 {
    of_text(&name.to_ascii_uppercase())
}
