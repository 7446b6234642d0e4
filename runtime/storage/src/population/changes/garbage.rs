//! Gives back the room of what has been changed or removed.

use crate::population::{Population, Record, State};
use crate::store::{Arena, Cell};

/// Less garbage than this is never worth collecting.
const LEAST_GARBAGE: usize = 1 << 16;

impl Population {
    /// Copies what is in use to a new arena, once the garbage has paid for that.
    pub(crate) fn collect_garbage(&mut self) {
        // Each slot is visited, though its record may have been removed long ago.
        let cost = self.arena.size() / 2 + self.records.len() * size_of::<Cell>();
        if self.garbage < LEAST_GARBAGE.max(cost) {
            return;
        }

        let mut arena = Arena::default();
        for slot in 0..self.records.len() {
            let cells = self.cells(slot as u32).iter();
            let copies: Vec<Cell> = cells.map(|&cell| arena.copy(&self.arena, cell)).collect();
            let record = &mut self.records[slot];
            *record = Record::new(record.id, record.shape(), arena.cells.len());
            arena.cells.extend(copies);
        }

        for wording in self.wordings.values_mut() {
            wording.move_cells(&mut |cell| arena.copy(&self.arena, cell));
        }

        self.arena = arena;
        self.garbage = 0;
    }

    /// The same records with the same ids, in slots that follow each other.
    pub fn compacted(&self) -> Self {
        let mut compact = Self { successors: self.successors.clone(), ..Self::default() };
        self.units.iter().for_each(|unit| compact.register(unit));
        let shapes: Vec<u32> = self.shapes.iter().map(|it| compact.shape_index(it)).collect();

        let mut batch = compact.begin_batch();
        batch.reserve_ids(self.highest_id);
        let declare = |(record, state): (&Record, &State)| match state {
            State::Removed => u32::MAX,
            State::Missing => batch.declare_missing(record.id),
            _ => batch.declare(record.id, shapes[record.shape() as usize]),
        };
        let slots: Vec<u32> = self.records.iter().zip(&self.states).map(declare).collect();
        let new_slot = |old: u32| slots[old as usize];

        for slot in self.slots() {
            for (position, &cell) in self.cells(slot).iter().enumerate() {
                let copy = batch.arena().copy_renumbered(&self.arena, cell, &new_slot);
                batch.put(new_slot(slot), position, copy);
            }

            if !self.is_plain(slot) {
                let copy = |cell| batch.arena().copy_renumbered(&self.arena, cell, &new_slot);
                let wording = self.wording(slot).copied(copy);
                batch.put_wording(new_slot(slot), wording);
            }
        }
        batch.finish();

        self.slots().for_each(|slot| compact.set_state(new_slot(slot), self.state(slot)));
        compact
    }
}
