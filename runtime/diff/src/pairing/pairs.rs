//! The pairs that have been found. None is ever undone.

use crate::graph::Node;
use crate::graph::hashing::mix;

const NONE: Node = Node::MAX;

/// Sets the hashes of pairs apart from others that are made of small numbers.
const PAIR: u64 = u64::from_le_bytes(*b"the pair");

pub struct Pairs {
    partners: Vec<Node>,
    count: usize,
}

impl Pairs {
    pub fn new(nodes: usize) -> Self {
        Self { partners: vec![NONE; nodes], count: 0 }
    }

    #[inline]
    pub fn join(&mut self, one: Node, other: Node) {
        debug_assert!(self.is_free(one) && self.is_free(other));
        self.partners[one as usize] = other;
        self.partners[other as usize] = one;
        self.count += 1;
    }

    pub fn count(&self) -> usize {
        self.count
    }

    #[inline]
    pub fn partner(&self, node: Node) -> Option<Node> {
        Some(self.partners[node as usize]).filter(|&partner| partner != NONE)
    }

    #[inline]
    pub fn is_free(&self, node: Node) -> bool {
        self.partners[node as usize] == NONE
    }

    /// A hash that `node` shares with its partner alone.
    #[inline]
    pub fn identity(&self, node: Node) -> Option<u64> {
        Some(mix(PAIR, self.partner(node)?.min(node).into()))
    }
}
