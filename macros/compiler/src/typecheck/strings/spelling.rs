//! Tells a misspelling from another name.
//!
//! A long form names hundreds of entities that were pruned from it, and many of those are close to
//! one that it kept. So this is far stricter than `nearest`, which only has to suggest.

/// Shorter names that differ by a letter are mostly different words.
const SHORTEST: usize = 4;
/// From this length on, a name may have two slips.
const LONG: usize = 16;

/// Whether `written` is `known` with a slip of the fingers. Both are in upper case.
pub fn is_slip(written: &[u8], known: &[u8]) -> bool {
    let slips = match known.len() {
        LONG.. => 2,
        SHORTEST.. => 1,
        _ => return false,
    };
    written.len().abs_diff(known.len()) <= slips && is_within(written, known, slips)
}

/// A slip adds, drops or changes a letter, or swaps two. A digit is never one: `_2D` is not `_3D`.
fn is_within(mut written: &[u8], mut known: &[u8], slips: usize) -> bool {
    while let ([one, written_rest @ ..], [other, known_rest @ ..]) = (written, known)
        && *one == *other
    {
        written = written_rest;
        known = known_rest;
    }

    match (written, known) {
        ([], []) => true,
        _ if slips == 0 => false,
        ([b'0'..=b'9', ..], _) | (_, [b'0'..=b'9', ..]) => false,
        ([], [_, rest @ ..]) | ([_, rest @ ..], []) => is_within(rest, &[], slips - 1),
        ([a, b, written_rest @ ..], [c, d, known_rest @ ..])
            if *a == *d && *b == *c && is_within(written_rest, known_rest, slips - 1) =>
        {
            true
        }
        ([_, written_rest @ ..], [_, known_rest @ ..]) => {
            is_within(written_rest, known, slips - 1)
                || is_within(written, known_rest, slips - 1)
                || is_within(written_rest, known_rest, slips - 1)
        }
    }
}
