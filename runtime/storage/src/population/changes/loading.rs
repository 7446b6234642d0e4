//! Makes a population out of a file. Until the reader has connected it, a reference holds an id and
//! not a slot, and nothing else may use the population.

use std::sync::Arc;

use crate::population::{Population, Record, State, UNTYPED, Wording};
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

    /// Gives the record in `slot` its wording, if it needs that.
    pub fn load_wording(&mut self, slot: u32, wording: Wording) {
        if wording.is_damaging() {
            self.set_state(slot, State::Damaged);
        }
        if !wording.is_needless(self.cells(slot)) {
            self.wordings.insert(slot, wording);
        }
    }

    /// For the reader to note what it mends in.
    pub fn wording_to_connect(&mut self, slot: u32) -> &mut Wording {
        self.wordings.entry(slot).or_default()
    }

    /// From now on, each record that has been loaded notes what it was before it changes.
    pub fn remember_changes(&mut self) {
        self.remembered_slots = self.count as u32;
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
}
