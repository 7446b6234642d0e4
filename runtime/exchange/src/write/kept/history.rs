//! What each record of the text was when it was read, and what has become of it.

use std::borrow::Cow;
use std::sync::OnceLock;

use express_schema_storage::population::{Population, State, Version};

use crate::Error;
use crate::read::{self, Options};
use crate::write::Content;

/// A record's *index* is its place among those of the text.
pub struct History<'a> {
    now: &'a Population,
    /// The model that was read remembers what its records were, and has each in the slot of its
    /// index. If the program has put another in its place, the text is read again.
    read_again: Option<Population>,
    /// How many records the text has.
    count: u32,
    added: Vec<u32>,
    has_same_ids: OnceLock<bool>,
}

impl<'a> History<'a> {
    pub fn new(content: Content<'a>, text: &[u8], options: &Options) -> Result<Self, Error> {
        let Content { population: now, layout, .. } = content;
        let count = layout.places.len() as u32;
        let read_again = match Some(now.reference(0).stamp) == layout.stamp {
            true => None,
            false => Some(read::read_text(Cow::Borrowed(text), options)?.population),
        };

        let is_added = |&slot: &u32| match &read_again {
            Some(as_read) => as_read.slot_with_id(now.id(slot)).is_none(),
            None => slot >= count,
        };
        let added = now.slots().filter(is_added).collect();
        Ok(Self { now, read_again, count, added, has_same_ids: OnceLock::new() })
    }

    /// The population that the records as they were belong to.
    pub fn as_read(&self) -> &Population {
        self.read_again.as_ref().unwrap_or(self.now)
    }

    /// The slots of the instances that the text does not have.
    pub fn added(&self) -> &[u32] {
        &self.added
    }

    /// Whether the record at `index` is known not to have changed.
    pub fn is_untouched(&self, index: u32) -> bool {
        self.read_again.is_none() && self.now.version_as_read(index).is_none()
    }

    /// The record at `index` as it was. It must not have been removed.
    pub fn old(&self, index: u32) -> Version<'_> {
        let as_read = self.as_read();
        as_read.version_as_read(index).unwrap_or_else(|| as_read.version(index))
    }

    /// The record at `index` as it is, unless it has been removed.
    pub fn new_of(&self, index: u32) -> Option<Version<'a>> {
        let slot = match &self.read_again {
            Some(as_read) => self.now.slot_with_id(as_read.id(index)),
            None => Some(index).filter(|&slot| self.now.state(slot).is_present()),
        };
        slot.map(|slot| self.now.version(slot))
    }

    /// Whether the text will have the ids that it had. A reader then gives a record whose id is
    /// taken the same new one.
    pub fn has_same_ids(&self) -> bool {
        // Broken text, and a reference that leads nowhere, can hold the highest id.
        let keeps_its_ids = |index: u32| {
            let Some(new) = self.new_of(index) else { return false };
            let old = self.old(index);
            let is_missing = |slot: u32| old.population.state(slot) == State::Missing;
            let dangles =
                old.cells.iter().any(|&it| old.population.arena().has_ref(it, is_missing));

            !dangles && !old.is_irregular() || self.is_untouched(index) || old.is_same_as(new)
        };
        *self
            .has_same_ids
            .get_or_init(|| self.added.is_empty() && (0..self.count).all(keeps_its_ids))
    }
}
