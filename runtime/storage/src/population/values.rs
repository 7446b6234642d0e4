//! Converts between cells and [`Value`]s.

use std::borrow::Cow;

use express_schema_tables::is_name;

use super::{BLANK, COMPUTED, Population, State};
use crate::store::{Arena, Cell, NESTING, Tag, View};
use crate::{Binary, Error, ErrorKind, Value};

impl Population {
    /// The cell that a getter names by its attribute's `number`, if that is stored and the instance
    /// is sound. Nearly every getter needs no more than this.
    #[inline(always)]
    pub fn sound_cell(&self, slot: u32, number: u64) -> Option<Cell> {
        let record = self.records.get(slot as usize)?;
        if self.states.get(slot as usize) != Some(&State::Sound) {
            return None;
        }

        let shape = self.shapes.get(record.shape() as usize)?;
        let position = shape.stored_position(shape.attribute(number))?;
        self.arena.cells.get(record.start() + position).copied()
    }

    /// The value at `position` of the instance in `slot`.
    #[inline]
    pub fn value(&self, slot: u32, position: usize) -> Value<'_> {
        match slot {
            BLANK.. => Value::Unset,
            COMPUTED.. => self.computed().unstored(slot).value(position),
            _ => self.unpack(self.arena.cells[self.index_of(slot, position)]),
        }
    }

    pub fn unpack(&self, cell: Cell) -> Value<'_> {
        match self.arena.view(cell) {
            View::Unset => Value::Unset,
            View::Derived => Value::Derived,
            View::Integer(value) => Value::Integer(value),
            View::Real(value) => Value::Real(value),
            View::Logical(value) => Value::Logical(value),
            View::String(text) => Value::String(Cow::Borrowed(text)),
            View::Binary(digits) => Value::Binary(Binary::from_hex(digits)),
            View::Enumeration(item) => Value::Enumeration(Cow::Borrowed(item)),
            View::Verbatim(text) => Value::Verbatim(Cow::Borrowed(text)),
            View::Ref(slot) => Value::Ref(self.reference(slot)),
            View::List(items) => {
                Value::Aggregate(items.iter().map(|&item| self.unpack(item)).collect())
            }
            View::Typed(name, value) => {
                Value::Typed(Cow::Borrowed(name), Box::new(self.unpack(value)))
            }
        }
    }

    /// Puts `value` into `arena`. Its references must be to instances of this population.
    pub fn pack(&self, arena: &mut Arena, value: &Value<'_>, depth: usize) -> Result<Cell, Error> {
        if depth >= NESTING {
            let message = format!("the value is nested more than {NESTING} deep");
            return Err(Error::new(ErrorKind::Limit, message));
        }

        Ok(match value {
            Value::Unset => Cell::UNSET,
            Value::Derived => Cell::DERIVED,
            Value::Integer(value) => arena.push_integer(*value),
            Value::Real(value) => Cell::real(*value),
            Value::Logical(value) => Cell::logical(*value),
            Value::String(text) => arena.push_text(Tag::String, text),
            Value::Binary(bits) => arena.push_text(Tag::Binary, &bits.to_hex()),
            Value::Enumeration(item) => arena.push_text(Tag::Enumeration, &keyword(item)?),
            Value::Ref(target) => Cell::reference(self.present_slot(*target)?),
            Value::Aggregate(items) => {
                let items = items.iter().map(|item| self.pack(arena, item, depth + 1));
                let items = items.collect::<Result<Vec<Cell>, Error>>()?;
                arena.push_list(&items)
            }
            Value::Typed(name, value) => {
                let value = self.pack(arena, value, depth + 1)?;
                arena.push_typed(&keyword(name)?, value)
            }
            Value::Verbatim(_) => {
                return Err(Error::new(ErrorKind::WrongType, "verbatim text is not a value"));
            }
        })
    }

    /// Refuses a cell that refers to a computed instance, which the next change would drop.
    pub(super) fn check_storable(&self, arena: &Arena, cell: Cell) -> Result<(), Error> {
        let is_stored = !arena.has_ref(cell, |slot| slot >= COMPUTED);
        let why = "an instance that a derivation constructed cannot be stored; insert a copy of it";
        if is_stored { Ok(()) } else { Err(Error::new(ErrorKind::ForeignRef, why)) }
    }
}

/// Names are written to files as they are, so only names may pass.
fn keyword(name: &str) -> Result<String, Error> {
    if !is_name(name) {
        return Err(Error::new(ErrorKind::WrongType, format!("{name:?} is not an EXPRESS name")));
    }
    Ok(name.to_ascii_uppercase())
}
