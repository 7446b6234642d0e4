//! Finds the instances that may have the same values as another, for checking one instance's
//! `UNIQUE` rules without a pass over the model.
//!
//! An attribute is indexed when it is first asked about. A change only notes the slot, and the next
//! question lists it under its new value. It stays under the old one too, as the caller compares
//! the values anyway.

use std::hash::Hasher;
use std::sync::{Mutex, PoisonError};

use express_schema_tables::AttributeId;

use crate::hash::{Folding, HashMap};
use crate::population::Population;
use crate::schema::EntityKey;
use crate::store::{Arena, Cell, View};

#[derive(Default)]
pub struct ValueIndexes(Mutex<HashMap<(EntityKey, AttributeId), ValueIndex>>);

/// The instances of one entity, by one attribute.
#[derive(Default)]
struct ValueIndex {
    by_fingerprint: HashMap<u64, Vec<u32>>,
    /// Those that compute the attribute, and so may have any value.
    computed: Vec<u32>,
    /// The slots from here on have not been looked at.
    end: u32,
    /// Those before it that have changed since they were.
    changed: Vec<u32>,
    /// How many changes there have been in all.
    changes: usize,
}

impl ValueIndexes {
    /// Notes that a value of the instance in `slot` has changed.
    pub fn note_change(&mut self, slot: u32) {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner).retain(|_, index| {
            if slot < index.end && index.changed.last() != Some(&slot) {
                index.changed.push(slot);
                index.changes += 1;
            }
            // By then building it again has been paid for, and that drops the old values.
            index.changes <= index.end as usize
        });
    }
}

impl Population {
    /// In order, instances of `entity` among which are all that have the same `attributes` as the
    /// one in `slot`.
    pub fn possible_twins(
        &self,
        slot: u32,
        entity: EntityKey,
        attributes: &[AttributeId],
    ) -> Vec<u32> {
        let mut indexes = self.value_indexes.0.lock().unwrap_or_else(PoisonError::into_inner);
        for &attribute in attributes {
            let index = indexes.entry((entity, attribute)).or_default();
            self.update_index(index, entity, attribute);
        }

        let alike = attributes.iter().filter_map(|&attribute| {
            let index = &indexes[&(entity, attribute)];
            let fingerprint = fingerprint(&self.arena, self.cell(slot, attribute)?);
            let stored = fingerprint.and_then(|it| index.by_fingerprint.get(&it));
            Some([stored.map_or(&[][..], Vec::as_slice), &index.computed])
        });
        let Some(fewest) = alike.min_by_key(|[stored, computed]| stored.len() + computed.len())
        else {
            return self.slots_of(entity).collect();
        };

        let mut slots = fewest.concat();
        slots.retain(|&slot| self.state(slot).is_present());
        slots.sort_unstable();
        slots.dedup();
        slots
    }

    fn update_index(&self, index: &mut ValueIndex, entity: EntityKey, attribute: AttributeId) {
        let end = self.records.len() as u32;
        let mut slots = std::mem::take(&mut index.changed);
        match std::mem::replace(&mut index.end, end) {
            0 => slots.extend(self.slots_of(entity)),
            known => slots.extend(known..end),
        }

        for slot in slots.into_iter().filter(|&slot| self.shape(slot).is_a(entity)) {
            let list = match self.cell(slot, attribute).map(|cell| fingerprint(&self.arena, cell)) {
                Some(Some(fingerprint)) => index.by_fingerprint.entry(fingerprint).or_default(),
                Some(None) => continue,
                None => &mut index.computed,
            };
            if list.last() != Some(&slot) {
                list.push(slot);
            }
        }
    }
}

/// Equal for values that are instance equal. `None` for no value, which equals nothing.
fn fingerprint(arena: &Arena, cell: Cell) -> Option<u64> {
    let mut hasher = Folding::default();
    match arena.view(cell) {
        View::Unset | View::Derived | View::Verbatim(_) => return None,
        View::Typed(_, inner) => return fingerprint(arena, inner),
        View::Ref(slot) => hasher.write_u32(slot),
        View::Integer(value) => hasher.write_u64((value as f64).to_bits()),
        // Adding zero makes -0.0 and 0.0 one.
        View::Real(value) => hasher.write_u64((value + 0.0).to_bits()),
        View::Logical(value) => hasher.write_u64(value as u64),
        View::String(text) | View::Enumeration(text) => hasher.write(text.as_bytes()),
        // The bits that pad a binary may be spelt in several ways.
        View::Binary(digits) => hasher.write_usize(digits.len()),
        View::List(items) => {
            // A sum, as the order of a set does not count.
            let items = items.iter().filter_map(|&item| fingerprint(arena, item));
            hasher.write_u64(items.fold(0, u64::wrapping_add));
        }
    }
    Some(hasher.finish())
}
