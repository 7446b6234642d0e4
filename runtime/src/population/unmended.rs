//! The values and parts that the reader has mended, as the file had them.
//!
//! What breaks the schema that a file is read with may be right in the schema that it names: IFC2X3
//! has fewer attributes than IFC4, and plain values where that has selects. Such a file is written
//! back without the mending, or a valid file would be saved as an invalid one.
//!
//! Invariant: a value has its unmended form only until it is changed.

use std::ops::Range;

use express_schema_tables::EntityId;

use super::{AbsentParts, Liberty, Population, Use};
use crate::store::{Arena, Cell};

/// Which form of a mended value is wanted.
#[derive(Clone, Copy, PartialEq)]
pub enum Mending {
    Applied,
    Undone,
}

/// A copy of a value, which mending the value in its place leaves alone.
pub struct Snapshot {
    place: Use,
    arena: Arena,
    cell: Cell,
}

impl Population {
    pub fn snapshot(&self, place: Use) -> Snapshot {
        let mut arena = Arena::default();
        let cell = arena.copy(&self.arena, self.cells(place.slot)[place.position as usize]);
        Snapshot { place, arena, cell }
    }

    /// Keeps `before`, if the value is no longer the same.
    pub fn keep_unmended(&mut self, before: &Snapshot) {
        let now = self.cells(before.place.slot)[before.place.position as usize];
        if !self.arena.is_same(now, &before.arena, before.cell) {
            let cell = self.arena.copy(&before.arena, before.cell);
            self.unmended.insert(before.place, cell);
        }
    }

    pub fn keep_absent_parts(&mut self, slot: u32, absent: AbsentParts) {
        self.absent_parts.insert(slot, absent);
    }

    /// Whether the file had `slot` in parts, and not in those that its shape would be written in.
    #[inline]
    pub fn had_other_parts(&self, slot: u32) -> bool {
        self.absent_parts.contains_key(&slot)
    }

    /// Whether the file had no part for `entity`, which has no attributes, in the record of `slot`.
    pub(super) fn lacked_part(&self, slot: u32, entity: EntityId) -> bool {
        let name = self.shape(slot).unit.tables()[entity].name.as_str();
        self.absent_parts.get(&slot).is_some_and(|absent| absent.contains(&name))
    }

    /// Whether [`Mending::Undone`] could give other values for `slot` than those it has.
    #[inline]
    pub fn has_mended(&self, slot: u32) -> bool {
        self.unmended.range(Use::all_of(slot)).next().is_some()
            || self.liberties(slot).next().is_some()
    }

    /// The values of `slot` at `positions`, which one keyword of its record is followed by.
    pub fn part_values(&self, slot: u32, positions: Range<usize>, mending: Mending) -> Vec<Cell> {
        let mut values = self.cells(slot)[positions.clone()].to_vec();
        if mending == Mending::Applied {
            return values;
        }

        for (place, &cell) in self.unmended.range(Use::all_of(slot)) {
            let position = place.position as usize;
            if positions.contains(&position) {
                values[position - positions.start] = cell;
            }
        }

        // Values that were left out stay so, unless the program has since set one of them.
        for (position, liberty) in self.liberties(slot) {
            if liberty != Liberty::LeftOut || !positions.contains(&position) {
                continue;
            }

            let given = position - positions.start;
            if values[given..].iter().all(|&cell| cell == Cell::UNSET || cell == Cell::DERIVED) {
                values.truncate(given);
                break;
            }
        }
        values
    }
}
