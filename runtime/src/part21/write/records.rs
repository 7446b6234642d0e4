//! Writes instances.

use std::ops::Range;
use std::sync::Arc;

use express_schema_tables::{EntityId, Item};

use super::sections::{ambiguous, among};
use super::text;
use crate::part21::{Error, ErrorKind};
use crate::population::{Population, State};
use crate::schema::{Renaming, Schema, Shape};
use crate::store::{Cell, Tag, View};

/// A keyword with the positions of the values that follow it.
type Part<'a> = (&'a str, Range<usize>);

pub struct Records<'a> {
    population: &'a Population,
    /// For each shape: its parts, or a keyword that stands for something else.
    parts: Vec<Result<Vec<Part<'a>>, &'a str>>,
    /// For each shape.
    renamings: Vec<Vec<Renaming<'static>>>,
}

/// One entity is written with all its values; several are written apart, in alphabetical order.
fn parts(shape: &Shape, schema: Schema) -> Result<Vec<Part<'_>>, &str> {
    let keywords = schema.keywords();
    let part = |id: EntityId, positions: Range<usize>| match keywords.of(Item::Entity(id)) {
        keyword if keywords.find(keyword) == Some(Item::Entity(id)) => Ok((keyword, positions)),
        keyword => Err(keyword),
    };
    if let [only] = shape.leaves[..] {
        return Ok(vec![part(only, 0..shape.slots.len())?]);
    }
    let parts = shape.lineage.iter().map(|&id| part(id, shape.own_slots(id)));
    let mut parts = parts.collect::<Result<Vec<Part<'_>>, &str>>()?;
    parts.sort_by_key(|part| part.0);
    Ok(parts)
}

impl<'a> Records<'a> {
    pub fn new(population: &'a Population, schemas: &[Schema]) -> Self {
        let plan = |shape: &'a Arc<Shape>| {
            let schema = among(schemas, shape.unit.schema(0));
            (parts(shape, schema), schema.renamings().collect())
        };
        let (parts, renamings) = population.shapes.iter().map(plan).unzip();
        Self { population, parts, renamings }
    }

    pub fn write(&self, slot: u32, out: &mut Vec<u8>) -> Result<(), Error> {
        let population = self.population;
        let record = population.records[slot as usize];
        let unwritable =
            |why: String| Err(Error::new(ErrorKind::Unwritable, format!("#{} {why}", record.id)));
        out.push(b'#');
        text::unsigned(record.id, out);
        out.push(b'=');
        match population.state(slot) {
            State::Reserved => return unwritable("is reserved and has not been filled".to_owned()),
            State::Damaged if population.kept.contains_key(&slot) => {
                self.kept(population.kept[&slot], out);
                return Ok(());
            }
            _ => {}
        }
        let (shape, cells) = (population.shape(slot), population.cells(slot));
        let parts = self.parts[record.shape as usize].as_ref().map_err(|keyword| {
            ambiguous(keyword, "its schema has two things of that name; rename one with `AS`")
        })?;
        out.extend((parts.len() > 1).then_some(b'('));
        for (keyword, positions) in parts {
            out.extend_from_slice(keyword.as_bytes());
            out.push(b'(');
            for position in positions.clone() {
                if !self.value(cells[position], &self.renamings[record.shape as usize], out) {
                    let name = shape.qualified_name(shape.slots[position].attribute);
                    return unwritable(format!(
                        "has NaN or an infinity in `{name}`, which a file cannot hold"
                    ));
                }
                out.push(b',');
            }
            out.truncate(out.len() - usize::from(!positions.is_empty()));
            out.push(b')');
        }
        out.extend_from_slice(if parts.len() > 1 { b");\n" } else { b";\n" });
        Ok(())
    }

    #[cold]
    fn kept(&self, cell: Cell, out: &mut Vec<u8>) {
        let arena = &self.population.arena;
        let View::List(parts) = arena.view(cell) else {
            return out.extend(arena.text_of(cell).bytes().chain([b'\n']));
        };
        let is_complex = parts.len() > 1;
        out.extend(is_complex.then_some(b'('));
        for &part in parts {
            if let View::Typed(keyword, values) = arena.view(part) {
                out.extend_from_slice(keyword.as_bytes());
                self.value(values, &[], out);
            }
        }
        out.extend_from_slice(if is_complex { b");\n" } else { b";\n" });
    }

    /// Returns whether all of it could be written.
    #[inline]
    fn value(&self, cell: Cell, renamings: &[Renaming<'_>], out: &mut Vec<u8>) -> bool {
        match cell.tag() {
            Tag::Ref => {
                out.push(b'#');
                text::unsigned(self.population.id(cell.index()), out);
            }
            Tag::Real if cell.as_real().is_finite() => text::real(cell.as_real(), out),
            Tag::Unset => out.push(b'$'),
            _ => return self.other_value(cell, renamings, out),
        }
        true
    }

    fn other_value(&self, cell: Cell, renamings: &[Renaming<'_>], out: &mut Vec<u8>) -> bool {
        let mut is_written = true;
        let mut between = |mark: &[u8], text: &str| {
            [mark, text.as_bytes(), mark].iter().for_each(|piece| out.extend_from_slice(piece))
        };
        match self.population.arena.view(cell) {
            View::Real(_) | View::Ref(_) | View::Unset => is_written = false,
            View::Derived => between(b"", "*"),
            View::Integer(value) => between(b"", itoa::Buffer::new().format(value)),
            View::Logical(value) => between(b".", value.letter()),
            View::Enumeration(item) => between(b".", item),
            View::Binary(digits) => between(b"\"", digits),
            View::Verbatim(text) => between(b"", text),
            View::String(value) => text::string(value, out),
            View::List(items) => {
                text::list(items, out, |&item, out| is_written &= self.value(item, renamings, out))
            }
            View::Typed(name, value) => {
                let renamed = renamings.iter().find(|renaming| renaming.stored == name);
                between(b"", renamed.map_or(name, |renaming| renaming.written));
                text::list(&[value], out, |&value, out| {
                    is_written &= self.value(value, renamings, out)
                });
            }
        }
        is_written
    }
}
