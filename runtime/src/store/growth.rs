//! Lets a list grow member by member without being copied each time.

use super::arena::{LONG, run};
use super::{Arena, Cell, Tag};

/// Room after the last member of a list, which only that list can reach.
const SPARE: Cell = Cell::new(Tag::Derived, 1);

impl Arena {
    /// `list` with `member` at `index`, or last if it is shorter. The old cell must not be used
    /// again. A list that has no room left moves to a place with room for as many again.
    pub fn insert_into_list(&mut self, list: Cell, index: usize, member: Cell) -> Cell {
        let members = self.range_of(list);
        let index = index.min(members.len());
        let length = members.len() + 1;

        // On becoming long, a list needs a cell for its length before its members.
        let has_room = !members.is_empty() && self.cells.get(members.end) == Some(&SPARE);
        if !has_room || length == LONG {
            let mut members = self.cells[members].to_vec();
            members.insert(index, member);
            let moved = self.push_list(&members);
            self.cells.resize(self.cells.len() + length, SPARE);
            return moved;
        }

        let place = members.start + index;
        self.cells.copy_within(place..members.end, place + 1);
        self.cells[place] = member;
        if length < LONG {
            return run(Tag::List, members.start, length);
        }
        self.cells[members.start - 1] = Cell::new(Tag::Integer, length as u64);
        list
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_grows_past_the_long_form_in_room_that_is_linear() {
        let mut arena = Arena::default();
        let mut list = arena.push_list(&[]);
        let mut expected: Vec<Cell> = Vec::new();
        let mut neighbours: Vec<Cell> = Vec::new();

        for slot in 0..3 * LONG as u32 {
            let index = if slot % 100 == 0 { expected.len() / 2 } else { expected.len() };
            list = arena.insert_into_list(list, index, Cell::reference(slot));
            expected.insert(index, Cell::reference(slot));
            neighbours.push(arena.push_list(&[Cell::DERIVED]));
        }

        assert_eq!(arena.cells_of(list), expected);
        assert!(neighbours.iter().all(|&other| arena.cells_of(other) == [Cell::DERIVED]));
        assert!(arena.cells.len() < 8 * expected.len());
    }
}
