//! Both populations as one graph, whose nodes are instances and whose edges are references.
//!
//! Invariant: nothing in it depends on ids, on the order of records, or on the order of a set.

mod edges;
pub mod hashing;
mod layout;
mod reals;
mod side;
pub mod verbatim;

pub use edges::{Edge, Edges};
use express_schema_storage::population::Population;
use hashing::mix;
pub use layout::Key;
use reals::Reals;
pub use side::{Content, Leaf, Side, Walk, is_empty};

use crate::Options;
use crate::threads::map_both;

/// An old slot, or a new one after all the old. A slot has 31 bits, so both fit.
pub type Node = u32;

pub struct Graph<'p> {
    pub old: Side<'p>,
    pub new: Side<'p>,
    pub reals: Reals,
    /// For each node, the hash of its entity, its values and the places of its references.
    own: Vec<u64>,
    /// What each node refers to.
    pub children: Edges,
    /// What refers to each node.
    pub parents: Edges,
    /// The nodes whose entities have keys, in order.
    pub keyed: Vec<Node>,
    ignores_any: bool,
}

/// What one side adds to the graph.
#[derive(Default)]
struct Half {
    own: Vec<u64>,
    children: Edges,
    parents: Edges,
    keyed: Vec<Node>,
}

impl<'p> Graph<'p> {
    pub fn new(old: &'p Population, new: &'p Population, options: &Options) -> Self {
        let reals = Reals::new([old, new], options.tolerance);
        let new = Side::new(new, slot_count(old), options);
        let old = Side::new(old, 0, options);

        let instances = old.population.count() + new.population.count();
        let [mut all, later] = map_both(instances, [&old, &new], |side| Half::new(side, &reals));
        all.own.extend(later.own);
        all.children.append(later.children);
        all.parents.append(later.parents);
        all.keyed.extend(later.keyed);

        let Half { own, children, parents, keyed } = all;
        Self {
            old,
            new,
            reals,
            own,
            children,
            parents,
            keyed,
            ignores_any: !options.ignored.is_empty(),
        }
    }

    /// One more than the last node. Those of removed instances are not used.
    pub fn size(&self) -> usize {
        self.own.len()
    }

    /// The old nodes, and then the new.
    pub fn nodes(&self) -> impl Iterator<Item = Node> {
        let new = self.new.population.slots().map(|slot| self.new.first + slot);
        self.old.population.slots().chain(new)
    }

    /// Whether any attribute is ignored.
    pub fn ignores_any(&self) -> bool {
        self.ignores_any
    }

    #[inline]
    pub fn is_old(&self, node: Node) -> bool {
        node < self.new.first
    }

    #[inline]
    pub fn side(&self, node: Node) -> &Side<'p> {
        if self.is_old(node) { &self.old } else { &self.new }
    }

    #[inline]
    pub fn own(&self, node: Node) -> u64 {
        self.own[node as usize]
    }

    pub fn id(&self, node: Node) -> u64 {
        let side = self.side(node);
        side.population.id(side.slot(node))
    }

    /// The hash of the name of its entity.
    pub fn entity(&self, node: Node) -> u64 {
        let side = self.side(node);
        let slot = side.slot(node);
        side.unknown_keyword(slot).map_or(side.layout(slot).entity, hashing::of_name)
    }

    #[inline]
    pub fn keys(&self, node: Node) -> &[Key] {
        let side = self.side(node);
        &side.layout(side.slot(node)).keys
    }

    pub fn for_each_leaf(&self, node: Node, visit: impl FnMut(Leaf)) {
        let side = self.side(node);
        Walk { side, reals: &self.reals, visit }.record(side.slot(node));
    }

    /// The leaves of the attributes of `key`, unless one of those has no value.
    pub fn leaves_of_key(&self, node: Node, key: &Key) -> Option<Vec<Leaf>> {
        let side = self.side(node);
        let slot = side.slot(node);
        if key.positions.iter().any(|&position| is_empty(side.population.cells(slot)[position])) {
            return None;
        }

        let mut leaves = Vec::new();
        let mut walk = Walk { side, reals: &self.reals, visit: |leaf| leaves.push(leaf) };
        key.positions.iter().for_each(|&position| walk.attribute(slot, position));
        Some(leaves)
    }
}

impl Leaf {
    /// Its hash, in which `identify` speaks for the target of a reference.
    #[inline]
    pub fn hash(self, identify: impl FnOnce(Node) -> u64) -> u64 {
        match self.content {
            Content::Value(hash) | Content::Blank(hash) => mix(self.place, hash),
            Content::Reference(target) => mix(self.place, identify(target)),
        }
    }
}

fn slot_count(population: &Population) -> u32 {
    population.slots().next_back().map_or(0, |last| last + 1)
}

impl Half {
    fn new(side: &Side<'_>, reals: &Reals) -> Self {
        let mut half = Self::default();
        for slot in 0..slot_count(side.population) {
            let own = side.node(slot).map_or(0, |node| half.add(side, reals, node));
            half.own.push(own);
            half.children.finish_node();
        }

        half.parents = half.children.reversed(side.first);
        half
    }

    /// Notes the references and keys of `node`, and returns its own hash.
    fn add(&mut self, side: &Side<'_>, reals: &Reals, node: Node) -> u64 {
        let layout = side.layout(side.slot(node));
        if !layout.keys.is_empty() {
            self.keyed.push(node);
        }

        let mut own = layout.entity;
        let visit = |leaf: Leaf| {
            own = own.wrapping_add(leaf.hash(|_| 0));
            if let Content::Reference(node) = leaf.content {
                let (attribute, place) = (leaf.attribute as u32, leaf.place as u32);
                self.children.push(Edge { node, attribute, place });
            }
        };
        Walk { side, reals, visit }.record(side.slot(node));
        own
    }
}
