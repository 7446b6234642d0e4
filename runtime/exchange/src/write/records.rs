//! Writes instances.

use std::ops::Range;
use std::sync::Arc;

use express_schema_storage::population::{Mending, Part, Population, State, Version};
use express_schema_storage::schema::{Renaming, Schema, Shape};
use express_schema_tables::{EntityId, Item};

use super::cautions::{Caution, Cautions, GUARD};
use super::naming::{ambiguous, among};
use super::text;
use super::values::{NotFinite, Values};
use crate::{Error, ErrorKind};

pub struct Records<'a> {
    population: &'a Population,
    /// One for each shape.
    spellings: Vec<Spelling<'a>>,
    mending: Mending,
    cautions: &'a Cautions,
}

/// How the instances of one shape are written.
struct Spelling<'a> {
    schema: Schema,
    /// The keyword and the positions of each part of a plain record. The error is a keyword that
    /// stands for something else.
    parts: Result<Vec<(&'a str, Range<usize>)>, &'a str>,
    renamings: Vec<Renaming<'static>>,
}

/// One entity is written with all its values; several are written apart, in alphabetical order.
fn plain_parts(shape: &Shape, schema: Schema) -> Result<Vec<(&str, Range<usize>)>, &str> {
    if let [only] = shape.leaves[..] {
        return Ok(vec![(keyword(schema, only)?, 0..shape.columns.len())]);
    }

    let mut parts = Vec::new();
    for &entity in &shape.lineage {
        parts.push((keyword(schema, entity)?, shape.own_columns(entity)));
    }
    parts.sort_by_key(|(keyword, _)| *keyword);
    Ok(parts)
}

fn keyword(schema: Schema, entity: EntityId) -> Result<&'static str, &'static str> {
    let keywords = schema.keywords();
    let keyword = keywords.of(Item::Entity(entity));
    if keywords.entity(keyword) == Some(entity) { Ok(keyword) } else { Err(keyword) }
}

fn taken(keyword: &str) -> Error {
    ambiguous(keyword, "its schema has two things of that name; rename one with `AS`")
}

impl<'a> Records<'a> {
    pub fn new(
        population: &'a Population,
        schemas: &[Schema],
        mending: Mending,
        cautions: &'a Cautions,
    ) -> Self {
        let spelling = |shape: &'a Arc<Shape>| {
            let schema = among(schemas, shape.unit.schema(0));
            let renamings = schema.renamings().collect();
            Spelling { schema, parts: plain_parts(shape, schema), renamings }
        };
        let spellings = population.shapes().iter().map(spelling).collect();
        Self { population, spellings, mending, cautions }
    }

    #[inline]
    pub fn write(&self, slot: u32, line_end: &[u8], out: &mut Vec<u8>) -> Result<(), Error> {
        out.push(b'#');
        text::unsigned(self.population.id(slot), out);
        out.push(b'=');

        self.write_body(slot, out)?;
        if self.cautions.of(slot) == Caution::Guarded {
            out.extend_from_slice(GUARD);
        }
        out.extend(line_end);
        Ok(())
    }

    /// Writes what follows the `=`.
    #[inline]
    pub fn write_body(&self, slot: u32, out: &mut Vec<u8>) -> Result<(), Error> {
        let population = self.population;
        if population.state(slot) == State::Reserved {
            return Err(self.unwritable(slot, "is reserved and has not been filled"));
        }
        if !population.is_plain(slot) {
            return self.write_worded(population.version(slot), out);
        }

        let cells = population.cells(slot);
        let parts = self.spelling(slot).parts.as_ref().map_err(|keyword| taken(keyword))?;
        let is_complex = parts.len() > 1;
        let values = self.values(slot);

        out.extend(is_complex.then_some(b'('));
        for (keyword, positions) in parts {
            out.extend_from_slice(keyword.as_bytes());
            values.list(&cells[positions.clone()], out).map_err(|_| self.not_finite(slot))?;
        }
        out.extend(is_complex.then_some(b')'));
        out.push(b';');
        Ok(())
    }

    /// Writes a record as its file worded it, but for changes.
    #[cold]
    fn write_worded(&self, version: Version<'a>, out: &mut Vec<u8>) -> Result<(), Error> {
        let values = self.values(version.slot);
        let not_finite = |NotFinite| self.not_finite(version.slot);

        if let Some(text) = version.wording.broken_text
            && (!values.escapes_unread || version.is_only_text())
        {
            values.value(text, out).map_err(not_finite)?;
            out.extend(values.escapes_unread.then_some(b';'));
            return Ok(());
        }

        let is_complex = version.is_in_parts(self.mending);
        out.extend(is_complex.then_some(b'('));
        for part in self.parts(version, is_complex)? {
            out.extend_from_slice(part.keyword.as_bytes());
            values.list(&part.values, out).map_err(not_finite)?;
        }
        out.extend(is_complex.then_some(b')'));
        out.push(b';');
        Ok(())
    }

    /// The parts of a record with the keywords of the file's schema, and in their order.
    pub fn parts(&self, version: Version<'a>, is_in_parts: bool) -> Result<Vec<Part<'a>>, Error> {
        let mut parts = version.parts(is_in_parts, self.mending);
        for part in &mut parts {
            if let Some(entity) = part.entity {
                part.keyword =
                    keyword(self.spelling(version.slot).schema, entity).map_err(taken)?;
            }
        }

        parts.sort_by_key(|part| part.keyword);
        Ok(parts)
    }

    /// What writes the values of the record in `slot`.
    #[inline]
    pub fn values(&self, slot: u32) -> Values<'_> {
        Values {
            population: self.population,
            renamings: &self.spelling(slot).renamings,
            escapes_unread: self.cautions.of(slot) == Caution::Escaped,
            has_open_comment: self.cautions.has_open_comment,
        }
    }

    #[inline]
    fn spelling(&self, slot: u32) -> &Spelling<'a> {
        &self.spellings[self.population.shape_index_of(slot)]
    }

    #[cold]
    pub fn not_finite(&self, slot: u32) -> Error {
        let shape = self.population.shape(slot);
        let mut cells = self.population.cells(slot).iter();
        let position = cells.position(|&it| self.values(slot).value(it, &mut Vec::new()).is_err());
        let position =
            position.expect("only a program stores such a value, and only in an attribute");

        let name = shape.qualified_name(shape.columns[position].attribute);
        self.unwritable(
            slot,
            &format!("has NaN or an infinity in `{name}`, which a file cannot hold"),
        )
    }

    fn unwritable(&self, slot: u32, why: &str) -> Error {
        Error::new(ErrorKind::Unwritable, format!("#{} {why}", self.population.id(slot)))
    }
}
