//! Adds many records at once. They may refer to each other, and may have faults.

use crate::population::{Population, State, UNTYPED, Wording};
use crate::store::{Arena, Cell};

/// Records that are being added. The population's invariants hold again after [`Self::finish`].
#[must_use]
pub struct Batch<'p> {
    population: &'p mut Population,
    first_slot: u32,
    /// The records whose values may not fit. The caller vouches for the others.
    doubtful: Vec<u32>,
}

impl Population {
    pub fn begin_batch(&mut self) -> Batch<'_> {
        let first_slot = self.records.len() as u32;
        Batch { population: self, first_slot, doubtful: Vec::new() }
    }

    /// No new instance gets an id up to this.
    pub fn reserved_id(&self) -> u64 {
        self.highest_id
    }
}

impl Batch<'_> {
    pub fn population(&self) -> &Population {
        self.population
    }

    /// Where the values that are given to the records must be.
    pub fn arena(&mut self) -> &mut Arena {
        &mut self.population.arena
    }

    /// Keeps the ids up to `id` from being given out.
    pub fn reserve_ids(&mut self, id: u64) {
        self.population.highest_id = self.population.highest_id.max(id);
    }

    pub fn next_id(&mut self) -> u64 {
        self.population.next_id()
    }

    /// Adds a record with no values. No other may have `id`.
    pub fn declare(&mut self, id: u64, shape_index: u32) -> u32 {
        self.reserve_ids(id);
        self.population.push_record(id, shape_index)
    }

    /// Gives a slot to an id that is referred to and that no record has.
    pub fn declare_missing(&mut self, id: u64) -> u32 {
        let slot = self.declare(id, UNTYPED);
        self.population.count -= 1;
        self.population.by_shape.remove(UNTYPED, slot);
        self.population.set_state(slot, State::Missing);
        slot
    }

    #[inline]
    pub fn put(&mut self, slot: u32, position: usize, cell: Cell) {
        debug_assert!(slot >= self.first_slot, "a batch changes only its own records");
        let index = self.population.index_of(slot, position);
        self.population.arena.cells[index] = cell;
    }

    /// As [`Self::put`], for a value that may have one kind of number for the other.
    pub fn put_loose(&mut self, slot: u32, position: usize, cell: Cell) {
        let cell = self.population.normalized_at(slot, position, cell);
        self.put(slot, position, cell);
    }

    /// Gives a record that has its values the wording that goes with them.
    pub fn put_wording(&mut self, slot: u32, wording: Wording) {
        if !wording.is_needless(self.population.cells(slot)) {
            self.population.wordings.insert(slot, wording);
        }
    }

    /// Says that the values of the record in `slot` may not fit.
    pub fn doubt(&mut self, slot: u32) {
        self.doubtful.push(slot);
    }

    pub fn finish(self) {
        let population = self.population;
        population.add_edges(self.first_slot..population.records.len() as u32);
        for slot in self.doubtful {
            population.set_state(slot, population.judge(slot));
        }
        population.forget_derivations();
    }
}
