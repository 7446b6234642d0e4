//! Hashes each instance together with all that it leads to.

use super::Pairs;
use crate::graph::hashing::mix;
use crate::graph::{Graph, Node};

/// For each of the `free` nodes, a hash that equal ones share. It ends at a paired instance, so a
/// change inside that one does not show in what refers to it. It leaves out the references that
/// lead into a cycle, which a [`Partition`](super::partition::Partition) makes up for.
pub fn contents(graph: &Graph<'_>, pairs: &Pairs, free: &[Node]) -> Vec<u64> {
    let mut contents: Vec<u64> = vec![0; graph.size()];
    let mut unhashed_children: Vec<u32> = vec![0; graph.size()];
    let mut ready: Vec<Node> = Vec::new();

    for &node in free {
        let mut sum = graph.own(node);
        for edge in graph.children.of(node) {
            match pairs.identity(edge.node) {
                Some(child) => sum = sum.wrapping_add(mix(edge.place.into(), child)),
                None => unhashed_children[node as usize] += 1,
            }
        }

        contents[node as usize] = sum;
        if unhashed_children[node as usize] == 0 {
            ready.push(node);
        }
    }

    while let Some(node) = ready.pop() {
        let content = contents[node as usize];
        for edge in graph.parents.of(node).iter().filter(|edge| pairs.is_free(edge.node)) {
            let parent = edge.node as usize;
            contents[parent] = contents[parent].wrapping_add(mix(edge.place.into(), content));

            unhashed_children[parent] -= 1;
            if unhashed_children[parent] == 0 {
                ready.push(edge.node);
            }
        }
    }
    contents
}
