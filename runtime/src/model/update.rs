//! Stores what a program has changed in a copy of an instance, and nothing else.
//!
//! The copy may lack what could not be read, or have stand-ins for it. So a changed aggregate is
//! built from three: the one that is stored, the one that was read, and the one that came back.

use express_schema_storage::align::{Origin, align};
use express_schema_storage::population::{Blanks, Edit, Population};
use express_schema_storage::store::{Arena, Cell, Tag};
use express_schema_storage::{Error, ErrorKind, Identical, Value};

use super::Model;
use super::stored::copy;
use crate::base::Ref;
use crate::typed::{Context, Entity, Record, Unread, values_of};

impl Model {
    /// Changes attributes: `change` is given the instance as a struct, and the fields that it
    /// alters are stored. An instance of a subtype keeps its entity and its other attributes.
    /// What `change` returns is passed on; an `Err` there does not undo its changes.
    ///
    /// A field that could not be read holds a [stand-in](Self#faulty-values), and the fault stays
    /// as it is unless the field is altered. A set or a bag keeps the members that could not be
    /// read. To store the very value that stands in, such as empty text, or to replace a whole
    /// aggregate, use [`set_attribute`](Self::set_attribute).
    ///
    /// Only values come back from `change`. A stand-in that it copies to another field is stored
    /// there like any other value.
    ///
    /// # Errors
    /// As [`try_get`](Self::try_get) and [`try_insert`](Self::try_insert), and if a subtype has
    /// made a changed attribute derived, or narrowed it so that the new value does not fit, or
    /// a changed list still holds a stand-in.
    pub fn update<T: Entity, R>(
        &mut self,
        reference: Ref<T>,
        change: impl FnOnce(&mut T) -> R,
    ) -> Result<R, Error> {
        let instance = self.try_get(reference)?.as_instance();
        let slot = self.population.stored_slot(reference.into())?;
        let unread = Unread::default();
        let (before, _) = copy::<T>(instance, Some(&unread))?;
        let (mut after, _) = copy::<T>(instance, None)?;

        let result = change(&mut after);
        store_changes(&mut self.population, slot, &before, &after, &unread)?;
        Ok(result)
    }
}

fn store_changes(
    population: &mut Population,
    slot: u32,
    before: &dyn Record,
    after: &dyn Record,
    unread: &Unread,
) -> Result<(), Error> {
    let mut context = Context::of(population);
    let old_values = values_of(before, &mut context);
    let new_values = values_of(after, &mut context);
    let extensions = context.extensions;

    population.attempt(&extensions, |population| {
        let own = after.shape();
        let shape = population.shape(slot);
        let position_of = |at: usize| {
            let attribute = shape.unit.attribute_from(*own.unit, own.columns[at].attribute);
            attribute.and_then(|it| shape.position(it)).expect("a subtype has every attribute")
        };

        let mut revised = Arena::default();
        let mut revisions: Vec<Option<Cell>> = Vec::new();
        let mut values: Vec<(usize, Value<'_>)> = Vec::new();
        for ((at, new), (_, read)) in new_values.into_iter().zip(&old_values) {
            if new.is_identical(read) {
                continue;
            }

            let position = position_of(at);
            let name = || shape.qualified_name(shape.columns[position].attribute);
            let mut reviser = Reviser { population, unread, name: &name, arena: &mut revised };
            revisions.push(reviser.aggregate(population.cells(slot)[position], read, &new)?);
            values.push((position, new));
        }

        // What came back must fit by itself. The members that it lacked are kept as they were.
        let mut changes = population.check_values(slot, shape, &values, Blanks::Refuse)?;
        for ((_, edit), revision) in changes.edits.iter_mut().zip(revisions) {
            if let Some(cell) = revision {
                *edit = Edit::Revise(changes.arena.copy(&revised, cell));
            }
        }

        population.apply(&changes);
        Ok(())
    })
}

/// Revises the value of one attribute.
struct Reviser<'a> {
    population: &'a Population,
    unread: &'a Unread,
    name: &'a dyn Fn() -> String,
    /// Where the revised value goes.
    arena: &'a mut Arena,
}

/// A stored member of an aggregate, and what it was read as.
#[derive(Clone, Copy)]
struct ReadMember<'a> {
    index: usize,
    stored: &'a Cell,
    read: &'a Value<'a>,
}

impl Reviser<'_> {
    /// `stored` with the changes that turn `read` into `new`. `None` unless all are aggregates.
    fn aggregate(
        &mut self,
        stored: Cell,
        read: &Value<'_>,
        new: &Value<'_>,
    ) -> Result<Option<Cell>, Error> {
        let from = self.population.arena();
        let unnamed = if stored.is(Tag::Typed) { from.halves_of(stored).1 } else { stored };

        match (read, new) {
            (Value::Typed(name, read), Value::Typed(new_name, new)) if name == new_name => {
                let value = self.aggregate(unnamed, read, new)?;
                Ok(value.map(|value| self.arena.push_typed(name, value)))
            }
            (Value::Aggregate(_), _) if stored.is(Tag::Typed) => self.aggregate(unnamed, read, new),
            (Value::Aggregate(read), Value::Aggregate(new)) if stored.is(Tag::List) => {
                self.members(from.cells_of(stored), read, new).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn members(
        &mut self,
        stored: &[Cell],
        read: &[Value<'_>],
        new: &[Value<'_>],
    ) -> Result<Cell, Error> {
        // A list has a stand-in for a member that could not be read, and a set has nothing.
        let is_left_out = |cell: &Cell| read.len() < stored.len() && self.unread.has(cell);
        let (left_out, seen): (Vec<_>, Vec<_>) =
            stored.iter().enumerate().partition(|(_, cell)| is_left_out(cell));
        let seen = seen.into_iter().zip(read);
        let seen: Vec<ReadMember<'_>> =
            seen.map(|((index, stored), read)| ReadMember { index, stored, read }).collect();

        let origins = align(&Identical::all(read), &Identical::all(new));
        self.check_moved_rows(&seen, &origins, new)?;

        // Those that were left out stay before the members that they were before.
        let from = self.population.arena();
        let mut left_out = left_out.into_iter().peekable();
        let mut members: Vec<Cell> = Vec::new();
        for (&origin, new) in origins.iter().zip(new) {
            let old = origin.index().map(|index| seen[index]);
            let place = old.map_or(usize::MAX, |old| old.index);
            while let Some((_, &cell)) = left_out.next_if(|(index, _)| *index < place) {
                members.push(self.arena.copy(from, cell));
            }
            members.push(self.member(old, new)?);
        }

        members.extend(left_out.map(|(_, &cell)| self.arena.copy(from, cell)));
        Ok(self.arena.push_list(&members))
    }

    fn member(&mut self, old: Option<ReadMember<'_>>, new: &Value<'_>) -> Result<Cell, Error> {
        let Some(ReadMember { stored, read, .. }) = old else { return self.pack(new) };
        let is_same = read.is_identical(new);
        if self.unread.has(stored) {
            return if is_same { Err(self.stand_in()) } else { self.pack(new) };
        }

        // A row that has not changed may still hold a stand-in.
        let revised = self.aggregate(*stored, read, new)?;
        match revised {
            _ if is_same => Ok(self.arena.copy(self.population.arena(), *stored)),
            Some(cell) => Ok(cell),
            None => self.pack(new),
        }
    }

    /// A row that has been both moved and changed cannot be traced. So no row with a fault may be
    /// taken for gone while a changed one seems to have its stand-in.
    fn check_moved_rows(
        &mut self,
        seen: &[ReadMember<'_>],
        origins: &[Origin],
        new: &[Value<'_>],
    ) -> Result<(), Error> {
        if self.unread.is_empty() {
            return Ok(());
        }

        let mut is_traced = vec![false; seen.len()];
        origins.iter().filter_map(|it| it.index()).for_each(|index| is_traced[index] = true);
        let gone = seen.iter().zip(is_traced).filter(|(_, is_traced)| !is_traced);

        let changed = origins.iter().zip(new).filter(|it| !matches!(it.0, Origin::Same(_)));
        for (row, _) in gone.filter(|(row, _)| self.unread.is_inside(self.population, *row.stored))
        {
            for (_, new) in changed.clone() {
                self.aggregate(*row.stored, row.read, new)?;
            }
        }
        Ok(())
    }

    fn pack(&mut self, value: &Value<'_>) -> Result<Cell, Error> {
        let name_attribute =
            |it: Error| Error::new(it.kind(), format!("`{}`: {it}", (self.name)()));
        self.population.pack(self.arena, value, 0).map_err(name_attribute)
    }

    fn stand_in(&self) -> Error {
        let name = (self.name)();
        let message = format!("`{name}` still holds a stand-in for what could not be read");
        Error::new(ErrorKind::Damaged, message)
    }
}
