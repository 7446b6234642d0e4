//! How the tables of a call with `extern` refer to those of the calls upstream.
//!
//! Such tables are complete in themselves: they have a row for each upstream declaration that they
//! mention. That row has the declaration's structure, but not its rules or derivations.

use crate::{Item, Type, wire};

wire! {
    /// A row that stands for one of another call.
    #[derive(Debug, Clone, PartialEq)]
    pub struct Borrowed {
        pub item: Item,
        /// The [`tag`] of the call that declares it.
        pub tag: u32,
        /// Its row in the tables of that call.
        pub original: Item,
        /// For a closed select, the items that it had lost and that this call brings. They are kept
        /// apart from its others, since its enum has no variant for them.
        pub regained: Vec<Type>,
    }
}

/// Tells one call's tables from another's by their encoding. Calls whose tables are equal may share
/// a tag, since their rows have the same numbers.
pub fn tag(encoded_tables: &[u8]) -> u32 {
    use std::hash::{DefaultHasher, Hasher};

    let mut hasher = DefaultHasher::new();
    hasher.write(encoded_tables);
    hasher.finish() as u32
}

/// How a getter names its attribute: by the tag of its call, and the row in that call's tables.
#[derive(Debug, Clone, Copy)]
pub struct AttributeNumber {
    pub tag: u32,
    pub row: u32,
}

impl AttributeNumber {
    /// Generated code has it as one literal, which costs rustc least.
    pub const fn pack(self) -> u64 {
        (self.tag as u64) << 32 | self.row as u64
    }

    #[inline]
    pub const fn unpack(packed: u64) -> Self {
        Self { tag: (packed >> 32) as u32, row: packed as u32 }
    }
}
