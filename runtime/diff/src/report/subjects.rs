//! Names instances so that a reader can find them, and knows which are not worth naming.

use std::collections::VecDeque;
use std::sync::OnceLock;

use express_schema_storage::Value;

use super::Subject;
use crate::graph::{Graph, Node, is_empty};

pub struct Subjects<'a> {
    graph: &'a Graph<'a>,
    /// By node. These are worked out only if something differs.
    owners: OnceLock<Vec<Option<Node>>>,
    is_ignored: OnceLock<Vec<bool>>,
}

impl<'a> Subjects<'a> {
    pub fn new(graph: &'a Graph<'a>) -> Self {
        Self { graph, owners: OnceLock::new(), is_ignored: OnceLock::new() }
    }

    /// Whether only ignored attributes lead to it.
    pub fn is_ignored(&self, node: Node) -> bool {
        self.graph.ignores_any()
            && self.is_ignored.get_or_init(|| ignored(self.graph))[node as usize]
    }

    pub fn of(&self, node: Node) -> Subject {
        let side = self.graph.side(node);
        let slot = side.slot(node);
        let shape = side.population.shape(slot);
        let key = self.key(node);
        let owner = if key.is_none() {
            self.owners.get_or_init(|| owners(self.graph))[node as usize]
        } else {
            None
        };

        Subject {
            id: side.population.id(slot),
            reference: side.population.reference(slot),
            entity: side.unknown_keyword(slot).map_or_else(|| shape.name(), str::to_owned),
            key,
            owner: owner.map(|owner| Box::new(self.of(owner))),
        }
    }

    fn key(&self, node: Node) -> Option<String> {
        let side = self.graph.side(node);
        let text = |&position: &usize| match side.population.value(side.slot(node), position) {
            Value::Ref(target) => format!("#{}", side.population.id(target.slot)),
            value => value.to_string(),
        };

        let texts: Vec<String> = first_key(self.graph, node)?.iter().map(text).collect();
        Some(texts.join(", "))
    }
}

/// The positions of the first key of `node` that has all its values.
fn first_key<'g>(graph: &'g Graph<'_>, node: Node) -> Option<&'g [usize]> {
    let side = graph.side(node);
    let has_value = |&position: &usize| !is_empty(side.population.cells(side.slot(node))[position]);
    graph.keys(node).iter().map(|key| &key.positions[..]).find(|key| key.iter().all(has_value))
}

/// For each node, the nearest with a key that leads to it, which may be itself.
fn owners(graph: &Graph<'_>) -> Vec<Option<Node>> {
    let mut owners: Vec<Option<Node>> = vec![None; graph.size()];
    let mut pending: VecDeque<Node> =
        graph.keyed.iter().copied().filter(|&node| first_key(graph, node).is_some()).collect();
    pending.iter().for_each(|&node| owners[node as usize] = Some(node));

    while let Some(node) = pending.pop_front() {
        for edge in graph.children.of(node) {
            if owners[edge.node as usize].is_none() {
                owners[edge.node as usize] = owners[node as usize];
                pending.push_back(edge.node);
            }
        }
    }
    owners
}

/// For each node, whether ignored attributes lead to it and nothing else does.
fn ignored(graph: &Graph<'_>) -> Vec<bool> {
    let mut is_ignored = vec![false; graph.size()];
    let mut pending: Vec<Node> = Vec::new();
    for node in graph.nodes() {
        let side = graph.side(node);
        let slot = side.slot(node);
        let values = side.layout(slot).fields.iter().zip(side.population.cells(slot));
        for (_, &cell) in values.filter(|(field, _)| field.is_ignored) {
            side.population.arena().for_each_ref(cell, &mut |it| pending.extend(side.node(it)));
        }
    }

    // One with a key stands by itself: to ignore the members of a group is not to ignore the walls.
    pending.retain(|&node| first_key(graph, node).is_none());

    // An ignored attribute makes no edge, so these counts are of the other references.
    let mut parents_left: Vec<usize> =
        (0..graph.size() as Node).map(|node| graph.parents.of(node).len()).collect();
    while let Some(node) = pending.pop() {
        if parents_left[node as usize] > 0 || is_ignored[node as usize] {
            continue;
        }

        is_ignored[node as usize] = true;
        for edge in graph.children.of(node) {
            parents_left[edge.node as usize] -= 1;
            pending.push(edge.node);
        }
    }
    is_ignored
}
