//! What is wrong with a record that came from a file.

use express_schema_tables::AttributeId;

use crate::population::{COMPUTED, Population, State};
use crate::store::{Cell, Tag};

impl Population {
    /// The positions of the values that cannot be read as they are.
    pub fn faults(&self, slot: u32) -> Vec<usize> {
        if self.state(slot) == State::Sound {
            return Vec::new();
        }

        let positions = self.shape(slot).fields().map(|(position, _)| position);
        positions.filter(|&position| self.state_for(slot, position) > State::Sound).collect()
    }

    /// The state that an instance is in for its value at `position` alone.
    pub(crate) fn state_for(&self, slot: u32, position: usize) -> State {
        let cell = if slot < COMPUTED { self.cells(slot)[position] } else { Cell::UNSET };
        match self.conform(&self.arena, self.shape(slot), position, cell) {
            Ok(()) => State::Sound,
            Err(misfit) => misfit.kind.state(),
        }
    }

    /// Whether a redeclaration of `attribute` does not take the type that its value is named as.
    #[cold]
    pub fn is_misnamed(&self, slot: u32, attribute: AttributeId) -> bool {
        let shape = self.shape(slot);
        let Some(position) = shape.position(attribute) else { return false };
        let Some(cell) = self.cell(slot, attribute) else { return false };
        if shape.columns[position].narrowed_by.is_empty() {
            return false;
        }

        let fit = self.conform(&self.arena, shape, position, cell);
        fit.is_err_and(|misfit| misfit.cell.is(Tag::Typed))
    }

    /// The state that the values and the wording of a stored instance put it in.
    pub(crate) fn judge(&self, slot: u32) -> State {
        if self.wording(slot).is_damaging() {
            return State::Damaged;
        }

        let positions = 0..self.shape(slot).columns.len();
        positions.map(|position| self.state_for(slot, position)).max().unwrap_or(State::Sound)
    }
}
