//! Changes a population. Each change is checked in full before any of it is made.

use std::sync::Arc;

use super::{COMPUTED, MisfitKind, Population, Record, State, UNTYPED, Use};
use crate::base::Value;
use crate::error::{Error, ErrorKind};
use crate::hash::HashSet;
use crate::schema::Shape;
use crate::store::{Arena, Cell};

/// Less garbage than this is never worth collecting.
const LEAST_GARBAGE: usize = 1 << 16;

/// Values that have been checked, each with its position, in an arena of their own.
pub struct Checked {
    arena: Arena,
    cells: Vec<(usize, Cell)>,
}

impl Population {
    /// Checks each value as the one at its position in `shape`.
    pub fn check(&self, shape: &Shape, values: &[(usize, Value<'_>)]) -> Result<Checked, Error> {
        let (mut arena, mut cells) = (Arena::default(), Vec::with_capacity(values.len()));
        for &(position, ref value) in values {
            let cell = self.pack(&mut arena, value, 0).map_err(|error| {
                let name = shape.qualified_name(shape.slots[position].attribute);
                Error::new(error.kind(), format!("`{name}`: {error}"))
            })?;
            match self.conform(&arena, shape, position, cell) {
                Err(misfit) if misfit.kind > MisfitKind::LooseNumber => {
                    let kind = if misfit.kind == MisfitKind::NotStarred {
                        ErrorKind::ReadOnly
                    } else {
                        ErrorKind::WrongType
                    };
                    return Err(Error::new(kind, self.explain(&arena, shape, position, misfit)));
                }
                _ => cells.push((position, cell)),
            }
        }
        Ok(Checked { arena, cells })
    }

    /// Adds an instance with `values`, or reserves one if there are none.
    pub fn add(
        &mut self,
        shape: &Arc<Shape>,
        values: Option<&[(usize, Value<'_>)]>,
    ) -> Result<u32, Error> {
        let checked = self.check_storing(shape, values.unwrap_or_default())?;
        let slot = self.records.len() as u32;
        if slot == COMPUTED {
            return Err(Error::new(ErrorKind::Limit, "the model is full"));
        }
        let id = self.next_id();
        let (start, index) = (self.arena.cells.len() as u32, self.shape_index(shape));
        let blank =
            shape.slots.iter().map(|slot| slot.derived_by.map_or(Cell::UNSET, |_| Cell::DERIVED));
        self.arena.cells.extend(blank);
        self.records.push(Record { id, start, shape: index });
        self.states.push(State::Sound);
        if values.is_none() {
            self.set_state(slot, State::Reserved);
        }
        self.count += 1;
        if let Some(by_id) = self.by_id.get_mut() {
            by_id
                .insert(by_id.partition_point(|&other| self.records[other as usize].id < id), slot);
        }
        self.write(slot, &checked);
        Ok(slot)
    }

    /// Replaces some values of the instance in `slot`, which may mend it.
    pub fn set(&mut self, slot: u32, values: &[(usize, Value<'_>)]) -> Result<(), Error> {
        if self.kept.contains_key(&slot) {
            let message =
                format!("the values of #{} could not be matched to attributes", self.id(slot));
            return Err(Error::new(ErrorKind::Damaged, message));
        }
        let shape = self.shape(slot).clone();
        let checked = self.check_storing(&shape, values)?;
        self.write(slot, &checked);
        if self.state(slot) != State::Sound {
            let cells = self.cells(slot).iter().enumerate();
            let misfits = cells.filter_map(|(position, &cell)| {
                self.conform(&self.arena, &shape, position, cell).err()
            });
            let state =
                misfits.map(|misfit| misfit.kind).max().map_or(State::Sound, MisfitKind::state);
            if state == State::Sound || self.state(slot) != State::Reserved {
                self.set_state(slot, state);
            }
        }
        self.collect_garbage();
        Ok(())
    }

    /// Removes `slots`, unless an instance that is not among them refers to one.
    pub fn remove(&mut self, slots: &[u32]) -> Result<(), Error> {
        let doomed: HashSet<u32> = slots.iter().copied().collect();
        for &slot in slots {
            if let Some(user) = self.uses(slot).iter().find(|user| !doomed.contains(&user.slot)) {
                let (id, other, name) =
                    (self.id(slot), self.id(user.slot), self.shape(user.slot).name());
                return Err(Error::new(
                    ErrorKind::Referenced,
                    format!("#{id} is still referred to by #{other} ({name})"),
                ));
            }
        }
        for slot in doomed {
            for (position, cell) in self.positions(slot).collect::<Vec<_>>() {
                self.release(Use { slot, position }, cell);
            }
            self.kept.remove(&slot);
            let record = &mut self.records[slot as usize];
            (record.start, record.shape) = (0, UNTYPED);
            self.set_state(slot, State::Removed);
            self.count -= 1;
        }
        self.forget_derivations();
        self.collect_garbage();
        Ok(())
    }

    fn next_id(&mut self) -> u64 {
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
    ) -> Result<Checked, Error> {
        let checked = self.check(shape, values)?;
        checked
            .cells
            .iter()
            .try_for_each(|&(_, cell)| self.check_storable(&checked.arena, cell))?;
        if !self.arena.has_room(checked.arena.size() + shape.slots.len()) {
            return Err(Error::new(ErrorKind::Limit, "the model is full"));
        }
        Ok(checked)
    }

    fn write(&mut self, slot: u32, checked: &Checked) {
        let (start, shape) = (self.records[slot as usize].start as usize, self.shape(slot).clone());
        for &(position, cell) in &checked.cells {
            let (user, cell) =
                (Use { slot, position: position as u32 }, self.arena.copy(&checked.arena, cell));
            let old = std::mem::replace(&mut self.arena.cells[start + position], cell);
            if old != Cell::UNSET {
                self.release(user, old);
            }
            self.normalize(start + position, &shape.forms[position]);
            self.relink(user, cell, true);
            self.reconsider(slot, cell);
        }
        self.forget_derivations();
    }

    fn release(&mut self, user: Use, cell: Cell) {
        self.relink(user, cell, false);
        self.garbage += self.arena.size_of(cell);
    }

    fn forget_derivations(&mut self) {
        #[cfg(feature = "rules")]
        self.computed.take();
    }

    /// Copies what is in use to a new arena once that is under half of it.
    fn collect_garbage(&mut self) {
        if self.garbage < LEAST_GARBAGE.max(self.arena.size() / 2) {
            return;
        }
        let mut arena = Arena::default();
        for slot in 0..self.records.len() {
            let cells: Vec<Cell> =
                self.cells(slot as u32).iter().map(|&cell| arena.copy(&self.arena, cell)).collect();
            self.records[slot].start = arena.cells.len() as u32;
            arena.cells.extend(cells);
        }
        self.kept.values_mut().for_each(|cell| *cell = arena.copy(&self.arena, *cell));
        (self.arena, self.garbage) = (arena, 0);
    }
}
