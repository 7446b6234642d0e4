//! The uses of every slot, nearly all in one allocation.
//!
//! Invariant: the uses of a slot are sorted and distinct.

use std::collections::{BTreeSet, btree_set};

use crate::population::Use;

/// A use, with the slot that it refers to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub target: u32,
    pub user: Use,
}

#[derive(Default)]
pub struct UseIndex {
    /// By slot. One that is past the end has no uses.
    spans: Vec<Span>,
    uses: Vec<Use>,
    /// An instance may have most of a model for its users. Once a change would move more than
    /// [`MOST_MOVED`] of them, they go here.
    trees: Vec<BTreeSet<Use>>,
}

/// Where the uses of one slot are.
#[derive(Clone, Copy, Default)]
struct Span {
    /// Among the trees, if the capacity is [`IN_TREE`].
    start: usize,
    length: u32,
    capacity: u32,
}

const IN_TREE: u32 = u32::MAX;
const MOST_MOVED: usize = 128;
const VACANT: Use = Use { slot: u32::MAX, position: u32::MAX };

/// The uses of one slot, in order.
#[derive(Clone)]
pub enum Uses<'a> {
    InRow(std::slice::Iter<'a, Use>),
    InTree(btree_set::Iter<'a, Use>),
}

impl Iterator for Uses<'_> {
    type Item = Use;

    #[inline]
    fn next(&mut self) -> Option<Use> {
        match self {
            Self::InRow(uses) => uses.next().copied(),
            Self::InTree(uses) => uses.next().copied(),
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        match self {
            Self::InRow(uses) => uses.size_hint(),
            Self::InTree(uses) => uses.size_hint(),
        }
    }
}

impl ExactSizeIterator for Uses<'_> {}

impl UseIndex {
    /// An empty index in which each slot has room for its count of uses.
    pub fn with_capacities(counts: &[u32]) -> Self {
        let mut spans = Vec::with_capacity(counts.len());
        let mut start = 0;
        for &capacity in counts {
            spans.push(Span { start, length: 0, capacity });
            start += capacity as usize;
        }

        Self { spans, uses: vec![VACANT; start], trees: Vec::new() }
    }

    #[inline]
    pub fn get(&self, target: u32) -> Uses<'_> {
        match self.span(target) {
            Span { start, capacity: IN_TREE, .. } => Uses::InTree(self.trees[start].iter()),
            span => Uses::InRow(self.row(span).iter()),
        }
    }

    /// Adds `edge` unless it is there.
    #[inline]
    pub fn insert(&mut self, Edge { target, user }: Edge) {
        // As the index is built, each user comes after all the others.
        let span = self.span(target);
        if self.row(span).last().is_none_or(|&last| last < user) && span.capacity != IN_TREE {
            let row = self.lengthen(target);
            row[row.len() - 1] = user;
            return;
        }

        let Err(place) = self.row(span).binary_search(&user) else { return };
        if let Some(tree) = self.tree(target, place) {
            tree.insert(user);
            return;
        }

        let row = self.lengthen(target);
        row[place..].rotate_right(1);
        row[place] = user;
    }

    /// Removes `edge` if it is there.
    pub fn remove(&mut self, Edge { target, user }: Edge) {
        let span = self.span(target);
        let found = self.row(span).binary_search(&user);

        if let Some(tree) = self.tree(target, found.unwrap_or(usize::MAX)) {
            tree.remove(&user);
        } else if let Ok(place) = found {
            self.uses[span.start..][place..span.length as usize].rotate_left(1);
            self.spans[target as usize].length -= 1;
        }
    }

    #[inline]
    fn span(&self, target: u32) -> Span {
        self.spans.get(target as usize).copied().unwrap_or_default()
    }

    /// It is empty if the uses are in a tree.
    #[inline]
    fn row(&self, span: Span) -> &[Use] {
        self.uses.get(span.start..span.start + span.length as usize).unwrap_or_default()
    }

    /// The tree of `target`, if it has one or needs one for a change at `place` of its row.
    fn tree(&mut self, target: u32, place: usize) -> Option<&mut BTreeSet<Use>> {
        let span = self.span(target);
        if span.capacity == IN_TREE {
            return Some(&mut self.trees[span.start]);
        }
        if (span.length as usize).saturating_sub(place) <= MOST_MOVED {
            return None;
        }

        self.spans[target as usize] =
            Span { start: self.trees.len(), length: 0, capacity: IN_TREE };
        self.trees.push(self.row(span).iter().copied().collect());
        self.trees.last_mut()
    }

    /// The row of `target`, with one more place at its end. A full one moves to twice the room.
    #[inline]
    fn lengthen(&mut self, target: u32) -> &mut [Use] {
        if self.spans.len() <= target as usize {
            self.spans.resize(target as usize + 1, Span::default());
        }

        let span = &mut self.spans[target as usize];
        if span.length == span.capacity {
            let start = self.uses.len();
            span.capacity = span.capacity.saturating_mul(2).clamp(1, IN_TREE - 1);
            self.uses.extend_from_within(span.start..span.start + span.length as usize);
            self.uses.resize(start + span.capacity as usize, VACANT);
            span.start = start;
        }

        span.length += 1;
        &mut self.uses[span.start..][..span.length as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_a_set() {
        let mut state: u64 = 7;
        let mut below = |limit: u32| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 33) as u32 % limit
        };
        let mut index = UseIndex::with_capacities(&[2, 0, 5]);
        let mut expected: BTreeSet<Edge> = BTreeSet::new();

        for round in 0..3000 {
            let target = below(5);
            let slots = if target == 1 { 400 } else { 20 };
            let edge = Edge { target, user: Use { slot: below(slots), position: below(2) } };
            if round % 3 == 2 {
                index.remove(edge);
                expected.remove(&edge);
            } else {
                index.insert(edge);
                expected.insert(edge);
            }

            let edges_to = |target| index.get(target).map(move |user| Edge { target, user });
            assert!((0..6).flat_map(edges_to).eq(expected.iter().copied()));
        }
        assert_eq!(index.trees.len(), 1);
    }
}
