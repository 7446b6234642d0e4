//! Groups the nodes that are linked to each other, in either direction.

use crate::graph::{Graph, Node};

/// The number of a node that is in no component.
const NONE: u32 = 0;

pub struct Components {
    /// By node.
    numbers: Vec<u32>,
    /// By number.
    sizes: Vec<usize>,
}

impl Components {
    /// Those of the `nodes` that `take_part`. No link leads through another node.
    pub fn new(graph: &Graph<'_>, nodes: &[Node], takes_part: impl Fn(Node) -> bool) -> Self {
        let mut numbers: Vec<u32> = vec![NONE; graph.size()];
        let mut sizes: Vec<usize> = vec![0];
        let mut pending: Vec<Node> = Vec::new();

        for &start in nodes {
            let mut size = 0;
            pending.push(start);
            while let Some(node) = pending.pop() {
                if numbers[node as usize] == NONE && takes_part(node) {
                    numbers[node as usize] = sizes.len() as u32;
                    size += 1;

                    let edges = graph.children.of(node).iter().chain(graph.parents.of(node));
                    pending.extend(edges.map(|edge| edge.node));
                }
            }
            sizes.extend(Some(size).filter(|&size| size > 0));
        }
        Self { numbers, sizes }
    }

    pub fn number(&self, node: Node) -> u32 {
        self.numbers[node as usize]
    }

    /// That of the component of `node`, or zero if it is in none.
    pub fn size(&self, node: Node) -> usize {
        self.sizes[self.number(node) as usize]
    }
}
