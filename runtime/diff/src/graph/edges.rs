//! The references of a graph, listed by the node at one of their ends.

use super::Node;

/// A reference, seen from one end.
#[derive(Clone, Copy, Default)]
pub struct Edge {
    /// The other end.
    pub node: Node,
    /// As in [`Leaf`](super::Leaf), cut short to save memory.
    pub attribute: u32,
    pub place: u32,
}

#[derive(Default)]
pub struct Edges {
    all: Vec<Edge>,
    /// For each node, where its edges end.
    ends: Vec<usize>,
}

impl Edges {
    #[inline]
    pub fn of(&self, node: Node) -> &[Edge] {
        let start = node.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.all[start..self.ends[node as usize]]
    }

    /// Gives `edge` to the first node that is not finished.
    #[inline]
    pub fn push(&mut self, edge: Edge) {
        self.all.push(edge);
    }

    #[inline]
    pub fn finish_node(&mut self) {
        self.ends.push(self.all.len());
    }

    /// Adds the nodes of `later` after its own.
    pub fn append(&mut self, later: Self) {
        let offset = self.all.len();
        self.all.extend(later.all);
        self.ends.extend(later.ends.iter().map(|end| end + offset));
    }

    /// The same references, listed by their other ends. Its nodes are numbered from `first`.
    pub fn reversed(&self, first: Node) -> Self {
        let index = |edge: &Edge| (edge.node - first) as usize;
        let mut next: Vec<usize> = vec![0; self.ends.len()];
        self.all.iter().for_each(|edge| next[index(edge)] += 1);

        // Each count becomes the start of the node's edges, and moves on to their end.
        let mut start = 0;
        for count in &mut next {
            start += std::mem::replace(count, start);
        }

        let mut all = vec![Edge::default(); self.all.len()];
        for slot in 0..self.ends.len() as u32 {
            for edge in self.of(slot) {
                all[next[index(edge)]] = Edge { node: first + slot, ..*edge };
                next[index(edge)] += 1;
            }
        }
        Self { all, ends: next }
    }
}
