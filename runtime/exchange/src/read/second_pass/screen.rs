//! Finds the values of a file that do not fit their attributes.
//!
//! Nearly all values fit, and are of a few forms. A table for each shape passes those at a glance,
//! and [`Population::conform`] has the last word on the others.

use std::ops::Range;

use express_schema_storage::population::{Population, Record, Use};
use express_schema_storage::schema::{EntityKey, Form, Shape};
use express_schema_storage::store::{Cell, Tag};

/// With more shapes than this, a table of them for each reference would cost more than it saves.
const MOST_SHAPES: usize = 2048;

/// What plainly fits one attribute.
struct Expected {
    one: Plain,
    is_list: bool,
    is_optional: bool,
}

enum Plain {
    Tagged(Tag),
    /// A reference to an instance of a shape whose index is marked.
    Instance(Box<[bool]>),
    Nothing,
}

pub struct Screen<'p> {
    population: &'p Population,
    /// For each shape, for each position.
    expected: Vec<Vec<Expected>>,
}

impl<'p> Screen<'p> {
    pub fn new(population: &'p Population) -> Self {
        let for_shape = |shape: &Shape| {
            (0..shape.columns.len())
                .map(|position| Expected::new(population, shape, position))
                .collect()
        };
        Self { population, expected: population.shapes().iter().map(|it| for_shape(it)).collect() }
    }

    pub fn misfits(&self, slots: Range<u32>) -> Vec<Use> {
        let population = self.population;
        let records = population.records();

        let mut found = Vec::new();
        for slot in slots {
            let record = records[slot as usize];
            let cells = &population.arena().cells[record.start()..];
            let values = self.expected[record.shape() as usize].iter().zip(cells);
            for (position, (expected, &cell)) in values.enumerate() {
                if !self.passes(expected, cell, records) && !self.conforms(slot, position, cell) {
                    found.push(Use { slot, position: position as u32 });
                }
            }
        }
        found
    }

    #[inline(always)]
    fn passes(&self, expected: &Expected, cell: Cell, records: &[Record]) -> bool {
        if cell == Cell::UNSET {
            return expected.is_optional;
        }
        if !expected.is_list {
            return expected.one.admits(&[cell], records);
        }
        cell.is(Tag::List) && expected.one.admits(self.population.arena().cells_of(cell), records)
    }

    #[inline(never)]
    fn conforms(&self, slot: u32, position: usize, cell: Cell) -> bool {
        let population = self.population;
        population.conform(population.arena(), population.shape(slot), position, cell).is_ok()
    }
}

impl Expected {
    fn new(population: &Population, shape: &Shape, position: usize) -> Self {
        let column = &shape.columns[position];
        if column.derived_by.is_some() {
            return Self { one: Plain::Tagged(Tag::Derived), is_list: false, is_optional: false };
        }

        let is_optional = column.is_optional;
        match &shape.forms[position] {
            _ if !column.narrowed_by.is_empty() => {
                Self { one: Plain::Nothing, is_list: false, is_optional }
            }
            Form::Aggregate { element, .. } => {
                Self { one: Plain::new(population, element), is_list: true, is_optional }
            }
            form => Self { one: Plain::new(population, form), is_list: false, is_optional },
        }
    }
}

impl Plain {
    fn new(population: &Population, form: &Form) -> Self {
        let marks = |entity: EntityKey| population.shapes().iter().map(move |it| it.is_a(entity));
        match *form {
            Form::Real | Form::Number => Self::Tagged(Tag::Real),
            Form::Integer => Self::Tagged(Tag::Integer),
            Form::String => Self::Tagged(Tag::String),
            Form::Logical => Self::Tagged(Tag::Logical),
            Form::Entity(entity) if population.shapes().len() <= MOST_SHAPES => {
                Self::Instance(marks(entity).collect())
            }
            _ => Self::Nothing,
        }
    }

    #[inline(always)]
    fn admits(&self, cells: &[Cell], records: &[Record]) -> bool {
        match self {
            Self::Tagged(Tag::Real) => cells.iter().all(|cell| cell.is(Tag::Real)),
            Self::Tagged(tag) => cells.iter().all(|cell| cell.is(*tag)),
            Self::Instance(marks) => cells.iter().all(|cell| {
                cell.is(Tag::Ref) && marks[records[cell.slot() as usize].shape() as usize]
            }),
            Self::Nothing => false,
        }
    }
}
