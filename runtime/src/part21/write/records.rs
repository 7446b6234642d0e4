//! Writes instances.

use std::ops::Range;
use std::sync::Arc;

use express_schema_tables::{EntityId, Item};

use super::naming::{ambiguous, among};
use super::text;
use crate::part21::{Error, ErrorKind};
use crate::population::{self, Leftover, Mending, Population, State};
use crate::schema::{Renaming, Schema, Shape};
use crate::store::{Cell, Tag, View};

pub struct Records<'a> {
    population: &'a Population,
    /// One for each shape.
    spellings: Vec<Spelling<'a>>,
    mending: Mending,
}

/// How the instances of one shape are written.
struct Spelling<'a> {
    schema: Schema,
    /// The error is a keyword that stands for something else.
    parts: Result<Vec<Part<'a>>, &'a str>,
    renamings: Vec<Renaming<'static>>,
}

struct Part<'a> {
    keyword: &'a str,
    positions: Range<usize>,
}

/// NaN or an infinity that the program has stored.
struct NotFinite(Cell);

/// One entity is written with all its values; several are written apart, in alphabetical order.
fn parts(shape: &Shape, schema: Schema) -> Result<Vec<Part<'_>>, &str> {
    if let [only] = shape.leaves[..] {
        return Ok(vec![Part {
            keyword: keyword(schema, only)?,
            positions: 0..shape.columns.len(),
        }]);
    }

    let mut parts = Vec::new();
    for &entity in &shape.lineage {
        let positions = shape.own_columns(entity);
        parts.push(Part { keyword: keyword(schema, entity)?, positions });
    }
    parts.sort_by_key(|part| part.keyword);
    Ok(parts)
}

fn keyword(schema: Schema, entity: EntityId) -> Result<&'static str, &'static str> {
    let keywords = schema.keywords();
    let keyword = keywords.of(Item::Entity(entity));
    if keywords.find(keyword) == Some(Item::Entity(entity)) { Ok(keyword) } else { Err(keyword) }
}

fn taken(keyword: &str) -> Error {
    ambiguous(keyword, "its schema has two things of that name; rename one with `AS`")
}

impl<'a> Records<'a> {
    pub fn new(population: &'a Population, schemas: &[Schema], mending: Mending) -> Self {
        let spelling = |shape: &'a Arc<Shape>| {
            let schema = among(schemas, shape.unit.schema(0));
            Spelling {
                schema,
                parts: parts(shape, schema),
                renamings: schema.renamings().collect(),
            }
        };
        let spellings = population.shapes().iter().map(spelling).collect();
        Self { population, spellings, mending }
    }

    pub fn write(&self, slot: u32, out: &mut Vec<u8>) -> Result<(), Error> {
        let population = self.population;
        let spelling = &self.spellings[population.shape_index_of(slot)];
        if population.state(slot) == State::Reserved {
            return Err(self.unwritable(slot, "is reserved and has not been filled"));
        }

        out.push(b'#');
        text::unsigned(population.id(slot), out);
        out.push(b'=');
        if self.mending == Mending::Undone && population.had_other_parts(slot) {
            let leftover = population.leftover(slot).cloned().unwrap_or_default();
            return self.irregular(slot, &Leftover { is_complex: true, ..leftover }, spelling, out);
        }
        if let Some(leftover) = population.leftover(slot) {
            return self.irregular(slot, leftover, spelling, out);
        }

        let cells = population.cells(slot);
        let parts = spelling.parts.as_ref().map_err(|keyword| taken(keyword))?;
        let is_complex = parts.len() > 1;
        let is_to_unmend = self.mending == Mending::Undone && population.has_mended(slot);

        out.extend(is_complex.then_some(b'('));
        for Part { keyword, positions } in parts {
            out.extend_from_slice(keyword.as_bytes());
            let written = if is_to_unmend {
                let values = population.part_values(slot, positions.clone(), self.mending);
                self.list(&values, &spelling.renamings, out)
            } else {
                self.list(&cells[positions.clone()], &spelling.renamings, out)
            };
            written.map_err(|value| self.not_finite(slot, value))?;
        }
        out.extend_from_slice(if is_complex { b");\n" } else { b";\n" });
        Ok(())
    }

    /// Writes a record that does not match its attributes as the file had it, but for changes.
    #[cold]
    fn irregular(
        &self,
        slot: u32,
        leftover: &Leftover,
        spelling: &Spelling<'_>,
        out: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let not_finite = |value: NotFinite| self.not_finite(slot, value);
        if let Some(original) = leftover.original {
            self.value(original, &[], out).map_err(not_finite)?;
            out.push(b'\n');
            return Ok(());
        }

        let parts = self.population.irregular_parts(slot, leftover, self.mending);
        let is_complex = parts.len() > 1 || leftover.is_complex;
        out.extend(is_complex.then_some(b'('));
        for part in parts {
            match part {
                population::Part::Known { entity, values } => {
                    out.extend_from_slice(
                        keyword(spelling.schema, entity).map_err(taken)?.as_bytes(),
                    );
                    self.list(&values, &spelling.renamings, out).map_err(not_finite)?;
                }
                population::Part::Foreign(typed) => {
                    let arena = self.population.arena();
                    let [keyword, values] = *arena.cells_of(typed) else {
                        unreachable!("a typed value is a pair")
                    };
                    out.extend_from_slice(arena.text_of(keyword).as_bytes());
                    self.value(values, &spelling.renamings, out).map_err(not_finite)?;
                }
            }
        }
        out.extend_from_slice(if is_complex { b");\n" } else { b";\n" });
        Ok(())
    }

    #[inline]
    fn list(
        &self,
        cells: &[Cell],
        renamings: &[Renaming<'_>],
        out: &mut Vec<u8>,
    ) -> Result<(), NotFinite> {
        out.push(b'(');
        for &cell in cells {
            // The outermost list is the last to say where the fault is.
            self.value(cell, renamings, out).map_err(|_| NotFinite(cell))?;
            out.push(b',');
        }

        if !cells.is_empty() {
            out.pop();
        }
        out.push(b')');
        Ok(())
    }

    #[inline]
    fn value(
        &self,
        cell: Cell,
        renamings: &[Renaming<'_>],
        out: &mut Vec<u8>,
    ) -> Result<(), NotFinite> {
        match cell.tag() {
            Tag::Ref => {
                out.push(b'#');
                text::unsigned(self.population.id(cell.slot()), out);
            }
            Tag::Real if cell.as_real().is_finite() => text::real(cell.as_real(), out),
            Tag::Unset => out.push(b'$'),
            _ => return self.other_value(cell, renamings, out),
        }
        Ok(())
    }

    fn other_value(
        &self,
        cell: Cell,
        renamings: &[Renaming<'_>],
        out: &mut Vec<u8>,
    ) -> Result<(), NotFinite> {
        let arena = self.population.arena();
        if cell.is(Tag::Spelled) {
            out.extend(arena.spelling_of(cell));
            return Ok(());
        }

        match arena.view(cell) {
            View::Real(_) => return Err(NotFinite(cell)),
            View::Ref(_) | View::Unset => unreachable!("the commonest values are written inline"),
            View::Derived => out.push(b'*'),
            View::Integer(value) => text::integer(value, out),
            View::Logical(value) => text::between(b'.', value.letter(), out),
            View::Enumeration(item) => text::between(b'.', item, out),
            View::Binary(digits) => text::between(b'"', digits, out),
            View::Verbatim(text) => out.extend_from_slice(text.as_bytes()),
            View::String(value) => text::string(value, out),
            View::List(items) => return self.list(items, renamings, out),
            View::Typed(name, value) => {
                let renaming = renamings.iter().find(|renaming| renaming.stored == name);
                out.extend_from_slice(renaming.map_or(name, |it| it.written).as_bytes());
                return self.list(&[value], renamings, out);
            }
        }
        Ok(())
    }

    #[cold]
    fn not_finite(&self, slot: u32, NotFinite(cell): NotFinite) -> Error {
        let shape = self.population.shape(slot);
        let position = self.population.cells(slot).iter().position(|&other| other == cell);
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
