//! The ways to write broken text so that it reads back as it was.

use std::collections::BTreeMap;

/// What follows a record that is [`Caution::Guarded`].
pub const GUARD: &[u8] = b" /*'*/";

/// How a record is written, from the plainest way to the safest.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub enum Caution {
    #[default]
    None,
    /// A comment after it ends any string that it has left open, in a place where none can end.
    Guarded,
    /// It is written from its values, with what was not understood [escaped](crate::unread).
    Escaped,
}

#[derive(Default)]
pub struct Cautions {
    by_slot: BTreeMap<u32, Caution>,
    /// Whether broken text opens a comment, which no string that is written may then close.
    pub has_open_comment: bool,
    /// Whether text that is no record is escaped too, unless it stays in its place.
    pub escapes_fragments: bool,
}

impl Cautions {
    pub fn new(has_open_comment: bool) -> Self {
        Self { has_open_comment, ..Self::default() }
    }

    #[inline]
    pub fn of(&self, slot: u32) -> Caution {
        self.by_slot.get(&slot).copied().unwrap_or_default()
    }

    /// Returns whether any of `slots` had a safer way left.
    pub fn raise(&mut self, slots: impl IntoIterator<Item = u32>, least: Caution) -> bool {
        let mut is_raised = false;
        for slot in slots {
            let caution = self.by_slot.entry(slot).or_default();
            is_raised |= *caution < Caution::Escaped;
            *caution = if *caution < least { least } else { Caution::Escaped };
        }
        is_raised
    }
}
