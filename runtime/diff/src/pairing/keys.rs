//! Pairs instances by their keys.

use super::Pairs;
use crate::graph::{Content, Graph, Key, Node};

/// Pairs the free nodes that have a key which one old and one new instance have.
pub fn pair_by_keys(graph: &Graph<'_>, pairs: &mut Pairs) {
    // An instance's earlier keys come first: the caller's, and then those of its supertypes.
    let mut keyed: Vec<(usize, u64, Node)> = Vec::new();
    for &node in graph.keyed.iter().filter(|&&node| pairs.is_free(node)) {
        for (rank, key) in graph.keys(node).iter().enumerate() {
            keyed.extend(whole_value(graph, pairs, node, key).map(|value| (rank, value, node)));
        }
    }
    keyed.sort_unstable_by_key(|&(_, value, node)| (value, node));

    let mut found: Vec<(usize, Node, Node)> = Vec::new();
    for holders in keyed.chunk_by(|a, b| a.1 == b.1) {
        if let [(rank, _, old), (_, _, new)] = *holders
            && graph.is_old(old) != graph.is_old(new)
        {
            found.push((rank, old, new));
        }
    }

    found.sort_by_key(|&(rank, ..)| rank);
    for (_, old, new) in found {
        if pairs.is_free(old) && pairs.is_free(new) {
            pairs.join(old, new);
        }
    }
}

/// The hash of a key's values. It has none while it refers to an instance that is not paired.
fn whole_value(graph: &Graph<'_>, pairs: &Pairs, node: Node, key: &Key) -> Option<u64> {
    let mut sum = key.name;
    for leaf in graph.leaves_of_key(node, key)? {
        let target = match leaf.content {
            Content::Reference(target) => pairs.identity(target)?,
            _ => 0,
        };
        sum = sum.wrapping_add(leaf.hash(|_| target));
    }
    Some(sum)
}

/// For each key of `node` that has simple values, their hash.
pub fn simple_values(graph: &Graph<'_>, node: Node) -> Vec<u64> {
    let value = |key: &Key| {
        let leaves = graph.leaves_of_key(node, key)?;
        let is_telling = leaves.iter().any(|leaf| matches!(leaf.content, Content::Value(_)));
        let sum = leaves.iter().fold(key.name, |sum, leaf| sum.wrapping_add(leaf.hash(|_| 0)));
        is_telling.then_some(sum)
    };
    graph.keys(node).iter().filter_map(value).collect()
}
