//! Suggests the name that was meant. The compiler and the runtime both do, and this is the one
//! crate that they share.

/// The candidate that `wanted` is most likely a misspelling of.
#[cfg(feature = "suggestions")]
pub fn nearest<'a>(wanted: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    /// Longer names would cost time, and are not typed by hand.
    const LONGEST: usize = 200;

    let wanted: String = wanted.to_ascii_lowercase();
    let most_edits: usize = ((wanted.len() + 1) / 3).min(3);
    let is_close =
        |name: &&str| name.len() < LONGEST && name.len().abs_diff(wanted.len()) <= most_edits;
    let edits = |name: &str| strsim::osa_distance(&wanted, &name.to_ascii_lowercase());

    let (fewest, name) = candidates.filter(is_close).map(|name| (edits(name), name)).min()?;
    (fewest <= most_edits).then_some(name)
}

/// The candidate that differs from `wanted` only in case and underscores. Without its features the
/// runtime links no library that could count edits.
#[cfg(not(feature = "suggestions"))]
pub fn nearest<'a>(wanted: &str, mut candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let letters = |name: &str| name.to_ascii_lowercase().replace('_', "");
    candidates.find(|name| letters(name) == letters(wanted))
}
