//! What a change to a record does to its wording.

use super::{AsRead, Liberty, Mending};
use crate::Identical;
use crate::align::{Origin, align};
use crate::population::{Population, Use};
use crate::store::{Arena, Cell, Tag};

/// What an edit does to a value.
pub enum Revision {
    Replaced,
    /// Some parts of it stay.
    Revised,
    /// The same, for a value that has a form as written. With it are the value as it was, and where
    /// its members come from, if the edit tells that.
    From(Cell, Option<Vec<Origin>>),
}

impl Population {
    /// Notes what the record in `slot` is, if this is its first change since it was read.
    pub(in crate::population) fn remember(&mut self, slot: u32) {
        if slot >= self.remembered_slots || self.wording(slot).as_read.is_some() {
            return;
        }

        // Lists are changed in place, so the cells cannot be shared.
        let mut apart = Arena::default();
        let mut as_read =
            AsRead { cells: self.cells(slot).to_vec(), wording: self.wording(slot).clone() };
        let mut duplicate = |cell: Cell| {
            let copy = apart.copy(&self.arena, cell);
            self.arena.copy(&apart, copy)
        };
        as_read.cells.iter_mut().for_each(|cell| *cell = duplicate(*cell));
        as_read.wording.move_cells(&mut duplicate);

        self.wordings.entry(slot).or_default().as_read = Some(Box::new(as_read));
    }

    /// The value of `user` as its file had it, if that is not the value itself.
    pub fn written(&self, user: Use) -> Option<Cell> {
        self.wording(user.slot).mend(user.position as usize)?.written
    }

    /// Forgets how the value of `user` was worded, but for the parts that `revision` leaves.
    pub(in crate::population) fn reword_value(&mut self, user: Use, revision: Revision) {
        if self.is_plain(user.slot) {
            return;
        }

        let position = user.position as usize;
        let now = self.cell_at(user);
        let carried = match (&revision, self.written(user)) {
            (Revision::From(old, origins), Some(written)) => {
                Some(self.carry(*old, written, now, origins.as_deref()))
            }
            _ => None,
        };
        let written = carried.filter(|&it| !self.arena.is_same(it, &self.arena, now));
        let part_start = self.start_of_part(user);
        self.drop_text_over(user, part_start);

        let wording = self.wordings.get_mut(&user.slot).expect("the record is not plain");
        wording.mends.retain_mut(|mend| {
            if mend.position == position {
                mend.written = written;
                mend.liberty = mend.liberty.filter(|_| written.is_some());
            }
            mend.position != position || !matches!(revision, Revision::Replaced)
        });

        // Values that were left out must now be written, for this one to have its place.
        wording.mends.retain(|mend| {
            mend.liberty != Some(Liberty::LeftOut)
                || !(part_start..position).contains(&mend.position)
        });
    }

    /// After a change, a record is written from its values. Returns whether it was broken text.
    pub(in crate::population) fn reword_record(&mut self, slot: u32) -> bool {
        let Some(wording) = self.wordings.get_mut(&slot) else { return false };
        let was_broken = wording.broken_text.take().is_some();

        // If no value is faulty, what is still lacking is derived.
        if wording.extras.is_empty()
            && self.cells(slot).contains(&Cell::LOST)
            && self.faults(slot).is_empty()
        {
            let cells = self.index_of(slot, 0)..self.index_of(slot, self.cells(slot).len());
            for cell in self.arena.cells[cells].iter_mut().filter(|cell| **cell == Cell::LOST) {
                *cell = Cell::DERIVED;
            }
        }

        if self.wording(slot).is_needless(self.cells(slot)) {
            self.wordings.remove(&slot);
        }
        was_broken
    }

    /// The position of the first value after the keyword that the value of `user` follows.
    fn start_of_part(&self, user: Use) -> usize {
        let version = self.version(user.slot);
        let shape = version.shape;
        match shape.columns.get(user.position as usize) {
            Some(_) if !version.is_in_parts(Mending::Undone) => 0,
            Some(column) => shape.own_columns(shape.unit.tables()[column.attribute].owner).start,
            None => user.position as usize,
        }
    }

    /// Text that could not be scanned runs over all the lacking values after it. Once one of those
    /// is set, writing the text would put that value out of its place.
    fn drop_text_over(&mut self, user: Use, part_start: usize) {
        let Some(earlier) = self.cells(user.slot).get(part_start..user.position as usize) else {
            return;
        };

        if let Some(last) = earlier.iter().rposition(|&cell| cell != Cell::LOST)
            && self.arena.meaning_of(earlier[last]).is(Tag::Rest)
        {
            let index = self.index_of(user.slot, part_start + last);
            self.arena.cells[index] = Cell::LOST;
        }
    }

    /// `new`, in the forms that `written` has for the parts of `old` that it shares.
    fn carry(&mut self, old: Cell, written: Cell, new: Cell, origins: Option<&[Origin]>) -> Cell {
        let arena = &self.arena;
        match (old.tag(), written.tag(), new.tag()) {
            _ if arena.is_same(old, arena, new) => written,
            (Tag::Typed, _, Tag::Typed) if arena.halves_of(old).0 == arena.halves_of(new).0 => {
                let [old_value, new_value] = [old, new].map(|it| arena.halves_of(it).1);
                match written.is(Tag::Typed) {
                    true => self.carry_named(old_value, written, new_value, None),
                    false => self.carry(old_value, written, new_value, None),
                }
            }
            (Tag::List, Tag::List, Tag::List) => {
                let written = arena.cells_of(written).to_vec();
                let members = self.carry_members(old, &written, new, origins);
                self.arena.push_list(&members)
            }
            (Tag::List, Tag::Typed, Tag::List) if arena.halves_of(written).1.is(Tag::List) => {
                self.carry_named(old, written, new, origins)
            }
            // One value stood for a list of it, and can go on doing so.
            (Tag::List, _, Tag::List) => {
                match self.carry_members(old, &[written], new, origins)[..] {
                    [only] => only,
                    ref members => self.arena.push_list(members),
                }
            }
            (Tag::Ref, Tag::Typed, Tag::Ref) => self.carry_named(old, written, new, origins),
            _ => new,
        }
    }

    /// As [`Self::carry`], under the type name that `written` has.
    fn carry_named(
        &mut self,
        old: Cell,
        written: Cell,
        new: Cell,
        origins: Option<&[Origin]>,
    ) -> Cell {
        let &[name, value] = self.arena.cells_of(written) else { return new };
        let value = self.carry(old, value, new, origins);
        self.arena.push_pair(Tag::Typed, name, value)
    }

    fn carry_members(
        &mut self,
        old: Cell,
        written: &[Cell],
        new: Cell,
        origins: Option<&[Origin]>,
    ) -> Vec<Cell> {
        let [old, new] = [old, new].map(|list| self.arena.cells_of(list).to_vec());
        if old.len() != written.len() {
            return new;
        }

        let aligned = || {
            let values = |cells: &[Cell]| Vec::from_iter(cells.iter().map(|&it| self.unpack(it)));
            let [old, new] = [values(&old), values(&new)];
            align(&Identical::all(&old), &Identical::all(&new))
        };
        let origins = origins.map_or_else(aligned, <[Origin]>::to_vec);

        let carry = |(origin, new): (Origin, Cell)| match origin.index() {
            Some(index) => self.carry(old[index], written[index], new, None),
            None => new,
        };
        origins.into_iter().zip(new).map(carry).collect()
    }
}
