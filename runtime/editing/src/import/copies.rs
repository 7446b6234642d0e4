//! Which instance is the copy of which.

use std::num::NonZeroU32;

use express_schema_storage::AnyRef;
use express_schema_storage::hash::HashMap;
use express_schema_storage::population::Population;

/// The copies that an import or a merge has made, by their originals.
#[derive(Clone, Default)]
pub struct Copies {
    /// Originals lie close together, and a table with an entry for each would outgrow the cache.
    pages: HashMap<u32, Box<Page>>,
    count: usize,
}

/// For [`PAGE_SLOTS`] of the source's slots in a row.
type Page = [Option<Pairing>; PAGE_SLOTS as usize];

const PAGE_SLOTS: u32 = 64;

#[derive(Clone, Copy)]
struct Pairing {
    /// That of the original, without which another model's instance could pass for it.
    stamp: NonZeroU32,
    copy: AnyRef,
    /// Whether the copy has given way to an instance that the target had, which is now in its place.
    is_united: bool,
}

impl Copies {
    #[inline]
    pub fn get(&self, original: AnyRef) -> Option<AnyRef> {
        let AnyRef { slot, stamp } = original;
        let pairing = self.pages.get(&(slot / PAGE_SLOTS))?[(slot % PAGE_SLOTS) as usize]?;
        (pairing.stamp == stamp).then_some(pairing.copy)
    }

    /// How many instances have been copied.
    pub fn count(&self) -> usize {
        self.count
    }

    #[inline]
    pub(super) fn insert(&mut self, original: AnyRef, copy: AnyRef) {
        let AnyRef { slot, stamp } = original;
        let page = self.pages.entry(slot / PAGE_SLOTS).or_insert_with(|| Box::new([None; _]));

        let earlier =
            page[(slot % PAGE_SLOTS) as usize].replace(Pairing { stamp, copy, is_united: false });
        if earlier.is_none() {
            self.count += 1;
        }
    }

    /// The copies themselves, in no order.
    pub(super) fn made(&self) -> impl Iterator<Item = AnyRef> {
        let pairings = self.pages.values().flat_map(|page| page.iter().flatten());
        pairings.filter(|pairing| !pairing.is_united).map(|pairing| pairing.copy)
    }

    /// Gives each copy the place of its substitute, if it has one, and forgets those that are gone.
    pub(super) fn unite(&mut self, target: &Population, substitutes: &HashMap<u32, u32>) {
        for place in self.pages.values_mut().flat_map(|page| page.iter_mut()) {
            let Some(pairing) = place else { continue };

            if let Some(&substitute) = substitutes.get(&pairing.copy.slot) {
                pairing.copy = target.reference(substitute);
                pairing.is_united = true;
            } else if target.present_slot(pairing.copy).is_err() {
                *place = None;
                self.count -= 1;
            }
        }
    }
}
