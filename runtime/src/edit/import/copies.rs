//! Which instance is the copy of which.

use std::fmt;
use std::num::NonZeroU32;

use crate::base::{AnyRef, Ref};
use crate::hash::HashMap;

/// The copies that an import or a merge has made, by their originals.
#[derive(Clone, Default)]
pub struct Copies {
    /// Originals lie close together, and a table with an entry for each would outgrow the cache.
    pages: HashMap<u32, Box<Page>>,
    count: usize,
}

/// For [`PAGE_SLOTS`] of the source's slots in a row.
type Page = [Option<Entry>; PAGE_SLOTS as usize];

const PAGE_SLOTS: u32 = 64;

#[derive(Clone, Copy)]
struct Entry {
    /// That of the original, without which another model's instance could pass for it.
    stamp: NonZeroU32,
    copy: AnyRef,
}

impl Copies {
    /// The copy of `original`, if it was copied.
    pub fn get<T>(&self, original: impl Into<Ref<T>>) -> Option<Ref<T>> {
        self.get_any(original.into()).map(Ref::new)
    }

    /// As [`get`](Self::get), without the type.
    #[inline]
    pub fn get_any(&self, original: impl Into<AnyRef>) -> Option<AnyRef> {
        let AnyRef { slot, stamp } = original.into();
        let entry = self.pages.get(&(slot / PAGE_SLOTS))?[(slot % PAGE_SLOTS) as usize]?;
        (entry.stamp == stamp).then_some(entry.copy)
    }

    /// How many instances have been copied.
    pub fn len(&self) -> usize {
        self.count
    }

    /// Whether none has.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    #[inline]
    pub(super) fn insert(&mut self, original: AnyRef, copy: AnyRef) {
        let AnyRef { slot, stamp } = original;
        let page = self.pages.entry(slot / PAGE_SLOTS).or_insert_with(|| Box::new([None; _]));

        let earlier = page[(slot % PAGE_SLOTS) as usize].replace(Entry { stamp, copy });
        if earlier.is_none() {
            self.count += 1;
        }
    }
}

impl fmt::Debug for Copies {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Copies").field("len", &self.len()).finish_non_exhaustive()
    }
}
