//! Finds what only the removed instances used.
//!
//! Counting referrers would miss cycles, and marking from every survivor would cost the whole
//! model. So all that the removed reach is suspected, and then what a survivor reaches is cleared.

use super::Protection;
use crate::hash::HashSet;
use crate::population::Population;

/// The instances that `doomed` reach and that no survivor does, in order.
pub(super) fn unused(
    population: &Population,
    doomed: &HashSet<u32>,
    protection: &Protection<'_>,
) -> Vec<u32> {
    let mut suspects: HashSet<u32> = HashSet::default();
    let mut pending: Vec<u32> = doomed.iter().copied().collect();
    while let Some(slot) = pending.pop() {
        population.for_each_link(slot, &mut |link| {
            let target = link.target;
            let may_go = population.state(target).is_present()
                && !doomed.contains(&target)
                && !protection.covers(target);
            if may_go && suspects.insert(target) {
                pending.push(target);
            }
        });
    }

    let survives = |slot: u32| !suspects.contains(&slot) && !doomed.contains(&slot);
    let is_used = |&slot: &u32| population.uses(slot).iter().any(|user| survives(user.slot));
    let mut cleared: Vec<u32> = suspects.iter().copied().filter(is_used).collect();
    while let Some(slot) = cleared.pop() {
        if suspects.remove(&slot) {
            population.for_each_link(slot, &mut |link| cleared.push(link.target));
        }
    }

    let mut unused: Vec<u32> = suspects.into_iter().collect();
    unused.sort_unstable();
    unused
}
