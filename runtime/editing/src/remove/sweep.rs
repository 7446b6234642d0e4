//! Finds what only the removed instances used.
//!
//! Counting referrers would miss cycles, and marking from every survivor would cost the whole
//! model. So all that the removed reach is suspected, and then what a survivor reaches is cleared.

use express_schema_storage::population::Use;

use super::terms::Terms;
use crate::slot_set::SlotSet;

/// The instances that `latest`, which are among those `gone`, reach and that no survivor does.
pub fn unused(terms: &Terms<'_>, latest: Vec<u32>, gone: &SlotSet) -> Vec<u32> {
    let population = terms.population;
    let mut suspects = reached(terms, latest, gone);

    let keeps_its_target = |user: Use| {
        !suspects.contains(user.slot) && !gone.contains(user.slot) && !terms.is_attachment(user)
    };
    let is_used = |&slot: &u32| population.uses(slot).any(keeps_its_target);
    let mut cleared: Vec<u32> = suspects.to_vec().into_iter().filter(is_used).collect();

    while let Some(slot) = cleared.pop() {
        if !suspects.remove(slot) {
            continue;
        }
        population.for_each_edge(slot, &mut |edge| {
            if !terms.is_attachment(edge.user) {
                cleared.push(edge.target);
            }
        });
    }
    suspects.to_vec()
}

/// All that `pending` lead to and that could go.
fn reached(terms: &Terms<'_>, mut pending: Vec<u32>, gone: &SlotSet) -> SlotSet {
    let population = terms.population;
    let could_go = |slot: u32| {
        population.state(slot).is_present() && !gone.contains(slot) && !terms.keep(slot)
    };

    let mut reached = SlotSet::default();
    let mut seen = SlotSet::default();
    while let Some(slot) = pending.pop() {
        population.for_each_edge(slot, &mut |edge| {
            // An attachment does not use its target, so its going is no reason for that to go.
            if could_go(edge.target)
                && !terms.is_attachment(edge.user)
                && seen.insert(edge.target)
                && !plainly_stays(terms, edge.target, gone)
            {
                reached.insert(edge.target);
                pending.push(edge.target);
            }
        });
    }
    reached
}

/// Whether a short chain of survivors leads to `slot` from an instance that nothing refers to. Then
/// what it reaches need not be suspected, as a shape that many parts share would be for each of them.
fn plainly_stays(terms: &Terms<'_>, slot: u32, gone: &SlotSet) -> bool {
    const LONGEST_CHAIN: usize = 8;

    let population = terms.population;
    if population.uses(slot).len() < 2 {
        return false;
    }

    // A search through many users that are gone would cost more than it saves.
    let user_of = |&slot: &u32| {
        let mut users = population.uses(slot).take(LONGEST_CHAIN);
        Some(users.find(|&user| !gone.contains(user.slot) && !terms.is_attachment(user))?.slot)
    };
    let mut chain = std::iter::successors(Some(slot), user_of).take(LONGEST_CHAIN);
    chain.any(|slot| population.uses(slot).len() == 0)
}
