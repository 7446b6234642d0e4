//! Two populations are equal if they have the same ids, of the same entities, with the same values.

use super::{Population, Version};
use crate::store::{Cell, View};

impl PartialEq for Population {
    fn eq(&self, other: &Self) -> bool {
        let is_matched = |slot: u32| match other.slot_with_id(self.id(slot)) {
            Some(twin) => self.version(slot).is_same_as(other.version(twin)),
            None => false,
        };
        self.count == other.count && self.slots().all(is_matched)
    }
}

impl Version<'_> {
    /// Whether the two are of the same entities, with the same values.
    pub fn is_same_as(self, other: Version<'_>) -> bool {
        if !self.shape.is_same_as(other.shape) {
            return false;
        }

        let mut twins = other.compared_cells();
        for cell in self.compared_cells() {
            if !twins
                .next()
                .is_some_and(|it| self.population.same_value(cell, other.population, it))
            {
                return false;
            }
        }
        twins.next().is_none()
    }

    /// Its values, or its text if it has nothing else. A value that it lacks counts as none.
    fn compared_cells(self) -> impl Iterator<Item = Cell> {
        let text = self.wording.broken_text.filter(|_| self.is_only_text());
        let value = move |(position, cell): (usize, Cell)| match cell {
            Cell::LOST => Cell::empty_for(&self.shape.columns[position]),
            _ => cell,
        };
        self.values().enumerate().map(value).chain(text)
    }
}

impl Population {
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
