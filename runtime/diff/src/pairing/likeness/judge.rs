//! Weighs whether two loose nodes are one instance that has changed.

use std::cmp::Ordering;

use express_schema_storage::hash::{HashMap, HashSet};

use super::clues::{Basis, Candidate};
use super::{Likeness, Nerve};
use crate::graph::hashing::mix;
use crate::graph::{Content, Node};
use crate::pairing::partition::Balance;
use crate::pairing::{Pairs, keys};

/// The hashes of what is known of a node, each list in order.
#[derive(Default)]
pub struct Features {
    /// Its values, and the instances that it refers to.
    pub firm: Vec<u64>,
    /// Those instances again. One that is not paired goes by its own values, which hold even if
    /// something below it has changed.
    pub weak: Vec<u64>,
    /// Where it hangs from paired instances.
    places: Vec<u64>,
}

/// The lowest is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    differs_in_content: bool,
    /// How many features only one of the two has.
    distance: usize,
}

pub struct Judge<'a> {
    likeness: &'a Likeness<'a>,
    nerve: Nerve,
    /// The loose nodes under an instance whose key the other side lacks, and those that refer to
    /// them. The shape of a removed wall is not that of an added one, however alike they are.
    orphans: HashSet<Node>,
}

impl Likeness<'_> {
    pub(super) fn features(&self, pairs: &Pairs, node: Node) -> Features {
        let mut features = Features::default();
        self.graph.for_each_leaf(node, |leaf| match leaf.content {
            Content::Blank(_) => {}
            Content::Value(_) => features.firm.push(leaf.hash(|_| 0)),
            Content::Reference(_) => {
                features.firm.push(leaf.hash(|target| self.identity(pairs, target)));
                features
                    .weak
                    .push(leaf.hash(|it| pairs.identity(it).unwrap_or(self.graph.own(it))));
            }
        });

        for edge in self.graph.parents.of(node) {
            let Some(parent) = pairs.identity(edge.node) else { continue };
            features.places.extend([edge.attribute, edge.place].map(|at| mix(parent, at.into())));
        }

        features.firm.sort_unstable();
        features.weak.sort_unstable();
        features.places.sort_unstable();
        features
    }

    fn identity(&self, pairs: &Pairs, node: Node) -> u64 {
        pairs.identity(node).unwrap_or_else(|| self.content(node))
    }
}

impl<'a> Judge<'a> {
    pub(super) fn new(
        likeness: &'a Likeness<'a>,
        pairs: &Pairs,
        loose: &[Node],
        nerve: Nerve,
    ) -> Self {
        let graph = likeness.graph;
        let has_key = |node: &Node| !keys::simple_values(graph, *node).is_empty();

        let mut orphans: HashSet<Node> = HashSet::default();
        let mut pending: Vec<Node> = loose.iter().copied().filter(has_key).collect();
        while let Some(node) = pending.pop() {
            let children = graph.children.of(node).iter().map(|edge| edge.node);
            pending
                .extend(children.filter(|&it| likeness.is_loose(pairs, it) && orphans.insert(it)));
        }

        let referrers: Vec<Node> =
            orphans.iter().flat_map(|&it| graph.parents.of(it)).map(|edge| edge.node).collect();
        orphans.extend(referrers);
        Self { likeness, nerve, orphans }
    }

    /// Those of `candidates` that may be pairs, with their scores.
    pub fn scores(&self, pairs: &Pairs, candidates: &[Candidate]) -> Vec<(Score, Candidate)> {
        let mut features: HashMap<Node, Features> = HashMap::default();
        for node in candidates.iter().flat_map(|it| [it.old, it.new]) {
            features.entry(node).or_insert_with(|| self.likeness.features(pairs, node));
        }

        let score = |&candidate: &Candidate| {
            let score =
                self.score(pairs, candidate, &features[&candidate.old], &features[&candidate.new]);
            Some((score?, candidate))
        };
        candidates.iter().filter_map(score).collect()
    }

    fn score(
        &self,
        pairs: &Pairs,
        candidate: Candidate,
        old: &Features,
        new: &Features,
    ) -> Option<Score> {
        let likeness = self.likeness;
        let shared = common(&old.firm, &new.firm) + common(&old.weak, &new.weak);
        let sizes = [old, new].map(|it| it.firm.len() + it.weak.len());

        // Each of two such nodes has an equal on the other side, which it may yet be paired with.
        let is_uneven = |node| likeness.partition.balance_of(node) == Balance::Uneven;
        if is_uneven(candidate.old) && is_uneven(candidate.new) {
            return None;
        }

        let differs_in_content = likeness.content(candidate.old) != likeness.content(candidate.new);
        let is_mostly_same = shared > 0 && 2 * shared >= sizes[0].max(sizes[1]);
        if differs_in_content && !self.may_be_one(pairs, candidate, is_mostly_same) {
            return None;
        }

        let all = sizes[0] + sizes[1] + old.places.len() + new.places.len();
        let distance = all - 2 * (shared + common(&old.places, &new.places));
        Some(Score { differs_in_content, distance })
    }

    fn may_be_one(&self, pairs: &Pairs, candidate: Candidate, is_mostly_same: bool) -> bool {
        let Candidate { old, new, basis } = candidate;
        let graph = self.likeness.graph;

        let [old_keys, new_keys] = [old, new].map(|node| keys::simple_values(graph, node));
        if old_keys.iter().any(|key| new_keys.contains(key)) {
            return true;
        }
        if !old_keys.is_empty() && !new_keys.is_empty() {
            return self.differ_only_in_keys(pairs, candidate);
        }

        if basis == Basis::Place {
            return true;
        }
        if self.orphans.contains(&old) && self.orphans.contains(&new) {
            return false;
        }
        is_mostly_same || self.nerve == Nerve::Careful && graph.own(old) == graph.own(new)
    }

    /// Another key is another instance, unless it has the same links and values in all else. Some
    /// programs give new keys on every export.
    fn differ_only_in_keys(&self, pairs: &Pairs, Candidate { old, new, basis }: Candidate) -> bool {
        let has_links = basis == Basis::Place || !self.likeness.graph.children.of(old).is_empty();
        has_links && self.hash_without_keys(pairs, old) == self.hash_without_keys(pairs, new)
    }

    fn hash_without_keys(&self, pairs: &Pairs, node: Node) -> u64 {
        let graph = self.likeness.graph;
        let in_keys = graph.keys(node).iter().filter_map(|key| graph.leaves_of_key(node, key));
        let in_keys: Vec<u64> = in_keys.flatten().map(|leaf| leaf.attribute).collect();

        let mut sum = graph.entity(node);
        graph.for_each_leaf(node, |leaf| {
            if matches!(leaf.content, Content::Reference(_)) || !in_keys.contains(&leaf.attribute) {
                sum = sum.wrapping_add(leaf.hash(|target| self.likeness.identity(pairs, target)));
            }
        });
        sum
    }
}

/// How many members two sorted lists share.
fn common(mut one: &[u64], mut other: &[u64]) -> usize {
    let mut count = 0;
    while let ([first, rest @ ..], [other_first, other_rest @ ..]) = (one, other) {
        match first.cmp(other_first) {
            Ordering::Less => one = rest,
            Ordering::Greater => other = other_rest,
            Ordering::Equal => {
                count += 1;
                (one, other) = (rest, other_rest);
            }
        }
    }
    count
}
