//! Makes a population out of a file. Until the reader has connected it, a reference holds an id and
//! not a slot, and nothing else may use the population.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Leftover, Liberty, Population, Record, State, UNTYPED, Use};
use crate::schema::Shape;
use crate::store::Arena;

impl Population {
    /// Takes over `records`, whose shapes are indexes into `shapes`. No new instance gets an id up
    /// to `reserved_id`.
    pub fn load(
        &mut self,
        arena: Arena,
        mut records: Vec<Record>,
        shapes: &[Arc<Shape>],
        reserved_id: u64,
    ) {
        debug_assert!(self.records.is_empty(), "a population is loaded once");

        // Shapes are numbered as they first appear, whichever thread met them first.
        let mut indexes: Vec<Option<u32>> = vec![None; shapes.len()];
        self.highest_id = reserved_id;
        for (slot, record) in (0..).zip(&mut records) {
            let given = record.shape() as usize;
            let index = *indexes[given].get_or_insert_with(|| self.shape_index(&shapes[given]));
            *record = Record::new(record.id, index, record.start());
            self.by_shape.push(index, slot);
            self.highest_id = self.highest_id.max(record.id);
        }

        self.arena = arena;
        self.count = records.len();
        self.states = vec![State::Sound; records.len()];
        self.records = records;
    }

    pub fn load_leftovers(&mut self, leftovers: BTreeMap<u32, Leftover>) {
        for (&slot, leftover) in &leftovers {
            if leftover.is_damaging() {
                self.set_state(slot, State::Damaged);
            }
        }
        self.leftovers = leftovers;
    }

    /// Those of every slot, missing and removed ones too.
    pub fn records(&self) -> &[Record] {
        &self.records
    }

    /// For the reader to connect and mend values in. It must then give each record its state.
    pub fn arena_to_connect(&mut self) -> &mut Arena {
        debug_assert!(self.referrers.get().is_none(), "an index would not see the change");
        &mut self.arena
    }

    pub fn highest_id(&self) -> u64 {
        self.highest_id
    }

    /// Gives a slot to an id that no record has, so that references to it are written back.
    pub fn add_missing(&mut self, id: u64) -> u32 {
        let slot = self.records.len() as u32;
        self.records.push(Record::new(id, UNTYPED, 0));
        self.states.push(State::Sound);
        self.set_state(slot, State::Missing);
        self.highest_id = self.highest_id.max(id);
        slot
    }

    pub fn renumber(&mut self, slot: u32, id: u64) {
        self.records[slot as usize].id = id;
        self.highest_id = self.highest_id.max(id);
        self.by_id.take();
    }

    pub fn note_liberty(&mut self, place: Use, liberty: Liberty) {
        self.liberties.entry(place).or_insert(liberty);
    }
}
