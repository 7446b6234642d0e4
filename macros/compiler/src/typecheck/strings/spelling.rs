//! Tells a misspelling from another name.
//!
//! A long form names hundreds of entities that were pruned from it, and some are only two letters
//! from one that it kept: `..._STYLE` and `..._TILE`. So this is stricter than `nearest`, which
//! only has to suggest.

/// Shorter names that differ by a letter are mostly different words.
const SHORTEST: usize = 4;

/// Whether `written` is `known` with one letter added, dropped or changed, or with two swapped.
/// Both are in upper case.
pub fn is_slip(mut written: &[u8], mut known: &[u8]) -> bool {
    if known.len() < SHORTEST || written.len().abs_diff(known.len()) > 1 {
        return false;
    }

    while let ([one, written_rest @ ..], [other, known_rest @ ..]) = (written, known)
        && *one == *other
    {
        written = written_rest;
        known = known_rest;
    }
    while let ([written_rest @ .., one], [known_rest @ .., other]) = (written, known)
        && *one == *other
    {
        written = written_rest;
        known = known_rest;
    }

    match (written, known) {
        // `_2D` is not `_3D`, and `SHAPE2` is not `SHAPE`.
        ([b'0'..=b'9'], [] | [b'0'..=b'9']) | ([], [b'0'..=b'9']) => false,
        ([_], [] | [_]) | ([], [_]) => true,
        ([a, b], [c, d]) => a == d && b == c,
        _ => false,
    }
}
