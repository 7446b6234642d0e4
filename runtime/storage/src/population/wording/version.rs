//! A record in the parts that a file has it in, as it is now or as it was read.

use std::borrow::Cow;
use std::ops::Range;

use express_schema_tables::EntityId;

use super::{Liberty, Wording};
use crate::Value;
use crate::population::Population;
use crate::schema::{EntityKey, Shape};
use crate::store::Cell;

/// Which form of a mended value is wanted.
#[derive(Clone, Copy, PartialEq)]
pub enum Mending {
    Applied,
    Undone,
}

/// A record at one time.
#[derive(Clone, Copy)]
pub struct Version<'p> {
    pub population: &'p Population,
    pub slot: u32,
    pub shape: &'p Shape,
    pub cells: &'p [Cell],
    pub wording: &'p Wording,
}

/// A keyword of a record with the values that follow it.
pub struct Part<'p> {
    /// `None` if it is unknown or repeated.
    pub entity: Option<EntityId>,
    pub keyword: &'p str,
    /// That of its first value, if it has an entity.
    pub position: usize,
    pub values: Vec<Cell>,
}

impl Population {
    /// The record in `slot`, as it is now.
    pub fn version(&self, slot: u32) -> Version<'_> {
        let (shape, cells, wording) = (self.shape(slot), self.cells(slot), self.wording(slot));
        Version { population: self, slot, shape, cells, wording }
    }

    /// The record in `slot` as it was read, if it has changed and its file's text is kept.
    pub fn version_as_read(&self, slot: u32) -> Option<Version<'_>> {
        let as_read = self.wording(slot).as_read.as_ref()?;
        Some(Version { cells: &as_read.cells, wording: &as_read.wording, ..self.version(slot) })
    }

    /// What a file had for a record that does not match its attributes value for value.
    pub fn as_written(&self, slot: u32) -> Option<Value<'_>> {
        if self.is_plain(slot) || !self.version(slot).is_irregular() {
            return None;
        }

        let version = self.version(slot);
        if let Some(text) = version.wording.broken_text {
            return Some(self.unpack(text));
        }

        let parts = version.parts(version.is_in_parts(Mending::Applied), Mending::Applied);
        let parts = parts.into_iter().map(|part| {
            let values = part.values.into_iter().map(|cell| self.unpack(cell)).collect();
            Value::Typed(Cow::Borrowed(part.keyword), Box::new(Value::Aggregate(values)))
        });
        Some(Value::Aggregate(parts.collect()))
    }
}

impl<'p> Version<'p> {
    pub fn is_irregular(self) -> bool {
        self.wording.is_irregular(self.cells)
    }

    /// Whether it is a record so broken that not even a keyword could be read.
    pub fn is_only_text(self) -> bool {
        self.shape.leaves.is_empty() && self.wording.extras.is_empty()
    }

    /// Whether a value has text in it that was not understood.
    pub fn has_unread_text(self) -> bool {
        self.values().any(|cell| self.population.arena().has_verbatim(cell))
    }

    /// Its cells, and then its extra values.
    pub fn values(self) -> impl Iterator<Item = Cell> {
        self.cells.iter().copied().chain(self.wording.extras.iter().map(|extra| extra.values))
    }

    /// Whether it is written as a complex record.
    pub fn is_in_parts(self, mending: Mending) -> bool {
        let foreign = self.wording.extras.iter().filter(|extra| extra.after.is_none());
        self.shape.leaves.len() + foreign.count() > 1
            || self.wording.is_complex && self.is_irregular()
            || self.wording.absent_parts.is_some() && mending == Mending::Undone
    }

    /// Its parts in alphabetical order, without the values that they lack at their ends.
    pub fn parts(self, is_in_parts: bool, mending: Mending) -> Vec<Part<'p>> {
        let Self { shape, cells, .. } = self;
        let mut parts: Vec<Part<'p>> = match shape.leaves[..] {
            [only] if !is_in_parts => vec![self.part(only, 0..cells.len(), mending)],
            _ => {
                let present = shape.lineage.iter().filter(|&&it| self.has_part(it, mending));
                present.map(|&it| self.part(it, shape.own_columns(it), mending)).collect()
            }
        };

        let arena = self.population.arena();
        for extra in self.wording.extras.iter().filter(|extra| extra.after.is_none()) {
            let (keyword, values) = arena.halves_of(extra.values);
            let values = arena.cells_of(values).to_vec();
            parts.push(Part { entity: None, keyword, position: 0, values });
        }

        parts.sort_by_key(|part| part.keyword);
        parts
    }

    fn has_part(self, entity: EntityId, mending: Mending) -> bool {
        // A leaf is what says which entity the instance is of.
        if self.shape.leaves.contains(&entity) {
            return true;
        }

        let own = &self.cells[self.shape.own_columns(entity)];
        if own.is_empty() {
            let mut absent = self.wording.absent_parts.iter().flat_map(|absent| absent.iter());
            return mending == Mending::Applied || !absent.any(|&key| self.is(key, entity));
        }
        own.iter().any(|&cell| cell != Cell::LOST)
    }

    fn part(self, entity: EntityId, positions: Range<usize>, mending: Mending) -> Part<'p> {
        let mut values = self.cells[positions.clone()].to_vec();
        if mending == Mending::Undone {
            self.unmend(&mut values, positions.start);
        }

        let extras = self.wording.extras.iter();
        for extra in extras.filter(|extra| extra.after.is_some_and(|key| self.is(key, entity))) {
            values.extend(self.population.arena().cells_of(extra.values));
        }

        // A value that is lacking before one that is there must still hold its place.
        while values.pop_if(|cell| *cell == Cell::LOST).is_some() {}
        for (cell, column) in values.iter_mut().zip(&self.shape.columns[positions.clone()]) {
            if *cell == Cell::LOST {
                *cell = Cell::empty_for(column);
            }
        }

        let keyword = self.shape.unit.entity_keyword(entity);
        Part { entity: Some(entity), keyword, position: positions.start, values }
    }

    /// Gives `values`, which start at the position `first`, the forms that the file had.
    fn unmend(self, values: &mut [Cell], first: usize) {
        for mend in &self.wording.mends {
            let Some(index) = mend.position.checked_sub(first) else { continue };
            let Some(rest @ [_, ..]) = values.get_mut(index..) else { break };

            let is_empty = |cell: &Cell| [Cell::UNSET, Cell::DERIVED].contains(cell);
            if mend.liberty == Some(Liberty::LeftOut) && rest.iter().all(is_empty) {
                return rest.fill(Cell::LOST);
            }
            rest[0] = mend.written.unwrap_or(rest[0]);
        }
    }

    /// A wording names an entity by the unit that it was read with, which may since be linked.
    fn is(self, key: EntityKey, entity: EntityId) -> bool {
        key.within(*self.shape.unit).is_some_and(|key| key.id == entity)
    }
}
