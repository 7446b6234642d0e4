//! Pairs instances that nothing tells apart, such as two equal points in one set.

use express_schema_storage::hash::HashSet;

use super::Pairs;
use super::partition::{Balance, Partition};
use crate::graph::{Graph, Node};

/// Pairs the old and new members of each class one by one. Each choice is followed through the
/// graph before the next is made, so that what belongs to one twin stays with it.
pub fn pair_twins(
    graph: &Graph<'_>,
    partition: &mut Partition<'_>,
    pairs: &mut Pairs,
    free: &[Node],
) {
    let sizes = component_sizes(graph, pairs, free);

    // A choice makes new classes, whose turn comes later.
    let mut class = 0;
    while class < partition.class_count() {
        if partition.balance(class) != Balance::OneSided && partition.members(class).len() > 2 {
            let [olds, news] = in_pairing_order(graph, partition.members(class), &sizes);
            pair_in_turn(partition, pairs, class, &olds, &news);
        }
        class += 1;
    }
}

fn pair_in_turn(
    partition: &mut Partition<'_>,
    pairs: &mut Pairs,
    class: u32,
    olds: &[Node],
    news: &[Node],
) {
    let mut olds = olds.iter().copied();
    let mut news = news.iter().copied();
    loop {
        let is_left = |node: &Node| pairs.is_free(*node) && partition.class_of(*node) == class;
        let (Some(old), Some(new)) = (olds.find(is_left), news.find(is_left)) else { return };
        partition.single_out(old, new, pairs);
    }
}

/// The old ones and the new ones. Members of rings of different lengths look alike from nearby, so
/// they go by the sizes of their components. Those that have kept their ids come first, so that a
/// file which is not renumbered names the instance that was in fact removed.
fn in_pairing_order(graph: &Graph<'_>, members: &[Node], sizes: &[u32]) -> [Vec<Node>; 2] {
    let description = |node: Node| (sizes[node as usize], graph.id(node));
    let (mut olds, mut news): (Vec<Node>, Vec<Node>) =
        members.iter().partition(|&&node| graph.is_old(node));

    let in_old: HashSet<(u32, u64)> = olds.iter().map(|&node| description(node)).collect();
    let in_both: HashSet<(u32, u64)> =
        news.iter().map(|&node| description(node)).filter(|it| in_old.contains(it)).collect();

    let rank = |&node: &Node| (!in_both.contains(&description(node)), description(node));
    olds.sort_by_cached_key(rank);
    news.sort_by_cached_key(rank);
    [olds, news]
}

/// For each free node, how many are linked to it through free nodes.
fn component_sizes(graph: &Graph<'_>, pairs: &Pairs, free: &[Node]) -> Vec<u32> {
    let mut sizes: Vec<u32> = vec![0; graph.size()];
    let mut component: Vec<Node> = Vec::new();

    for &start in free {
        if !pairs.is_free(start) || sizes[start as usize] > 0 {
            continue;
        }

        sizes[start as usize] = 1;
        component.push(start);
        let mut next = 0;
        while let Some(&node) = component.get(next) {
            for edge in graph.children.of(node).iter().chain(graph.parents.of(node)) {
                if pairs.is_free(edge.node) && sizes[edge.node as usize] == 0 {
                    sizes[edge.node as usize] = 1;
                    component.push(edge.node);
                }
            }
            next += 1;
        }

        let size = component.len() as u32;
        component.drain(..).for_each(|node| sizes[node as usize] = size);
    }
    sizes
}
