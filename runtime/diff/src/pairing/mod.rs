//! Decides which old instance is which new one.
//!
//! Each round tries the surest means first: keys, then equal content, then likeness. Only when
//! those find nothing does it guess between instances that are equally good. A pair of instances that
//! differ makes all that refers to them equal again, so each round starts from the content anew.

mod components;
mod content;
mod keys;
mod likeness;
mod pairs;
mod partition;
mod twins;

use content::Contents;
use likeness::Likeness;
pub use pairs::Pairs;
use partition::Partition;

use crate::graph::{Graph, Node};

/// The rounds that use only the first means that finds a pair.
const CAREFUL_ROUNDS: usize = 20;
/// The rounds after those, which use every means. With a limit, the time stays near linear whatever
/// the graph. What is left is added or removed.
const LAST_ROUNDS: usize = 4;

#[derive(Clone, Copy)]
enum Means {
    /// A key that holds a reference can be read once its target is paired.
    Keys,
    Likeness(Nerve),
    Twins(Nerve),
}

/// What to do where the evidence is weak.
#[derive(Clone, Copy, PartialEq)]
enum Nerve {
    /// Wait, since other pairs may yet decide it.
    Careful,
    /// Take the first of several that are equally good.
    Bold,
}

pub fn pair(graph: &Graph<'_>) -> Pairs {
    use Nerve::{Bold, Careful};

    let mut pairing =
        Pairing { graph, pairs: Pairs::new(graph.size()), free: graph.nodes().collect() };
    let surest_first =
        [Means::Keys, Means::Likeness(Careful), Means::Twins(Careful), Means::Likeness(Bold)];
    for _ in 0..CAREFUL_ROUNDS {
        if !pairing.round(&surest_first) {
            return pairing.pairs;
        }
    }

    for _ in 0..LAST_ROUNDS {
        for means in [Means::Likeness(Careful), Means::Twins(Bold), Means::Likeness(Bold)] {
            pairing.round(&[means]);
        }
    }
    pairing.pairs
}

struct Pairing<'g> {
    graph: &'g Graph<'g>,
    pairs: Pairs,
    /// The old nodes that are not paired, and then the new.
    free: Vec<Node>,
}

impl Pairing<'_> {
    /// Pairs by keys and content, and then by the first of `means` that finds a pair. The partition
    /// does not know of that pair, so the others must wait. Returns whether anything was paired.
    fn round(&mut self, means: &[Means]) -> bool {
        let Self { graph, pairs, free } = self;
        let at_start = pairs.count();

        keys::pair_by_keys(graph, pairs);
        free.retain(|&node| pairs.is_free(node));
        if !free.iter().any(|&it| graph.is_old(it)) || free.iter().all(|&it| graph.is_old(it)) {
            return false;
        }

        let contents = Contents::new(graph, pairs, free);
        let mut partition = Partition::new(graph, pairs, &contents);
        free.retain(|&node| pairs.is_free(node));

        let by_content = pairs.count();
        for &means in means {
            match means {
                Means::Keys => keys::pair_by_keys(graph, pairs),
                Means::Likeness(nerve) => {
                    Likeness::new(graph, &partition, &contents).pair(pairs, free, nerve)
                }
                Means::Twins(nerve) => twins::pair_twins(graph, &mut partition, pairs, free, nerve),
            }
            if pairs.count() > by_content {
                break;
            }
        }

        free.retain(|&node| pairs.is_free(node));
        pairs.count() > at_start
    }
}
