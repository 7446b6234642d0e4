//! Finds the pairs that are worth weighing, without going through all of them.
//!
//! A *clue* is the hash of one fact about a loose node. Old and new nodes with the same clue are
//! candidates, unless so many have it that it says nothing.

use super::{Likeness, Nerve};
use crate::graph::hashing::mix;
use crate::graph::{Edge, Node};
use crate::pairing::Pairs;
use crate::pairing::partition::Balance;

/// The most candidates that one clue may give.
const MOST_CANDIDATES: usize = 64;
/// An instance with more referrers than this, such as a unit, says little of any one of them.
const FEW_PARENTS: usize = 8;
/// The most features by which a node is told from the others in its place.
const MOST_FEATURES: usize = 32;

/// What kind of fact a clue is.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Basis {
    /// It hangs in one attribute of a paired instance.
    Place,
    /// It has this content, and no node of the other side has been found for it.
    Content,
    /// Nothing refers to it, and it has this feature.
    Root,
    /// It has this feature, which is a clue only if no third node has it.
    Rarity,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Clue {
    hash: u64,
    basis: Basis,
    node: Node,
}

#[derive(Clone, Copy)]
pub struct Candidate {
    pub old: Node,
    pub new: Node,
    pub basis: Basis,
}

impl Likeness<'_> {
    /// All the clues of a loose node.
    pub(super) fn add_clues_of(
        &self,
        pairs: &Pairs,
        node: Node,
        nerve: Nerve,
        clues: &mut Vec<Clue>,
    ) {
        let graph = self.graph;
        for edge in graph.parents.of(node) {
            self.add_place(pairs, edge.node, edge, node, clues);
        }
        for edge in graph.children.of(node) {
            self.add_rare_child(pairs, node, edge, edge.node, clues);
        }

        if self.partition.balance_of(node) == Balance::OneSided {
            clues.push(Clue { hash: self.content(node), basis: Basis::Content, node });
        }

        // Where a node hangs is a far better guide, so any other waits until that has been tried.
        let is_root = graph.parents.of(node).is_empty();
        let features = (is_root || nerve == Nerve::Bold).then(|| self.features(pairs, node));
        let Some(features) = features else { return };

        let entity = graph.entity(node);
        let mut add = |basis, feature| clues.push(Clue { hash: mix(entity, feature), basis, node });
        if is_root {
            add(Basis::Root, graph.own(node));
            features.firm.iter().chain(&features.weak).for_each(|&it| add(Basis::Root, it));
        }
        if nerve == Nerve::Bold {
            features.firm.iter().for_each(|&it| add(Basis::Rarity, it));
        }
    }

    /// The clues that a node which has just been paired gives on its neighbours.
    pub(super) fn add_clues_around(&self, pairs: &Pairs, paired: Node, clues: &mut Vec<Clue>) {
        let is_loose = |edge: &&Edge| self.is_loose(pairs, edge.node);
        for edge in self.graph.children.of(paired).iter().filter(is_loose) {
            self.add_place(pairs, paired, edge, edge.node, clues);
        }
        for edge in self.graph.parents.of(paired).iter().filter(is_loose) {
            self.add_rare_child(pairs, edge.node, edge, paired, clues);
        }
    }

    fn add_place(
        &self,
        pairs: &Pairs,
        parent: Node,
        edge: &Edge,
        node: Node,
        clues: &mut Vec<Clue>,
    ) {
        let Some(parent) = pairs.identity(parent) else { return };
        let hanging = mix(parent, self.graph.entity(node));

        // A member of a list may have moved, so the attribute alone is a clue too.
        let mut add =
            |at: u32| clues.push(Clue { hash: mix(hanging, at.into()), basis: Basis::Place, node });
        add(edge.place);
        if edge.attribute != edge.place {
            add(edge.attribute);
        }
    }

    fn add_rare_child(
        &self,
        pairs: &Pairs,
        node: Node,
        edge: &Edge,
        child: Node,
        clues: &mut Vec<Clue>,
    ) {
        let is_rare = self.graph.parents.of(child).len() <= FEW_PARENTS;
        let Some(child) = pairs.identity(child).filter(|_| is_rare) else { return };

        let referring = mix(child, edge.place.into());
        for kind in [self.graph.own(node), self.graph.entity(node)] {
            clues.push(Clue { hash: mix(referring, kind), basis: Basis::Rarity, node });
        }
    }

    pub(super) fn candidates(
        &self,
        pairs: &Pairs,
        clues: Vec<Clue>,
        nerve: Nerve,
    ) -> Vec<Candidate> {
        let mut candidates: Vec<Candidate> = Vec::new();
        let crowded = self.add_candidates(clues, nerve, &mut candidates);

        // In a large set, a member is found by its features.
        let mut finer: Vec<Clue> = Vec::new();
        for clue in crowded {
            let features = self.features(pairs, clue.node);
            let some = features.firm.iter().chain(&features.weak).take(MOST_FEATURES);
            let all = some.copied().chain([self.graph.own(clue.node), self.content(clue.node)]);
            finer.extend(all.map(|feature| Clue { hash: mix(clue.hash, feature), ..clue }));
        }

        self.add_candidates(finer, nerve, &mut candidates);
        candidates
    }

    /// Returns the clues of each place that has too many nodes.
    fn add_candidates(
        &self,
        mut clues: Vec<Clue>,
        nerve: Nerve,
        found: &mut Vec<Candidate>,
    ) -> Vec<Clue> {
        clues.sort_unstable();
        clues.dedup();

        let mut crowded: Vec<Clue> = Vec::new();
        for same in clues.chunk_by(|a, b| (a.hash, a.basis) == (b.hash, b.basis)) {
            let basis = same[0].basis;
            let (olds, news) = same.split_at(same.partition_point(|it| self.graph.is_old(it.node)));
            let candidate =
                |(old, new): (&Clue, &Clue)| Candidate { old: old.node, new: new.node, basis };

            let most = if basis == Basis::Rarity { 1 } else { MOST_CANDIDATES };
            if olds.len().saturating_mul(news.len()) <= most {
                let all = olds.iter().flat_map(|old| news.iter().map(move |new| (old, new)));
                found.extend(all.map(candidate));
            } else if nerve == Nerve::Bold
                && basis != Basis::Rarity
                && self.are_equal(olds)
                && self.are_equal(news)
            {
                found.extend(olds.iter().zip(news).map(candidate));
            } else if basis == Basis::Place {
                crowded.extend(same);
            }
        }
        crowded
    }

    fn are_equal(&self, clues: &[Clue]) -> bool {
        clues.iter().all(|clue| self.content(clue.node) == self.content(clues[0].node))
    }
}
