//! Two populations are equal if they have the same ids, of the same entities, with the same values.

use super::Population;
use crate::store::{Cell, View};

impl PartialEq for Population {
    fn eq(&self, other: &Self) -> bool {
        let is_matched = |slot: u32| match other.slot_with_id(self.id(slot)) {
            Some(twin) => self.same_record(slot, other, twin),
            None => false,
        };
        self.count == other.count && self.slots().all(is_matched)
    }
}

impl Population {
    fn same_record(&self, slot: u32, other: &Self, twin: u32) -> bool {
        if !self.shape(slot).is_same_as(other.shape(twin)) {
            return false;
        }

        let mut twins = other.compared_cells(twin);
        for cell in self.compared_cells(slot) {
            if !twins.next().is_some_and(|twin| self.same_value(cell, other, twin)) {
                return false;
            }
        }
        twins.next().is_none()
    }

    /// The values of a record, and then its text if that is broken.
    fn compared_cells(&self, slot: u32) -> impl Iterator<Item = Cell> {
        let original = self.leftover(slot).and_then(|leftover| leftover.original);
        self.positions(slot).map(|(_, cell)| cell).chain(original)
    }

    fn same_value(&self, cell: Cell, other: &Self, twin: Cell) -> bool {
        match (self.arena.view(cell), other.arena.view(twin)) {
            (View::Ref(a), View::Ref(b)) => self.id(a) == other.id(b),
            (View::Real(a), View::Real(b)) => a.to_bits() == b.to_bits(),
            (View::List(a), View::List(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(&a, &b)| self.same_value(a, other, b))
            }
            (View::Typed(name, a), View::Typed(twin_name, b)) => {
                name == twin_name && self.same_value(a, other, b)
            }
            _ => self.unpack(cell) == other.unpack(twin),
        }
    }
}
