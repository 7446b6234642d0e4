//! Pairs instances that nothing tells apart, such as two equal points in one set.
//!
//! A *component* is a group of free nodes that are linked to each other. The partition follows each
//! choice through its component, so that what belongs to one twin stays with it. It cannot follow it
//! through an instance that has changed. So a careful round makes only one choice in a component that
//! has such an instance, and leaves the rest to the next round.

use std::cmp::Reverse;

use express_schema_storage::hash::HashSet;

use super::components::Components;
use super::partition::{Balance, Partition};
use super::{Nerve, Pairs};
use crate::graph::{Graph, Node};

/// Pairs the old and the new members of each class, one by one.
pub(super) fn pair_twins(
    graph: &Graph<'_>,
    partition: &mut Partition<'_>,
    pairs: &mut Pairs,
    free: &[Node],
    nerve: Nerve,
) {
    let is_even = |node: Node| pairs.is_free(node) && partition.balance_of(node) == Balance::Even;
    let components = Components::new(graph, free, |node| pairs.is_free(node));
    let changed = free.iter().filter(|&&node| nerve == Nerve::Careful && !is_even(node));
    let changed: HashSet<u32> = changed.map(|&node| components.number(node)).collect();

    // The one choice should be that which can be followed furthest. A small piece that hangs from
    // a changed instance is better told by that.
    let mut classes: Vec<u32> = (0..partition.class_count()).collect();
    if !changed.is_empty() {
        let pieces = Components::new(graph, free, is_even);
        classes.sort_by_key(|&class| Reverse(pieces.size(partition.members(class)[0])));
    }

    let mut chooser = Chooser { graph, components, changed, waiting: HashSet::default() };
    let mut next_new = partition.class_count();
    for class in classes {
        chooser.pair_class(partition, pairs, class);
    }

    // The choices have made new classes.
    while next_new < partition.class_count() {
        chooser.pair_class(partition, pairs, next_new);
        next_new += 1;
    }
}

struct Chooser<'g> {
    graph: &'g Graph<'g>,
    components: Components,
    /// The components that get only one choice, and those that have had it.
    changed: HashSet<u32>,
    waiting: HashSet<u32>,
}

impl Chooser<'_> {
    fn pair_class(&mut self, partition: &mut Partition<'_>, pairs: &mut Pairs, class: u32) {
        if partition.balance(class) == Balance::OneSided || partition.members(class).len() == 2 {
            return;
        }

        let members = self.in_pairing_order(partition.members(class));
        let [mut olds, mut news] = members.each_ref().map(|side| side.iter().copied());
        loop {
            let is_left = |&it: &Node| {
                pairs.is_free(it) && partition.class_of(it) == class && !self.waits(it)
            };
            let (Some(old), Some(new)) = (olds.find(is_left), news.find(is_left)) else { break };

            partition.single_out(old, new, pairs);
            self.note_choice(old, new);
        }

        // The last two are paired with no choice, and have had theirs all the same.
        for &old in &members[0] {
            if let Some(new) = pairs.partner(old) {
                self.note_choice(old, new);
            }
        }
    }

    fn note_choice(&mut self, old: Node, new: Node) {
        let numbers = [old, new].map(|node| self.components.number(node));
        if numbers.iter().any(|number| self.changed.contains(number)) {
            self.waiting.extend(numbers);
        }
    }

    fn waits(&self, node: Node) -> bool {
        self.waiting.contains(&self.components.number(node))
    }

    /// The old ones and the new ones. Members of rings of different lengths look alike from nearby,
    /// so they go by the sizes of their components. Those that have kept their ids come first, so
    /// that a file which is not renumbered names the instance that was in fact removed.
    fn in_pairing_order(&self, members: &[Node]) -> [Vec<Node>; 2] {
        let description = |node: Node| (self.components.size(node), self.graph.id(node));
        let members = members.iter().filter(|&&node| !self.waits(node));
        let (mut olds, mut news): (Vec<Node>, Vec<Node>) =
            members.partition(|&&it| self.graph.is_old(it));

        let in_old: HashSet<(usize, u64)> = olds.iter().map(|&node| description(node)).collect();
        let in_both: HashSet<(usize, u64)> =
            news.iter().map(|&node| description(node)).filter(|it| in_old.contains(it)).collect();

        let rank = |&node: &Node| (!in_both.contains(&description(node)), description(node));
        olds.sort_by_cached_key(rank);
        news.sort_by_cached_key(rank);
        [olds, news]
    }
}
