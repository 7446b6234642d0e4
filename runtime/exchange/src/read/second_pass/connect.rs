//! The second pass begins by turning ids into slots.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

use express_schema_storage::parallel::in_parallel;
use express_schema_storage::population::Population;
use express_schema_storage::store::{Cell, Tag};

use crate::ProblemKind;
use crate::places::Places;
use crate::read::problems::findings::{Findings, Renumbered};
use crate::read::scan::parameters::BIG_ID;

const NO_SLOT: u32 = u32::MAX;

/// The slot of each id. Many exporters number their records in order, and then there is nothing to
/// store; nearly all others leave few gaps.
#[derive(Default)]
struct Slots {
    /// The ids of the first slots, which follow each other.
    in_order: Range<u64>,
    dense: Vec<u32>,
    sparse: HashMap<u64, u32>,
}

impl Slots {
    #[inline]
    fn get(&self, id: u64) -> u32 {
        match usize::try_from(id).ok().and_then(|id| self.dense.get(id)) {
            Some(&slot) => slot,
            None if self.in_order.contains(&id) => (id - self.in_order.start) as u32,
            None => self.sparse.get(&id).copied().unwrap_or(NO_SLOT),
        }
    }

    #[inline]
    fn insert(&mut self, id: u64, slot: u32) {
        match usize::try_from(id).ok().and_then(|id| self.dense.get_mut(id)) {
            Some(place) => *place = slot,
            None => drop(self.sparse.insert(id, slot)),
        }
    }
}

/// A population that has been loaded, with what is known of its file.
pub struct Connector<'a> {
    pub population: &'a mut Population,
    pub places: &'a Places,
    pub file_length: usize,
    /// The ids that a `REFERENCE` section gives to instances of other files.
    pub external_ids: &'a BTreeSet<u64>,
    pub findings: &'a mut Findings,
    pub threads: usize,
    /// Whether the file names a schema that the reader lacks, in which what it mends may be right.
    pub keeps_unmended: bool,
}

impl Connector<'_> {
    /// Returns the ids of the records that needed new ones, by their slots.
    pub fn connect(&mut self, big_ids: &[u64]) -> BTreeMap<u32, u64> {
        let (mut slots, duplicates) = self.index();
        let taken_ids = duplicates.iter().map(|&slot| (slot, self.population.id(slot))).collect();

        self.resolve(&mut slots, big_ids);
        self.renumber(&mut slots, &duplicates);
        taken_ids
    }

    /// Also returns the slots of the records whose id an earlier one has.
    fn index(&self) -> (Slots, Vec<u32>) {
        /// The most table entries to spend on a record before ids count as sparse.
        const SPREAD: u64 = 16;

        let records = self.population.records();
        let mut slots = Slots::default();
        let mut duplicates = Vec::new();

        if let [first, .., last] = records[..]
            && last.id < u64::MAX
            && last.id.checked_sub(first.id) == Some(records.len() as u64 - 1)
            && records.is_sorted_by(|earlier, later| earlier.id < later.id)
        {
            slots.in_order = first.id..last.id + 1;
            return (slots, duplicates);
        }

        let ids = self.population.highest_id().saturating_add(1);
        slots.dense = vec![NO_SLOT; ids.min(records.len() as u64 * SPREAD) as usize];
        for (slot, record) in (0..).zip(records) {
            match slots.get(record.id) {
                NO_SLOT => slots.insert(record.id, slot),
                _ => duplicates.push(slot),
            }
        }
        (slots, duplicates)
    }

    fn resolve(&mut self, slots: &mut Slots, big_ids: &[u64]) {
        let id_in = |cell: Cell| match cell.payload().checked_sub(BIG_ID) {
            Some(index) => big_ids[index as usize],
            None => cell.payload(),
        };

        let mut cells = std::mem::take(&mut self.population.arena_to_connect().cells);
        let share = cells.len().div_ceil(self.threads).max(1);
        let dangling = in_parallel(cells.chunks_mut(share).collect(), |cells| {
            let mut dangling = Vec::new();
            for cell in cells.iter_mut().filter(|cell| cell.is(Tag::Ref)) {
                match slots.get(id_in(*cell)) {
                    NO_SLOT => dangling.push(cell),
                    slot => *cell = Cell::reference(slot),
                }
            }
            dangling
        });

        for cell in dangling.into_iter().flatten() {
            let id = id_in(*cell);
            if slots.get(id) == NO_SLOT {
                slots.insert(id, self.population.add_missing(id));
            }
            *cell = Cell::reference(slots.get(id));
        }
        self.population.arena_to_connect().cells = cells;
    }

    fn renumber(&mut self, slots: &mut Slots, duplicates: &[u32]) {
        let mut free = self.population.highest_id().wrapping_add(1);
        let mut renumbered = Vec::new();

        for &slot in duplicates {
            // Only a file that uses the very highest id makes this start again from one.
            while slots.get(free) != NO_SLOT || free == 0 || self.external_ids.contains(&free) {
                free = free.wrapping_add(1);
            }

            let extent = self.extent(slot);
            let old_id = Some(self.population.id(slot));
            let message = format!(
                "an earlier record has this id, and references go to that one; this one is now #{free}"
            );
            self.findings.report(ProblemKind::DuplicateId, extent.start, old_id, message);

            slots.insert(free, slot);
            self.population.renumber(slot, free);
            renumbered.push(Renumbered { extent, id: free });
        }
        self.findings.renumber(&renumbered);
    }

    /// From the start of a record to that of the next.
    pub fn extent(&self, slot: u32) -> Range<usize> {
        let start_of = |slot: u32| self.places.get(slot as usize).map(|place| place.offset);
        let start = start_of(slot).expect("every record has a place");
        start..start_of(slot + 1).unwrap_or(self.file_length)
    }
}
