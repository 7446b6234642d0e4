//! The uses of every slot, in one allocation.
//!
//! Invariant: the uses of a slot are sorted and distinct.

use super::Use;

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
}

/// Where the uses of one slot are.
#[derive(Clone, Copy, Default)]
struct Span {
    start: usize,
    length: u32,
    capacity: u32,
}

const VACANT: Use = Use { slot: u32::MAX, position: u32::MAX };

impl UseIndex {
    /// An empty index in which each slot has room for its count of uses.
    pub fn with_capacities(counts: &[u32]) -> Self {
        let mut spans = Vec::with_capacity(counts.len());
        let mut start = 0;
        for &capacity in counts {
            spans.push(Span { start, length: 0, capacity });
            start += capacity as usize;
        }

        Self { spans, uses: vec![VACANT; start] }
    }

    #[inline]
    pub fn get(&self, target: u32) -> &[Use] {
        match self.spans.get(target as usize) {
            Some(span) => &self.uses[span.start..][..span.length as usize],
            None => &[],
        }
    }

    /// Adds `edge` unless it is there. This is quick if its user comes after all the others.
    #[inline]
    pub fn insert(&mut self, edge: Edge) {
        if self.get(edge.target).last().is_some_and(|&last| last >= edge.user) {
            return self.merge(&[edge]);
        }

        let span = self.lengthen(edge.target, 1);
        self.uses[span.start + span.length as usize - 1] = edge.user;
    }

    /// Adds those of `edges` that are not there, moving each use at most once.
    #[cfg(any(feature = "edit", test))]
    pub fn insert_all(&mut self, mut edges: Vec<Edge>) {
        edges.sort_unstable();
        edges.dedup();
        edges.chunk_by(|a, b| a.target == b.target).for_each(|group| self.merge(group));
    }

    /// Removes those of `edges` that are there, moving each use at most once.
    pub fn remove_all(&mut self, mut edges: Vec<Edge>) {
        edges.sort_unstable();
        edges.chunk_by(|a, b| a.target == b.target).for_each(|group| self.subtract(group));
    }

    /// `group` is sorted, distinct and of one target.
    fn merge(&mut self, group: &[Edge]) {
        let target = group[0].target;
        let known = self.get(target);
        let users = group.iter().map(|edge| edge.user);
        let new: Vec<Use> = users.filter(|user| known.binary_search(user).is_err()).collect();
        let mut unmoved = known.len();

        let span = self.lengthen(target, new.len() as u32);
        let uses = &mut self.uses[span.start..];
        for (earlier, &user) in new.iter().enumerate().rev() {
            let place = uses[..unmoved].partition_point(|&other| other < user);
            uses.copy_within(place..unmoved, place + earlier + 1);
            uses[place + earlier] = user;
            unmoved = place;
        }
    }

    /// `group` is sorted and of one target.
    fn subtract(&mut self, group: &[Edge]) {
        let Some(span) = self.spans.get_mut(group[0].target as usize) else { return };
        let uses = &mut self.uses[span.start..][..span.length as usize];

        let mut removed = 0;
        let mut unmoved = 0;
        for edge in group {
            let Ok(distance) = uses[unmoved..].binary_search(&edge.user) else { continue };
            if removed > 0 {
                uses.copy_within(unmoved..unmoved + distance, unmoved - removed);
            }
            unmoved += distance + 1;
            removed += 1;
        }

        if removed > 0 {
            uses.copy_within(unmoved.., unmoved - removed);
            span.length -= removed as u32;
        }
    }

    /// Gives `target` `more` places at its end. A span that is full moves to twice the room.
    #[inline]
    fn lengthen(&mut self, target: u32, more: u32) -> Span {
        if self.spans.len() <= target as usize {
            self.spans.resize(target as usize + 1, Span::default());
        }

        let span = &mut self.spans[target as usize];
        let length = span.length + more;
        if length > span.capacity {
            let start = self.uses.len();
            span.capacity = length.max(span.capacity.saturating_mul(2));
            self.uses.extend_from_within(span.start..span.start + span.length as usize);
            self.uses.resize(start + span.capacity as usize, VACANT);
            span.start = start;
        }

        span.length = length;
        *span
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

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

        for round in 0..600 {
            let count = below(25);
            let edge =
                |_| Edge { target: below(5), user: Use { slot: below(20), position: below(2) } };
            let edges: Vec<Edge> = (0..count).map(edge).collect();

            match round % 3 {
                0 => edges.iter().for_each(|&edge| index.insert(edge)),
                1 => index.insert_all(edges.clone()),
                _ => index.remove_all(edges.clone()),
            }
            match round % 3 {
                2 => expected.retain(|edge| !edges.contains(edge)),
                _ => expected.extend(edges),
            }

            let edges_to =
                |target| index.get(target).iter().map(move |&user| Edge { target, user });
            assert!((0..6).flat_map(edges_to).eq(expected.iter().copied()));
        }
    }
}
