//! What the compiler refuses to go beyond. `docs/errors.md` states these to users.

/// Bytes in one file. The largest published schema has 2.5 million.
pub const FILE_BYTES: u64 = 64 << 20;
/// Brackets, statements and aggregate types inside each other. pest recurses on all of them.
pub const NESTING: usize = 256;
/// Levels of `SUBTYPE OF`, of `BASED_ON`, and of types that rename each other.
pub const CHAIN: usize = 256;
/// Files and folders looked at under one search folder.
pub const FOLDER_ENTRIES: usize = 200_000;
/// Errors shown, and likewise warnings and lints.
pub const REPORTS: usize = 50;
/// Faults that are given the nearest of all names. Repeats count, so it is more than are shown.
pub const SUGGESTIONS: usize = 4 * REPORTS;
/// The stack of a compiling thread, sized for `NESTING` and `CHAIN` in an unoptimised build.
pub const STACK_BYTES: usize = 256 << 20;
