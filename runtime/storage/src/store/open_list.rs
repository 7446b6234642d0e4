//! Lists that are changed member by member.
//!
//! One set may hold most of a model. So a list that is edited moves out of the arena's cells, to
//! where a member can be found, added or taken out without a pass over the others.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use super::arena::{LONG, run};
use super::{Arena, Cell, Tag};

/// Where a member has been taken out.
const HOLE: Cell = Cell::new(Tag::Derived, 1);

/// Up to this length, a search is quicker than an index.
const SHORT: usize = 32;

/// A member of a list, and its index. The index counts holes, so it serves only until the list
/// changes.
#[derive(Clone, Copy)]
pub struct Member {
    pub index: usize,
    pub cell: Cell,
}

/// What takes the place of the member at an index. `None` takes it out.
pub type MemberChange = (usize, Option<Cell>);

#[derive(Debug, Clone, Default)]
pub struct OpenList {
    cells: Vec<Cell>,
    holes: usize,
    /// Whether a member has ever had references inside it, which `by_target` does not list.
    is_nested: bool,
    /// The target and the index of each member that is a reference.
    by_target: OnceLock<BTreeSet<(u32, usize)>>,
    /// The members without the holes, once someone has asked for them.
    closed_up: OnceLock<Vec<Cell>>,
}

impl OpenList {
    pub(super) fn members(&self) -> &[Cell] {
        if self.holes == 0 {
            return &self.cells;
        }
        self.closed_up.get_or_init(|| self.cells.iter().copied().filter(|&it| it != HOLE).collect())
    }

    /// The indexes of the references to `target`, in order.
    fn indexes_of(&self, target: u32) -> impl Iterator<Item = usize> {
        let by_target = self.by_target.get_or_init(|| {
            let references = self.cells.iter().enumerate().filter(|(_, cell)| cell.is(Tag::Ref));
            references.map(|(index, cell)| (cell.slot(), index)).collect()
        });
        by_target.range((target, 0)..=(target, usize::MAX)).map(|&(_, index)| index)
    }

    /// Puts `cell` at `index`, and returns what was there.
    fn put(&mut self, index: usize, cell: Cell) -> Cell {
        let old = std::mem::replace(&mut self.cells[index], cell);
        self.holes = self.holes + usize::from(cell == HOLE) - usize::from(old == HOLE);
        self.closed_up.take();

        if let Some(by_target) = self.by_target.get_mut() {
            if old.is(Tag::Ref) {
                by_target.remove(&(old.slot(), index));
            }
            if cell.is(Tag::Ref) {
                by_target.insert((cell.slot(), index));
            }
        }
        old
    }

    fn close_holes(&mut self) {
        if self.holes > 0 {
            self.cells.retain(|&cell| cell != HOLE);
            self.holes = 0;
        }
        self.by_target.take();
    }
}

impl Arena {
    /// The number of members of `list`.
    pub fn length_of_list(&self, list: Cell) -> usize {
        match self.open_list(list) {
            Some(open) => open.cells.len() - open.holes,
            None => self.cells_of(list).len(),
        }
    }

    /// Whether [`Self::members_with`] needs no pass over `list`. Its members then have no
    /// references inside them.
    pub fn is_indexed(&self, list: Cell) -> bool {
        self.open_list(list).is_some_and(|open| !open.is_nested && open.cells.len() > SHORT)
    }

    /// The members of `list`, with their indexes.
    pub fn members(&self, list: Cell) -> impl Iterator<Item = Member> {
        let cells = self.open_list(list).map_or_else(|| self.cells_of(list), |open| &open.cells);
        let members = cells.iter().enumerate().map(|(index, &cell)| Member { index, cell });
        members.filter(|member| member.cell != HOLE)
    }

    /// In order, the members of `list` that are or hold a reference to one of `targets`, which are
    /// sorted and distinct.
    pub fn members_with(&self, list: Cell, targets: &[u32]) -> Vec<Member> {
        if let Some(open) = self.open_list(list)
            && self.is_indexed(list)
        {
            let indexes = targets.iter().flat_map(|&target| open.indexes_of(target));
            let mut members: Vec<Member> =
                indexes.map(|index| Member { index, cell: open.cells[index] }).collect();
            members.sort_unstable_by_key(|member| member.index);
            return members;
        }

        let is_wanted =
            |member: &Member| self.has_ref(member.cell, |it| targets.binary_search(&it).is_ok());
        self.members(list).filter(is_wanted).collect()
    }

    /// `list` as one that can be changed in place. The old cell must not be used again.
    pub fn open(&mut self, list: Cell) -> Cell {
        if self.open_list(list).is_some() {
            return list;
        }

        let cells = self.cells_of(list).to_vec();
        let is_nested = cells.iter().any(|&cell| self.has_refs_inside(cell));
        self.open_cells += cells.len();
        self.open_lists.push(OpenList { cells, is_nested, ..OpenList::default() });

        // Where a long list has its length, this one has its number.
        let offset = self.cells.len();
        self.cells.push(Cell::new(Tag::List, self.open_lists.len() as u64 - 1));
        run(Tag::List, offset, LONG)
    }

    /// Makes `changes` to an open list, and returns the members that were there.
    pub fn change_members(&mut self, list: Cell, changes: &[MemberChange]) -> Vec<Cell> {
        let is_nested = changes.iter().filter_map(|it| it.1).any(|it| self.has_refs_inside(it));
        let open = self.open_list_mut(list);
        open.is_nested |= is_nested;

        let put = |&(index, cell): &MemberChange| open.put(index, cell.unwrap_or(HOLE));
        let old = changes.iter().map(put).collect();

        // By then the pass has been paid for.
        if open.holes > open.cells.len() / 2 {
            open.close_holes();
        }
        old
    }

    /// Puts `member` into an open list, after `before` others or else last.
    pub fn insert_member(&mut self, list: Cell, before: usize, member: Cell) {
        let is_last = before >= self.length_of_list(list);
        self.open_cells += 1;

        let open = self.open_list_mut(list);
        if !is_last {
            open.close_holes();
        }
        let index = if is_last { open.cells.len() } else { before };
        open.cells.insert(index, Cell::UNSET);
        self.change_members(list, &[(index, Some(member))]);
    }

    /// A copy of `list`, of `other`, with `changes`, which are in order and of this arena.
    pub fn copy_changed(&mut self, other: &Self, list: Cell, changes: &[MemberChange]) -> Cell {
        let mut changes = changes.iter().peekable();
        let mut members = Vec::new();
        for Member { index, cell } in other.members(list) {
            match changes.next_if(|change| change.0 == index) {
                Some(&(_, changed)) => members.extend(changed),
                None => members.push(self.copy(other, cell)),
            }
        }
        self.push_list(&members)
    }

    fn has_refs_inside(&self, cell: Cell) -> bool {
        !cell.is(Tag::Ref) && self.has_ref(cell, |_| true)
    }

    fn open_list(&self, list: Cell) -> Option<&OpenList> {
        Some(&self.open_lists[self.number_of_open_list(list)?])
    }

    fn open_list_mut(&mut self, list: Cell) -> &mut OpenList {
        let number = self.number_of_open_list(list).expect("the list has been opened");
        &mut self.open_lists[number]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_open_list_agrees_with_a_vector() {
        let mut state: u64 = 7;
        let mut below = |limit: usize| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 33) as usize % limit
        };
        let mut expected: Vec<Cell> = (0..200).map(Cell::reference).collect();
        let mut arena = Arena::default();
        let list = arena.push_list(&expected);
        let list = arena.open(list);

        for round in 0..3000 {
            let target = below(200) as u32;
            let member = Cell::reference(target);
            let found = arena.members_with(list, &[target]);
            assert_eq!(found.len(), expected.iter().filter(|&&it| it == member).count());

            let first = expected.iter().position(|&it| it == member);
            match (first, below(8)) {
                (Some(at), 0) => {
                    expected[at] = Cell::reference(below(200) as u32);
                    arena.change_members(list, &[(found[0].index, Some(expected[at]))]);
                }
                (Some(at), _) => {
                    expected.remove(at);
                    arena.change_members(list, &[(found[0].index, None)]);
                }
                (None, choice) if round > 1000 => {
                    let before =
                        if choice == 0 { below(expected.len() + 1) } else { expected.len() };
                    expected.insert(before, member);
                    arena.insert_member(list, before, member);
                }
                (None, _) => {}
            }

            assert_eq!(arena.length_of_list(list), expected.len());
            assert_eq!(arena.cells_of(list), expected);
        }
    }
}
