//! Decides which old instance is which new one.
//!
//! Each round tries the surest means first: keys, then equal content, then likeness. Only when
//! those find nothing does it guess between instances that are equally good. A pair of instances that
//! differ makes all that refers to them equal again, so each round starts from the content anew.

mod content;
mod keys;
mod likeness;
mod pairs;
mod partition;
mod twins;

use likeness::{Likeness, Nerve};
pub use pairs::Pairs;
use partition::Partition;

use crate::graph::{Graph, Node};

/// Rounds after which each one uses every means. Real models need about five.
const CAREFUL_ROUNDS: usize = 16;
/// With a limit, the time stays near linear whatever the graph. What is left is added or removed.
const ROUNDS: usize = 24;

pub fn pair(graph: &Graph<'_>) -> Pairs {
    let mut pairs = Pairs::new(graph.size());
    let mut free: Vec<Node> = graph.nodes().collect();

    for round in 0..ROUNDS {
        let before = pairs.count();
        run_round(graph, &mut pairs, &mut free, round < CAREFUL_ROUNDS);

        free.retain(|&node| pairs.is_free(node));
        let has_both_sides =
            free.first().map(|&it| graph.is_old(it)) != free.last().map(|&it| graph.is_old(it));
        if pairs.count() == before || !has_both_sides {
            break;
        }
    }
    pairs
}

fn run_round(graph: &Graph<'_>, pairs: &mut Pairs, free: &mut Vec<Node>, is_careful: bool) {
    keys::pair_by_keys(graph, pairs, free);
    free.retain(|&node| pairs.is_free(node));

    let contents = content::contents(graph, pairs, free);
    let mut partition = Partition::new(graph, pairs, free, &contents);
    free.retain(|&node| pairs.is_free(node));

    // A key that holds a reference can be read once its target is paired.
    let before = pairs.count();
    keys::pair_by_keys(graph, pairs, free);

    let likeness = Likeness::new(graph, &partition, &contents);
    for nerve in [Nerve::Careful, Nerve::Bold] {
        if is_careful && pairs.count() > before {
            return;
        }
        likeness.pair(pairs, free, nerve);
    }

    // The partition does not know of the pairs that were made without it.
    if pairs.count() > before {
        if is_careful {
            return;
        }
        free.retain(|&node| pairs.is_free(node));
        partition = Partition::new(graph, pairs, free, &content::contents(graph, pairs, free));
    }
    twins::pair_twins(graph, &mut partition, pairs, free);
}
