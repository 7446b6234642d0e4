//! A record that does not match its attributes one for one, as a file has it.

use std::borrow::Cow;
use std::ops::Range;

use express_schema_tables::EntityId;

use super::{Leftover, Mending, Population};
use crate::base::Value;
use crate::store::Cell;

impl Population {
    /// The parts of a record that has a leftover, as a file has them: in alphabetical order, and
    /// without the values that they lack at their ends.
    pub fn irregular_parts(&self, slot: u32, leftover: &Leftover, mending: Mending) -> Vec<Part> {
        let shape = self.shape(slot);
        let cells = self.cells(slot);
        let part = |entity: EntityId, positions: Range<usize>| {
            let mut values = self.part_values(slot, positions, mending);
            for extra in leftover.extras.iter().filter(|extra| extra.after == Some(entity)) {
                values.extend(self.arena.cells_of(extra.values));
            }

            while values.pop_if(|cell| *cell == Cell::LOST).is_some() {}
            Part::Known { entity, values }
        };

        let mut parts: Vec<Part> = Vec::new();
        match shape.leaves[..] {
            [only] if !leftover.is_complex => parts.push(part(only, 0..cells.len())),
            _ => {
                for &entity in &shape.lineage {
                    let own = &cells[shape.own_columns(entity)];
                    // A leaf is what says which entity the instance is of.
                    let is_left_out = !own.is_empty()
                        && own.iter().all(|&cell| cell == Cell::LOST)
                        && !shape.leaves.contains(&entity);
                    let stays_absent = mending == Mending::Undone && self.lacked_part(slot, entity);
                    if !is_left_out && !stays_absent {
                        parts.push(part(entity, shape.own_columns(entity)));
                    }
                }
            }
        }

        let foreign = leftover.extras.iter().filter(|extra| extra.after.is_none());
        parts.extend(foreign.map(|extra| Part::Foreign(extra.values)));
        parts.sort_by_key(|part| match *part {
            Part::Known { entity, .. } => shape.unit.entity_keyword(entity),
            Part::Foreign(typed) => self.arena.text_of(self.arena.cells_of(typed)[0]),
        });
        parts
    }

    /// What a file had for a record that has a leftover.
    pub fn as_written(&self, slot: u32) -> Option<Value<'_>> {
        let leftover = self.leftover(slot)?;
        if let Some(original) = leftover.original {
            return Some(self.unpack(original));
        }

        let unpack = |part: Part| match part {
            Part::Foreign(typed) => self.unpack(typed),
            Part::Known { entity, values } => {
                let keyword = self.shape(slot).unit.entity_keyword(entity);
                let values = values.into_iter().map(|cell| self.unpack(cell)).collect();
                Value::Typed(Cow::Borrowed(keyword), Box::new(Value::Aggregate(values)))
            }
        };
        let parts = self.irregular_parts(slot, leftover, Mending::Applied);
        Some(Value::Aggregate(parts.into_iter().map(unpack).collect()))
    }
}

/// A keyword of a record with the values that follow it.
pub enum Part {
    Known {
        entity: EntityId,
        values: Vec<Cell>,
    },
    /// A list with the keyword for its type name.
    Foreign(Cell),
}
