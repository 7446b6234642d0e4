//! Hashes each instance together with all that it leads to.

use super::Pairs;
use crate::graph::hashing::mix;
use crate::graph::{Graph, Node};
use crate::threads::map_both;

/// For each free node, a hash that equal ones share. It ends at a paired instance, so a change inside
/// that one does not show in what refers to it.
pub struct Contents {
    by_node: Vec<u64>,
    /// The free nodes, in the order of their hashes.
    pub sorted: Vec<(u64, Node)>,
    /// The hashes leave out the references that lead into a cycle.
    pub has_cycles: bool,
}

impl Contents {
    pub fn new(graph: &Graph<'_>, pairs: &Pairs, free: &[Node]) -> Self {
        let mut by_node: Vec<u64> = vec![0; graph.size()];
        let (old_hashes, new_hashes) = by_node.split_at_mut(graph.new.first as usize);
        let (old_free, new_free) = free.split_at(free.partition_point(|&node| graph.is_old(node)));

        let sides =
            [(graph.old.first, old_free, old_hashes), (graph.new.first, new_free, new_hashes)];
        let [(old, old_has_cycles), (new, new_has_cycles)] =
            map_both(free.len(), sides, |(first, free, hashes)| {
                let has_cycles = hash_side(graph, pairs, first, free, hashes) < free.len();
                let mut sorted: Vec<(u64, Node)> =
                    free.iter().map(|&it| (hashes[(it - first) as usize], it)).collect();
                sorted.sort_unstable_by_key(|&(hash, _)| hash);
                (sorted, has_cycles)
            });

        // This sort merges runs that are in order already.
        let mut sorted = [old, new].concat();
        sorted.sort_by_key(|&(hash, _)| hash);
        Self { by_node, sorted, has_cycles: old_has_cycles || new_has_cycles }
    }

    pub fn of(&self, node: Node) -> u64 {
        self.by_node[node as usize]
    }
}

/// Fills the `hashes` of the side whose first node is `first`. Returns how many are whole.
fn hash_side(
    graph: &Graph<'_>,
    pairs: &Pairs,
    first: Node,
    free: &[Node],
    hashes: &mut [u64],
) -> usize {
    let index = |node: Node| (node - first) as usize;
    let mut unhashed_children: Vec<u32> = vec![0; hashes.len()];
    let mut ready: Vec<Node> = Vec::new();

    for &node in free {
        let mut sum = graph.own(node);
        for edge in graph.children.of(node) {
            match pairs.identity(edge.node) {
                Some(child) => sum = sum.wrapping_add(mix(edge.place.into(), child)),
                None => unhashed_children[index(node)] += 1,
            }
        }

        hashes[index(node)] = sum;
        if unhashed_children[index(node)] == 0 {
            ready.push(node);
        }
    }

    // A queue, since its next nodes can be fetched from memory while one is worked on.
    let mut done = 0;
    while let Some(&node) = ready.get(done) {
        let hash = hashes[index(node)];
        for edge in graph.parents.of(node).iter().filter(|edge| pairs.is_free(edge.node)) {
            let parent = index(edge.node);
            hashes[parent] = hashes[parent].wrapping_add(mix(edge.place.into(), hash));

            unhashed_children[parent] -= 1;
            if unhashed_children[parent] == 0 {
                ready.push(edge.node);
            }
        }
        done += 1;
    }
    done
}
