//! Merges instances that are equal by value.

use express_schema_storage::hash::HashMap;
use express_schema_storage::population::{Population, State};
use express_schema_storage::schema::EntityKey;

use crate::keys::{Keys, used_before_users};
use crate::replace::merging;

/// Merges the instances of `entity` that are equal, and returns how many it has removed.
pub fn deduplicate(population: &mut Population, entity: EntityKey) -> usize {
    let mut slots: Vec<u32> = population.slots_of(entity).collect();
    slots.retain(|&it| {
        population.state(it) == State::Sound && !population.version(it).is_irregular()
    });
    let mut substitutes = substitutes(population, &slots);
    let changes = merging(population, &mut substitutes);

    if let Err(error) = population.check_room(0, changes.arena.size()) {
        panic!("{error}");
    }

    slots.retain(|slot| substitutes.contains_key(slot));
    population.apply(&changes);

    slots.iter().for_each(|slot| population.note_successor(*slot, substitutes[slot]));
    population.discard(&slots);
    slots.len()
}

/// For each of `slots` that equals an earlier one, the earliest.
fn substitutes(population: &Population, slots: &[u32]) -> HashMap<u32, u32> {
    // A file chooses these keys, so they get the standard hasher.
    let mut groups_by_key: std::collections::HashMap<Vec<u8>, u32> = Default::default();
    let mut groups: HashMap<u32, u32> = HashMap::default();
    for slot in used_before_users(population, slots) {
        if let Some(key) = Keys::new(population, &groups).of_instance(slot) {
            groups.insert(slot, *groups_by_key.entry(key).or_insert(slot));
        }
    }

    let mut earliest: HashMap<u32, u32> = HashMap::default();
    let mut substitutes = HashMap::default();
    for &slot in slots {
        let Some(&group) = groups.get(&slot) else { continue };
        let first = *earliest.entry(group).or_insert(slot);
        if first != slot {
            substitutes.insert(slot, first);
        }
    }
    substitutes
}
