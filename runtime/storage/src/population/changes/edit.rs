//! Adds, sets and removes records. Each change is checked in full before any of it is made.

use std::sync::Arc;

use crate::hash::HashSet;
use crate::population::{
    COMPUTED, Changes, Edit, MisfitKind, Population, Record, State, UNTYPED, Use, is_blank,
};
use crate::schema::Shape;
use crate::store::{Arena, Cell};
use crate::{Error, ErrorKind, Value};

/// What to do with a reference to a blank instance, which can never be stored.
#[derive(Clone, Copy, PartialEq)]
pub enum Blanks {
    Refuse,
    /// The fault is handed on: the place is left unset, as in the file that the blank came from.
    LeaveUnset,
}

impl Population {
    /// Puts `value` into `arena`, if it fits at `position` of `shape`.
    pub fn check(
        &self,
        shape: &Shape,
        position: usize,
        value: &Value<'_>,
        blanks: Blanks,
        arena: &mut Arena,
    ) -> Result<Cell, Error> {
        let name_attribute = |error: Error| {
            let name = shape.qualified_name(shape.columns[position].attribute);
            Error::new(error.kind(), format!("`{name}`: {error}"))
        };

        let has_gaps = blanks == Blanks::LeaveUnset && has_blank(value);
        let packed = match has_gaps {
            true => self.pack(arena, &without_blanks(value), 0),
            false => self.pack(arena, value, 0),
        };
        let cell = packed.map_err(name_attribute)?;

        let Err(misfit) = self.conform(arena, shape, position, cell) else { return Ok(cell) };
        let kind = match misfit.kind {
            MisfitKind::Respelled | MisfitKind::LooseNumber => return Ok(cell),
            MisfitKind::Absent if has_gaps => return Ok(cell),
            MisfitKind::NotStarred => ErrorKind::ReadOnly,
            _ => ErrorKind::WrongType,
        };
        Err(Error::new(kind, self.explain(arena, shape, position, misfit)))
    }

    /// The changes that would give `values` to the record in `slot`, which is of `shape`.
    pub fn check_values(
        &self,
        slot: u32,
        shape: &Shape,
        values: &[(usize, Value<'_>)],
        blanks: Blanks,
    ) -> Result<Changes, Error> {
        let mut changes = Changes::default();
        for (position, value) in values {
            let cell = self.check(shape, *position, value, blanks, &mut changes.arena)?;
            self.check_storable(&changes.arena, cell)?;
            changes.edits.push((Use { slot, position: *position as u32 }, Edit::Set(cell)));
        }

        self.check_room(0, changes.arena.size() + shape.columns.len())?;
        Ok(changes)
    }

    /// Refuses what would not fit the slots or the arena.
    pub fn check_room(&self, records: usize, bytes: usize) -> Result<(), Error> {
        if self.records.len() + records > COMPUTED as usize || !self.arena.has_room(bytes) {
            return Err(Error::new(ErrorKind::Limit, "the model is full"));
        }
        Ok(())
    }

    /// Adds an instance with `values`.
    pub fn add(
        &mut self,
        shape: &Arc<Shape>,
        values: &[(usize, Value<'_>)],
        blanks: Blanks,
    ) -> Result<u32, Error> {
        self.attempt(&[shape.unit], |population| {
            let shape = &population.adopt(shape);
            let slot = population.records.len() as u32;
            let changes = population.check_values(slot, shape, values, blanks)?;
            population.push_next(shape)?;

            // Applying changes judges only a record that is not sound.
            if blanks == Blanks::LeaveUnset && values.iter().any(|(_, value)| has_blank(value)) {
                population.set_state(slot, State::Damaged);
            }
            population.apply(&changes);
            Ok(slot)
        })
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

    /// Adds a record with no values.
    pub(crate) fn push_record(&mut self, id: u64, shape_index: u32) -> u32 {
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

    pub(crate) fn next_id(&mut self) -> u64 {
        if self.highest_id < u64::MAX {
            self.highest_id += 1;
            return self.highest_id;
        }

        // A file has used the highest id of all, so take the lowest that is free.
        let ids = self.slots_by_id().iter().map(|&slot| self.id(slot)).filter(|&id| id > 0);
        (1..).zip(ids).take_while(|(free, id)| free == id).count() as u64 + 1
    }

    /// Replaces some values of the instance in `slot`, which may mend it.
    pub fn set(&mut self, slot: u32, values: &[(usize, Value<'_>)]) -> Result<(), Error> {
        let changes = self.check_values(slot, self.shape(slot), values, Blanks::Refuse)?;
        self.apply(&changes);

        // This fills the reservation of an entity that has no attributes.
        if values.is_empty() {
            self.judge_again(slot);
        }
        Ok(())
    }

    /// Removes `slots`, unless an instance that is not among them refers to one.
    pub fn remove(&mut self, slots: &[u32]) -> Result<(), Error> {
        let doomed: HashSet<u32> = slots.iter().copied().collect();
        for &slot in slots {
            if let Some(user) = self.uses(slot).find(|user| !doomed.contains(&user.slot)) {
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
        self.remove_edges(slots);

        for &slot in slots {
            debug_assert!(self.uses(slot).len() == 0, "a removed instance has no users");
            let sizes = self.positions(slot).map(|(_, cell)| self.arena.size_of(cell));
            self.garbage += sizes.sum::<usize>();

            self.set_state(slot, State::Removed);
            self.value_indexes.note_change(slot);
            self.wordings.remove(&slot);
            self.by_shape.remove(self.records[slot as usize].shape(), slot);
            self.records[slot as usize] = Record::new(self.id(slot), UNTYPED, 0);
            self.count -= 1;
        }

        self.forget_derivations();
        self.collect_garbage();
    }

    /// Notes that the instance in `new` has taken the place of that in `old`.
    pub fn note_successor(&mut self, old: u32, new: u32) {
        self.successors.insert(self.id(old), self.id(new));
    }

    /// `id` if an instance has it, or else that of the one which has taken its place.
    pub fn current_id(&self, id: u64) -> Option<u64> {
        // Two instances may each have replaced the other.
        let chain = std::iter::successors(Some(id), |id| self.successors.get(id).copied());
        chain.take(self.successors.len() + 1).find(|&id| self.slot_with_id(id).is_some())
    }

    pub(crate) fn forget_derivations(&mut self) {
        self.computed.take();
    }
}

fn has_blank(value: &Value<'_>) -> bool {
    let mut has_blank = false;
    value.for_each_ref(&mut |target| has_blank |= is_blank(target));
    has_blank
}

fn without_blanks<'a>(value: &Value<'a>) -> Value<'a> {
    match value {
        Value::Ref(target) if is_blank(*target) => Value::Unset,
        Value::Aggregate(items) => Value::Aggregate(items.iter().map(without_blanks).collect()),
        Value::Typed(name, inner) => Value::Typed(name.clone(), Box::new(without_blanks(inner))),
        other => other.clone(),
    }
}
