//! Changes a population. Each change is checked in full before any of it is made.

use std::sync::Arc;

use super::{COMPUTED, Held, MisfitKind, Population, Record, State, UNTYPED, Use, is_blank};
use crate::base::Value;
use crate::error::{Error, ErrorKind};
use crate::hash::HashSet;
use crate::schema::Shape;
use crate::store::{Arena, Cell, Tag};

/// Less garbage than this is never worth collecting.
const LEAST_GARBAGE: usize = 1 << 16;

/// Values that have been checked, each with its position, in an arena of their own.
#[derive(Default)]
pub struct Checked {
    arena: Arena,
    cells: Vec<(usize, Cell)>,
    /// Whether a value has been left unset because it referred to a blank instance.
    has_gaps: bool,
}

/// What to do with a reference to a blank instance, which can never be stored.
#[derive(Clone, Copy, PartialEq)]
pub enum Blanks {
    Refuse,
    /// The fault is handed on: the place is left unset, as in the file that the blank came from.
    LeaveUnset,
}

impl Population {
    /// Checks each value as the one at its position in `shape`.
    pub fn check(&self, shape: &Shape, values: &[(usize, Value<'_>)]) -> Result<Checked, Error> {
        let mut checked = Checked::default();
        for (position, value) in values {
            self.check_value(shape, *position, value, Blanks::Refuse, &mut checked)?;
        }
        Ok(checked)
    }

    fn check_value(
        &self,
        shape: &Shape,
        position: usize,
        value: &Value<'_>,
        blanks: Blanks,
        checked: &mut Checked,
    ) -> Result<(), Error> {
        let name_attribute = |error: Error| {
            let name = shape.qualified_name(shape.columns[position].attribute);
            Error::new(error.kind(), format!("`{name}`: {error}"))
        };

        let mut has_blank = false;
        if blanks == Blanks::LeaveUnset {
            value.for_each_ref(&mut |target| has_blank |= is_blank(target));
        }
        let packed = match has_blank {
            true => self.pack(&mut checked.arena, &without_blanks(value), 0),
            false => self.pack(&mut checked.arena, value, 0),
        };
        let cell = packed.map_err(name_attribute)?;

        if let Err(misfit) = self.conform(&checked.arena, shape, position, cell) {
            let kind = match misfit.kind {
                MisfitKind::Respelled | MisfitKind::LooseNumber => None,
                MisfitKind::Absent if has_blank => None,
                MisfitKind::NotStarred => Some(ErrorKind::ReadOnly),
                _ => Some(ErrorKind::WrongType),
            };
            if let Some(kind) = kind {
                return Err(Error::new(
                    kind,
                    self.explain(&checked.arena, shape, position, misfit),
                ));
            }
        }

        checked.has_gaps |= has_blank;
        checked.cells.push((position, cell));
        Ok(())
    }

    /// Adds an instance with `values`.
    pub fn add(
        &mut self,
        shape: &Arc<Shape>,
        values: &[(usize, Value<'_>)],
        blanks: Blanks,
    ) -> Result<u32, Error> {
        let shape = &self.adopt(shape);
        let checked = self.check_storing(shape, values, blanks)?;
        let slot = self.push_next(shape)?;

        self.write(slot, &checked);
        if checked.has_gaps {
            self.set_state(slot, self.judge(slot));
        }
        self.assert_record(slot);
        Ok(slot)
    }

    /// Adds an instance whose values are to come.
    pub fn reserve(&mut self, shape: &Arc<Shape>) -> Result<u32, Error> {
        let slot = self.push_next(shape)?;
        self.set_state(slot, State::Reserved);
        self.forget_derivations();
        Ok(slot)
    }

    /// Adds a record with the next id and no values.
    fn push_next(&mut self, shape: &Arc<Shape>) -> Result<u32, Error> {
        self.check_room(1, shape.columns.len())?;

        let id = self.next_id();
        let shape_index = self.shape_index(shape);
        Ok(self.push_record(id, shape_index))
    }

    /// Refuses what would not fit the slots or the arena.
    pub fn check_room(&self, records: usize, bytes: usize) -> Result<(), Error> {
        if self.records.len() + records > COMPUTED as usize || !self.arena.has_room(bytes) {
            return Err(Error::new(ErrorKind::Limit, "the model is full"));
        }
        Ok(())
    }

    /// Adds a record with no values.
    pub(super) fn push_record(&mut self, id: u64, shape_index: u32) -> u32 {
        let slot = self.records.len() as u32;
        let record = Record::new(id, shape_index, self.arena.cells.len());
        let columns = &self.shapes[shape_index as usize].columns;
        self.arena.cells.extend(columns.iter().map(Cell::empty_for));

        self.records.push(record);
        self.by_shape.push(record.shape(), slot);
        self.states.push(State::Sound);
        self.count += 1;

        if let Some(by_id) = self.by_id.get_mut() {
            let index = by_id.partition_point(|&other| self.records[other as usize].id < id);
            by_id.insert(index, slot);
        }
        slot
    }

    /// Replaces some values of the instance in `slot`, which may mend it.
    pub fn set(&mut self, slot: u32, values: &[(usize, Value<'_>)]) -> Result<(), Error> {
        let shape = self.shape(slot).clone();
        let checked = self.check_storing(&shape, values, Blanks::Refuse)?;

        for &(position, _) in &checked.cells {
            self.make_room(slot, position);
        }
        self.write(slot, &checked);
        if !checked.cells.is_empty() {
            self.revise_leftover(slot);
        }

        self.judge_again(slot);
        self.assert_record(slot);
        self.collect_garbage();
        Ok(())
    }

    /// Brings the leftover and the state of a record up to date, after a change to its values.
    #[cfg(feature = "edit")]
    pub fn review(&mut self, slot: u32) {
        self.revise_leftover(slot);
        self.judge_again(slot);
    }

    /// What is stored has been checked, so a sound instance stays sound.
    fn judge_again(&mut self, slot: u32) {
        if self.state(slot) != State::Sound {
            let state = self.judge(slot);
            // A reservation stays one until it has all its values.
            if state == State::Sound || self.state(slot) != State::Reserved {
                self.set_state(slot, state);
            }
        }
    }

    /// Text that could not be scanned runs over all the lost values after it. Once one of those is
    /// set, writing the text would put that value out of its place.
    fn make_room(&mut self, slot: u32, position: usize) {
        let cells = self.cells(slot);
        if cells[position] != Cell::LOST {
            return;
        }

        let last_kept = cells[..position].iter().rposition(|&cell| cell != Cell::LOST);
        if let Some(rest) = last_kept.filter(|&at| self.arena.meaning_of(cells[at]).is(Tag::Rest)) {
            let index = self.index_of(slot, rest);
            self.arena.cells[index] = Cell::LOST;
        }
    }

    /// After a change, a record is written from its values and no longer as it was read.
    fn revise_leftover(&mut self, slot: u32) {
        let Some(leftover) = self.leftovers.get_mut(&slot) else { return };
        leftover.original = None;

        if leftover.extras.is_empty() && self.faults(slot).is_empty() {
            self.leftovers.remove(&slot);
            // What is still lost is derived.
            let cells = self.index_of(slot, 0)..self.index_of(slot, self.shape(slot).columns.len());
            for cell in self.arena.cells[cells].iter_mut().filter(|cell| **cell == Cell::LOST) {
                *cell = Cell::DERIVED;
            }
        }
    }

    /// Removes `slots`, unless an instance that is not among them refers to one.
    pub fn remove(&mut self, slots: &[u32]) -> Result<(), Error> {
        let doomed: HashSet<u32> = slots.iter().copied().collect();
        for &slot in slots {
            if let Some(user) = self.uses(slot).iter().find(|user| !doomed.contains(&user.slot)) {
                let message = format!(
                    "#{} is still referred to by #{} ({})",
                    self.id(slot),
                    self.id(user.slot),
                    self.shape(user.slot).name()
                );
                return Err(Error::new(ErrorKind::Referenced, message));
            }
        }

        self.discard(&Vec::from_iter(doomed));
        Ok(())
    }

    /// Removes `slots`, which are distinct, and which no other instance refers to.
    pub fn discard(&mut self, slots: &[u32]) {
        let held: Vec<Held> = slots.iter().flat_map(|&slot| self.held_by(slot)).collect();
        self.release(&held);

        for &slot in slots {
            debug_assert!(self.uses(slot).is_empty(), "a removed instance has no users");
            self.set_state(slot, State::Removed);
            self.leftovers.remove(&slot);
            self.absent_parts.remove(&slot);
            self.by_shape.remove(self.records[slot as usize].shape(), slot);
            self.records[slot as usize] = Record::new(self.id(slot), UNTYPED, 0);
            self.count -= 1;
        }

        self.forget_derivations();
        self.collect_garbage();
    }

    pub(super) fn next_id(&mut self) -> u64 {
        if self.highest_id < u64::MAX {
            self.highest_id += 1;
            return self.highest_id;
        }

        // A file has used the highest id of all, so take the lowest that is free.
        let ids = self.slots_by_id().iter().map(|&slot| self.id(slot)).filter(|&id| id > 0);
        (1..).zip(ids).take_while(|(free, id)| free == id).count() as u64 + 1
    }

    fn check_storing(
        &self,
        shape: &Shape,
        values: &[(usize, Value<'_>)],
        blanks: Blanks,
    ) -> Result<Checked, Error> {
        let mut checked = Checked::default();
        for (position, value) in values {
            self.check_value(shape, *position, value, blanks, &mut checked)?;
        }

        for &(_, cell) in &checked.cells {
            self.check_storable(&checked.arena, cell)?;
        }
        self.check_room(0, checked.arena.size() + shape.columns.len())?;
        Ok(checked)
    }

    fn write(&mut self, slot: u32, checked: &Checked) {
        let shape = self.shape(slot).clone();
        for &(position, cell) in &checked.cells {
            let user = Use { slot, position: position as u32 };
            let index = self.index_of(slot, position);
            let cell = self.arena.copy(&checked.arena, cell);

            let old = std::mem::replace(&mut self.arena.cells[index], cell);
            self.release(&[Held { user, cell: old }]);
            self.normalize(index, &shape.forms[position]);
            self.add_edges(user, cell);
            self.reconsider(slot, cell);
        }
        self.forget_derivations();
    }

    /// Forgets all that is known of `values`, which their users no longer hold.
    pub(super) fn release(&mut self, values: &[Held]) {
        self.remove_edges(values);

        for value in values {
            #[cfg(feature = "rules")]
            self.value_indexes.note_change(value.user.slot);
            self.liberties.remove(&value.user);
            self.unmended.remove(&value.user);
            if value.cell != Cell::UNSET {
                self.garbage += self.arena.size_of(value.cell);
            }
        }
    }

    pub(super) fn forget_derivations(&mut self) {
        #[cfg(feature = "rules")]
        self.computed.take();
    }

    /// Copies what is in use to a new arena once that is under half of it.
    pub(super) fn collect_garbage(&mut self) {
        if self.garbage < LEAST_GARBAGE.max(self.arena.size() / 2) {
            return;
        }

        let mut arena = Arena::default();
        for slot in 0..self.records.len() {
            let cells = self.cells(slot as u32).iter();
            let copies: Vec<Cell> = cells.map(|&cell| arena.copy(&self.arena, cell)).collect();
            let record = &mut self.records[slot];
            *record = Record::new(record.id, record.shape(), arena.cells.len());
            arena.cells.extend(copies);
        }

        let left_over = self.leftovers.values_mut().flat_map(|leftover| leftover.cells_mut());
        for cell in left_over.chain(self.unmended.values_mut()) {
            *cell = arena.copy(&self.arena, *cell);
        }

        self.arena = arena;
        self.garbage = 0;
    }
}

fn without_blanks<'a>(value: &Value<'a>) -> Value<'a> {
    match value {
        Value::Ref(target) if is_blank(*target) => Value::Unset,
        Value::Aggregate(items) => Value::Aggregate(items.iter().map(without_blanks).collect()),
        Value::Typed(name, inner) => Value::Typed(name.clone(), Box::new(without_blanks(inner))),
        other => other.clone(),
    }
}
