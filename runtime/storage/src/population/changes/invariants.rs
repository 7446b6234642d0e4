//! Asserts in debug builds what the rest of the runtime relies on.

use crate::population::{Population, State};

impl Population {
    /// Checks the record in `slot`, which has just been changed.
    pub(crate) fn assert_record(&self, slot: u32) {
        if !cfg!(debug_assertions) {
            return;
        }

        // This would make each change to a long list cost a pass over it.
        if self.cells(slot).iter().any(|&cell| self.arena.is_indexed(cell)) {
            return;
        }

        let id = self.id(slot);
        assert_eq!(self.records.len(), self.states.len(), "each slot has a record and a state");
        for (_, cell) in self.positions(slot) {
            self.arena.for_each_ref(cell, &mut |target| {
                let state = self.states.get(target as usize);
                assert!(state.is_some_and(|&it| it != State::Removed), "#{id} refers to no record");
            });
        }
        if self.state(slot) == State::Sound {
            assert_eq!(self.judge(slot), State::Sound, "#{id} has a value that does not fit");
        }
    }

    /// Checks every record, once a file has been connected.
    pub fn assert_all(&self) {
        if cfg!(debug_assertions) {
            assert_eq!(
                self.slots().count(),
                self.count,
                "the records that are present are counted"
            );
            self.slots().for_each(|slot| self.assert_record(slot));
        }
    }
}
