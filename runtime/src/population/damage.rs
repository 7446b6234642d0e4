//! Which instances lead to a damaged one.
//!
//! A typed getter cannot fail, so typed access must not be led to a record that cannot be read.
//! An instance is *whole* if nothing that it refers to, at any remove, is damaged, missing or
//! reserved.

use super::{Population, State};
use crate::store::Cell;

impl Population {
    #[inline]
    pub fn is_whole(&self, slot: u32) -> bool {
        let has_faults = self.has_damage || self.unfilled > 0;
        self.state(slot) == State::Sound
            && !(has_faults && self.exposed().get(slot as usize) == Some(&true))
    }

    fn exposed(&self) -> &[bool] {
        self.exposed.get_or_init(|| {
            let is_faulty = |state: &State| !matches!(state, State::Sound | State::Removed);
            let mut exposed: Vec<bool> = self.states.iter().map(is_faulty).collect();
            let mut pending: Vec<u32> =
                (0..).zip(&exposed).filter_map(|(slot, &is)| is.then_some(slot)).collect();
            while let Some(slot) = pending.pop() {
                for user in self.uses(slot) {
                    if !std::mem::replace(&mut exposed[user.slot as usize], true) {
                        pending.push(user.slot);
                    }
                }
            }
            exposed
        })
    }

    pub(super) fn set_state(&mut self, slot: u32, state: State) {
        let old = std::mem::replace(&mut self.states[slot as usize], state);
        self.unfilled += usize::from(state == State::Reserved);
        self.unfilled -= usize::from(old == State::Reserved);
        // Nothing refers to an instance that is being removed.
        if old != state && state != State::Removed {
            self.exposed.take();
        }
    }

    /// Forgets which instances are whole, if giving `cell` to the one in `slot` could change that.
    pub(super) fn reconsider(&mut self, slot: u32, cell: Cell) {
        let Some(exposed) = self.exposed.get() else { return };
        let is_exposed = |slot: u32| exposed.get(slot as usize) == Some(&true);
        let mut matters = is_exposed(slot);
        self.arena.for_each_ref(cell, &mut |target| matters |= is_exposed(target));
        if matters {
            self.exposed.take();
        }
    }
}
