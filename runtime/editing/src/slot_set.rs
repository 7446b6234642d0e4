//! A set of slots that costs in proportion to its members, however large their model is.
//!
//! What refers to each other lies close together, so one entry holds many neighbours, and the table
//! stays small enough for the processor's cache.

use express_schema_storage::hash::HashMap;

#[derive(Default)]
pub struct SlotSet {
    /// A bit for each of 64 slots in a row.
    words: HashMap<u32, u64>,
}

#[inline]
fn word_of(slot: u32) -> u32 {
    slot / u64::BITS
}

#[inline]
fn bit_of(slot: u32) -> u64 {
    1 << (slot % u64::BITS)
}

impl SlotSet {
    #[inline]
    pub fn contains(&self, slot: u32) -> bool {
        self.words.get(&word_of(slot)).is_some_and(|word| word & bit_of(slot) != 0)
    }

    /// Returns whether it is new.
    #[inline]
    pub fn insert(&mut self, slot: u32) -> bool {
        let word = self.words.entry(word_of(slot)).or_default();
        let is_new = *word & bit_of(slot) == 0;
        *word |= bit_of(slot);
        is_new
    }

    /// Returns whether it was there.
    #[inline]
    pub fn remove(&mut self, slot: u32) -> bool {
        let Some(word) = self.words.get_mut(&word_of(slot)) else { return false };
        let was_there = *word & bit_of(slot) != 0;
        *word &= !bit_of(slot);
        was_there
    }

    /// Its members, in order.
    pub fn to_vec(&self) -> Vec<u32> {
        let mut indexes: Vec<u32> = self.words.keys().copied().collect();
        indexes.sort_unstable();

        let mut slots = Vec::new();
        for index in indexes {
            let mut word = self.words[&index];
            while word != 0 {
                slots.push(index * u64::BITS + word.trailing_zeros());
                word &= word - 1;
            }
        }
        slots
    }
}

impl Extend<u32> for SlotSet {
    fn extend<I: IntoIterator<Item = u32>>(&mut self, slots: I) {
        for slot in slots {
            self.insert(slot);
        }
    }
}

impl FromIterator<u32> for SlotSet {
    fn from_iter<I: IntoIterator<Item = u32>>(slots: I) -> Self {
        let mut set = Self::default();
        set.extend(slots);
        set
    }
}
