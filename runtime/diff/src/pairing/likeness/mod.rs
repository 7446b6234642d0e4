//! Pairs instances that differ: by where they hang, and by what they still have in common.
//!
//! Only a *loose* node takes part, which is a free one whose class has no even balance. `clues`
//! finds few enough candidates to look at, `judge` weighs each, and this file picks the best. Each
//! new pair gives clues on its neighbours, so the pairing spreads from it in waves.

mod clues;
mod judge;

use clues::{Basis, Candidate, Clue};
use express_schema_storage::hash::{HashMap, HashSet};
use judge::{Judge, Score};

use super::content::Contents;
use super::partition::{Balance, Partition};
use super::{Nerve, Pairs};
use crate::graph::{Graph, Node};

pub struct Likeness<'a> {
    graph: &'a Graph<'a>,
    partition: &'a Partition<'a>,
    contents: &'a Contents,
}

impl<'a> Likeness<'a> {
    pub fn new(graph: &'a Graph<'a>, partition: &'a Partition<'a>, contents: &'a Contents) -> Self {
        Self { graph, partition, contents }
    }

    pub(super) fn pair(&self, pairs: &mut Pairs, free: &[Node], nerve: Nerve) {
        let loose: Vec<Node> =
            free.iter().copied().filter(|&it| self.is_loose(pairs, it)).collect();
        let judge = Judge::new(self, pairs, &loose, nerve);

        let mut clues: Vec<Clue> = Vec::new();
        loose.iter().for_each(|&node| self.add_clues_of(pairs, node, nerve, &mut clues));

        let mut joined = self.wave(pairs, clues, &judge, nerve);
        while !joined.is_empty() {
            let mut clues: Vec<Clue> = Vec::new();
            joined.iter().for_each(|&node| self.add_clues_around(pairs, node, &mut clues));
            joined = self.wave(pairs, clues, &judge, Nerve::Careful);
        }
    }

    fn is_loose(&self, pairs: &Pairs, node: Node) -> bool {
        pairs.is_free(node) && self.partition.balance_of(node) != Balance::Even
    }

    fn content(&self, node: Node) -> u64 {
        self.contents.of(node)
    }

    /// Returns the nodes that it has paired.
    fn wave(
        &self,
        pairs: &mut Pairs,
        clues: Vec<Clue>,
        judge: &Judge<'_>,
        nerve: Nerve,
    ) -> Vec<Node> {
        let mut candidates = self.candidates(pairs, clues, nerve);
        candidates.sort_unstable_by_key(|it| (it.old, it.new, it.basis != Basis::Place));
        candidates.dedup_by_key(|it| (it.old, it.new));

        let mut scored = judge.scores(pairs, &candidates);
        let is_renumbered = |it: &Candidate| self.graph.id(it.old) != self.graph.id(it.new);
        scored.sort_by_key(|(score, candidate)| (*score, is_renumbered(candidate)));

        let mut joined: Vec<Node> = Vec::new();
        let mut undecided: HashSet<Node> = HashSet::default();
        for equally_good in scored.chunk_by(|a, b| a.0 == b.0) {
            if nerve == Nerve::Careful {
                note_rivals(pairs, equally_good, &mut undecided);
            }

            for (_, Candidate { old, new, .. }) in equally_good {
                if [old, new].into_iter().all(|it| pairs.is_free(*it) && !undecided.contains(it)) {
                    pairs.join(*old, *new);
                    joined.extend([old, new]);
                }
            }
        }
        joined
    }
}

/// Adds to `undecided` both nodes of each open candidate that has a rival, or that waits for one.
fn note_rivals(pairs: &Pairs, equally_good: &[(Score, Candidate)], undecided: &mut HashSet<Node>) {
    let ends = equally_good.iter().map(|(_, candidate)| [candidate.old, candidate.new]);
    let open = ends.filter(|ends| ends.iter().all(|&node| pairs.is_free(node)));

    let mut counts: HashMap<Node, usize> = HashMap::default();
    open.clone().flatten().for_each(|node| *counts.entry(node).or_default() += 1);

    for ends in open {
        if ends.iter().any(|node| counts[node] > 1 || undecided.contains(node)) {
            undecided.extend(ends);
        }
    }
}
