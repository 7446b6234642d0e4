//! The one door through which the values of a stored record change. It keeps all else in step: the
//! record's wording and state, the indexes, and what has been derived.

use crate::align::Origin;
use crate::population::indexes::use_index::Edge;
use crate::population::wording::Revision;
use crate::population::{Population, State, Use};
use crate::store::{Arena, Cell, MemberChange};

/// Changes that have been checked, and for which there is [room](Population::check_room).
#[derive(Default)]
pub struct Changes {
    /// What the cells of the edits point into.
    pub arena: Arena,
    pub edits: Vec<(Use, Edit)>,
}

/// A change to one value.
pub enum Edit {
    /// A value that the program has given, which owes nothing to the old one.
    Set(Cell),
    /// The old value, with some of its parts changed. The others stay as they are, faults too.
    Revise(Cell),
    /// As `Revise`, for some members of a list, in order.
    Members(Vec<MemberChange>),
    /// A list of one member, which goes into the value after so many others, or else last.
    Insert(Cell, usize),
}

impl Population {
    pub fn apply(&mut self, changes: &Changes) {
        for edits in changes.edits.chunk_by(|a, b| a.0.slot == b.0.slot) {
            let slot = edits[0].0.slot;
            self.remember(slot);

            let mut is_in_doubt = false;
            for (user, edit) in edits {
                is_in_doubt |= self.edit(*user, edit, &changes.arena);
            }
            is_in_doubt |= self.reword_record(slot);

            if is_in_doubt {
                self.judge_again(slot);
            }
            self.value_indexes.note_change(slot);
            self.assert_record(slot);
        }

        self.forget_derivations();
        self.collect_garbage();
    }

    /// Returns whether the record may now be in another state. Judging it takes a pass over its
    /// values, which a change to one member of a long list must not cost.
    fn edit(&mut self, user: Use, edit: &Edit, from: &Arena) -> bool {
        let state = self.state(user.slot);
        let revision = self.revision(user, edit);

        let is_in_doubt = match *edit {
            Edit::Set(cell) | Edit::Revise(cell) => {
                self.put_value(user, cell, from);
                state != State::Sound
            }
            Edit::Members(ref changes) => {
                let old = self.put_members(user, changes, from);
                state != State::Sound && !self.takes_members(user, &old)
            }
            Edit::Insert(list, index) => {
                let member = self.insert_member(user, list, index, from);
                state != State::Damaged && !self.takes_members(user, &[member])
            }
        };

        self.reword_value(user, revision);
        is_in_doubt
    }

    /// What the wording of `user` needs to know of `edit`, before that is made.
    fn revision(&mut self, user: Use, edit: &Edit) -> Revision {
        let cell = self.cell_at(user);
        let origins: Vec<Origin> = match edit {
            Edit::Set(_) => return Revision::Replaced,
            _ if self.written(user).is_none() => return Revision::Revised,
            Edit::Revise(_) => return Revision::From(cell, None),
            Edit::Members(changes) => {
                let is_removed = |index: usize| {
                    let found = changes.binary_search_by_key(&index, |change| change.0);
                    found.is_ok_and(|at| changes[at].1.is_none())
                };
                let kept =
                    self.arena.members(cell).enumerate().filter(|it| !is_removed(it.1.index));
                kept.map(|(place, _)| Origin::Changed(place)).collect()
            }
            Edit::Insert(_, index) => {
                let length = self.arena.length_of_list(cell);
                let mut origins: Vec<Origin> = (0..length).map(Origin::Same).collect();
                origins.insert(length.min(*index), Origin::New);
                origins
            }
        };

        // The list is about to be changed in place.
        let members = self.arena.cells_of(cell).to_vec();
        self.garbage += 2 * size_of_val(&members[..]);
        Revision::From(self.arena.push_list(&members), Some(origins))
    }

    fn put_value(&mut self, user: Use, cell: Cell, from: &Arena) {
        let new = self.admit(user, cell, from);
        let old = std::mem::replace(self.cell_at_mut(user), new);
        self.exchange(user, &[old], &[new], None);
    }

    /// Returns the members that were there.
    fn put_members(&mut self, user: Use, changes: &[MemberChange], from: &Arena) -> Vec<Cell> {
        let list = self.open_list(user);
        let copy =
            |&(index, cell): &MemberChange| (index, cell.map(|it| self.arena.copy(from, it)));
        let changes: Vec<MemberChange> = changes.iter().map(copy).collect();

        let old = self.arena.change_members(list, &changes);
        let new: Vec<Cell> = changes.iter().filter_map(|change| change.1).collect();
        self.exchange(user, &old, &new, Some(list));
        old
    }

    fn insert_member(&mut self, user: Use, alone: Cell, index: usize, from: &Arena) -> Cell {
        let alone = self.admit(user, alone, from);
        let member = self.arena.cells_of(alone)[0];
        self.garbage += size_of::<Cell>();

        let list = self.open_list(user);
        self.arena.insert_member(list, index, member);
        self.exchange(user, &[], &[member], None);
        member
    }

    /// A copy of `cell`, in the form that `user` stores it in.
    fn admit(&mut self, user: Use, cell: Cell, from: &Arena) -> Cell {
        let cell = self.arena.copy(from, cell);
        self.normalized_at(user.slot, user.position as usize, cell)
    }

    /// Readies the list that `user` holds for finding and changing members. Its value stays the same.
    pub fn open_list(&mut self, user: Use) -> Cell {
        let list = self.cell_at(user);
        let open = self.arena.open(list);
        if open != list {
            self.garbage += self.arena.length_of_list(open) * size_of::<Cell>();
            *self.cell_at_mut(user) = open;
        }
        open
    }

    /// Notes that `user` has `new` in place of `old`. `list` is its value, if that has other members.
    fn exchange(&mut self, user: Use, old: &[Cell], new: &[Cell], list: Option<Cell>) {
        let dropped = old.iter().filter(|&&cell| cell != Cell::UNSET);
        self.garbage += dropped.map(|&cell| self.arena.size_of(cell)).sum::<usize>();

        // What is known of the ways to faults was worked out from the index, and goes with it.
        if self.referrers.get().is_none() {
            return;
        }

        let gained = self.arena.targets_of(new.iter().copied());
        let mut lost = self.arena.targets_of(old.iter().copied());
        let still_held = match list {
            Some(list) => {
                let members = self.arena.members_with(list, &lost).into_iter();
                self.arena.targets_of(members.map(|member| member.cell))
            }
            None => gained.clone(),
        };
        lost.retain(|target| still_held.binary_search(target).is_err());

        let index = self.referrers.get_mut().expect("the index has been built");
        lost.iter().for_each(|&target| index.remove(Edge { target, user }));
        gained.iter().for_each(|&target| index.insert(Edge { target, user }));
        self.reconsider(user.slot, &gained, &lost);
    }

    /// Whether the value of `user` would fit if it had only these members.
    fn takes_members(&mut self, user: Use, members: &[Cell]) -> bool {
        let position = user.position as usize;
        if position >= self.shape(user.slot).columns.len() {
            return true;
        }

        let list = self.arena.push_list(members);
        self.garbage += size_of_val(members);
        self.conform(&self.arena, self.shape(user.slot), position, list).is_ok()
    }

    pub(crate) fn judge_again(&mut self, slot: u32) {
        // A reservation stays one until it has all its values.
        let state = self.judge(slot);
        if state == State::Sound || self.state(slot) != State::Reserved {
            self.set_state(slot, state);
        }
    }

    /// The value that `user` stands for, which may be one that no attribute takes.
    pub fn cell_at(&self, user: Use) -> Cell {
        let cells = self.cells(user.slot);
        let position = user.position as usize;
        match cells.get(position) {
            Some(&cell) => cell,
            None => self.wording(user.slot).extras[position - cells.len()].values,
        }
    }

    fn cell_at_mut(&mut self, user: Use) -> &mut Cell {
        let position = user.position as usize;
        let Some(extra) = position.checked_sub(self.shape(user.slot).columns.len()) else {
            let index = self.index_of(user.slot, position);
            return &mut self.arena.cells[index];
        };

        let wording = self.wordings.get_mut(&user.slot).expect("only a wording has extras");
        &mut wording.extras[extra].values
    }
}
