//! Tells instances of equal content apart by what they are linked to.
//!
//! The free nodes of both sides are put into *classes*, first by their content. A class is then
//! split wherever its members differ in their links to another class, and one that is down to one
//! old and one new member is a pair. This is Hopcroft's refinement, with one change: only a class with
//! as many old members as new splits others. An edit upsets that balance, so its effect stops at the
//! next instance, where plain refinement would part everything that is linked to it at any remove.
//!
//! The largest part of a split keeps the class's number and is not gone through again. So a node is
//! gone through only a logarithmic number of times, however deep the graph is.

use std::ops::Range;

use super::Pairs;
use super::content::Contents;
use crate::graph::hashing::mix;
use crate::graph::{Edge, Graph, Node};

pub struct Partition<'g> {
    graph: &'g Graph<'g>,
    /// The members of each class are adjacent.
    order: Vec<Node>,
    /// By node.
    seats: Vec<Seat>,
    classes: Vec<Class>,
    /// The classes that are yet to split others.
    pending: Vec<u32>,
    /// The nodes whose marks are not zero.
    marked: Vec<Node>,
}

#[derive(Clone, Copy, Default)]
struct Seat {
    class: u32,
    /// Its index in `order`.
    index: u32,
    /// The sum of the hashes of the links that it has been found to have since the last split.
    mark: u64,
}

#[derive(Clone)]
struct Class {
    members: Range<u32>,
    old_count: u32,
    /// Whether it has split others, or is about to.
    is_spent: bool,
}

/// How the old members of a class compare with the new ones in number.
#[derive(Clone, Copy, PartialEq)]
pub enum Balance {
    Even,
    Uneven,
    OneSided,
}

/// Which way a link goes.
#[derive(Clone, Copy, PartialEq)]
enum Link {
    ToChild,
    ToParent,
}

impl Link {
    const BOTH: [Self; 2] = [Self::ToChild, Self::ToParent];

    #[inline]
    fn hash(self, edge: &Edge, other_end: u64) -> u64 {
        mix(u64::from(edge.place) << 1 | self as u64, other_end)
    }
}

impl<'g> Partition<'g> {
    /// Sorts the free nodes into classes, and pairs all that this tells apart.
    pub fn new(graph: &'g Graph<'g>, pairs: &mut Pairs, contents: &Contents) -> Self {
        let mut partition = Self {
            graph,
            order: Vec::new(),
            seats: vec![Seat::default(); graph.size()],
            classes: Vec::new(),
            pending: Vec::new(),
            marked: Vec::new(),
        };
        for equals in contents.sorted.chunk_by(|a, b| a.0 == b.0) {
            match *equals {
                [(_, one), (_, other)] if graph.is_old(one) != graph.is_old(other) => {
                    pairs.join(one, other);
                }
                _ => partition.append_class(equals.iter().map(|&(_, node)| node), pairs),
            }
        }

        // Without cycles, the members of a class have equal children already.
        let links: &[Link] = if contents.has_cycles { &Link::BOTH } else { &[Link::ToParent] };
        partition.mark_links_to_pairs(links, pairs);
        partition.mark_links_to_pending(links, pairs);
        partition.refine(pairs);
        partition
    }

    /// That of the class of a free node.
    pub fn balance_of(&self, node: Node) -> Balance {
        self.balance(self.seats[node as usize].class)
    }

    pub fn class_count(&self) -> u32 {
        self.classes.len() as u32
    }

    pub fn members(&self, class: u32) -> &[Node] {
        let members = &self.classes[class as usize].members;
        &self.order[members.start as usize..members.end as usize]
    }

    pub fn class_of(&self, node: Node) -> u32 {
        self.seats[node as usize].class
    }

    /// Pairs two members of one class, and all that follows from that.
    pub fn single_out(&mut self, old: Node, new: Node, pairs: &mut Pairs) {
        self.mark(old, 1);
        self.mark(new, 1);
        self.refine(pairs);
    }

    pub fn balance(&self, class: u32) -> Balance {
        let Class { members, old_count, .. } = &self.classes[class as usize];
        let new_count = members.len() as u32 - old_count;
        match (*old_count, new_count) {
            (0, _) | (_, 0) => Balance::OneSided,
            (old, new) if old == new => Balance::Even,
            _ => Balance::Uneven,
        }
    }

    fn append_class(&mut self, members: impl Iterator<Item = Node>, pairs: &mut Pairs) {
        let start = self.order.len() as u32;
        for node in members {
            self.seats[node as usize].index = self.order.len() as u32;
            self.order.push(node);
        }
        self.add_class(start..self.order.len() as u32, pairs);
    }

    /// Returns how many of its members are old.
    fn add_class(&mut self, members: Range<u32>, pairs: &mut Pairs) -> u32 {
        let class = self.class_count();
        let mut old_count = 0;
        for index in members.clone() {
            let node = self.order[index as usize];
            self.seats[node as usize].class = class;
            old_count += u32::from(self.graph.is_old(node));
        }

        self.classes.push(Class { members, old_count, is_spent: false });
        self.review(class, pairs);
        old_count
    }

    /// Acts on a class that is new or has lost members.
    fn review(&mut self, class: u32, pairs: &mut Pairs) {
        if self.balance(class) != Balance::Even {
            return;
        }

        if let [one, other] = *self.members(class) {
            pairs.join(one, other);
        }
        if !std::mem::replace(&mut self.classes[class as usize].is_spent, true) {
            self.pending.push(class);
        }
    }

    /// The pairs from before are in no class, so their links are looked for from the other end.
    fn mark_links_to_pairs(&mut self, links: &[Link], pairs: &Pairs) {
        let graph = self.graph;
        for &link in links {
            let edges = if link == Link::ToChild { &graph.children } else { &graph.parents };
            for index in 0..self.order.len() {
                let node = self.order[index];
                for edge in edges.of(node) {
                    if let Some(other_end) = pairs.identity(edge.node) {
                        self.mark(node, link.hash(edge, other_end));
                    }
                }
            }
        }
    }

    /// All pending classes mark before any is split, so that one link cannot outweigh many others.
    fn refine(&mut self, pairs: &mut Pairs) {
        while !(self.pending.is_empty() && self.marked.is_empty()) {
            self.mark_links_to_pending(&Link::BOTH, pairs);
            self.split_marked(pairs);
        }
    }

    /// Each pass has one simple step, so that the processor can fetch for several nodes at once.
    fn mark_links_to_pending(&mut self, links: &[Link], pairs: &Pairs) {
        let graph = self.graph;
        let mut members: Vec<(Node, u32)> = Vec::new();
        while let Some(class) = self.pending.pop() {
            members.extend(self.members(class).iter().map(|&member| (member, class)));
        }

        for &link in links {
            let edges = if link == Link::ToChild { &graph.parents } else { &graph.children };
            let lists: Vec<(&[Edge], u32)> =
                members.iter().map(|&(it, class)| (edges.of(it), class)).collect();
            for (list, class) in lists {
                for edge in list.iter().filter(|edge| pairs.is_free(edge.node)) {
                    self.mark(edge.node, link.hash(edge, class.into()));
                }
            }
        }
    }

    #[inline]
    fn mark(&mut self, node: Node, hash: u64) {
        let seat = &mut self.seats[node as usize];
        if seat.mark == 0 {
            self.marked.push(node);
        }
        // Zero means unmarked, so no sum may come back to it.
        seat.mark = seat.mark.wrapping_add(hash).max(1);
    }

    fn split_marked(&mut self, pairs: &mut Pairs) {
        let mut marked: Vec<(u32, u64, Node)> = Vec::with_capacity(self.marked.len());
        for node in self.marked.drain(..) {
            let seat = &mut self.seats[node as usize];
            marked.push((seat.class, std::mem::take(&mut seat.mark), node));
        }
        marked.sort_unstable_by_key(|&(class, mark, _)| (class, mark));

        for of_class in marked.chunk_by(|a, b| a.0 == b.0) {
            self.split(of_class, pairs);
        }
    }

    /// Parts one class into its unmarked members, and those of each mark.
    fn split(&mut self, marked: &[(u32, u64, Node)], pairs: &mut Pairs) {
        let class = marked[0].0;
        let whole = self.classes[class as usize].members.clone();
        if marked.len() == whole.len() && marked[0].1 == marked[marked.len() - 1].1 {
            return;
        }

        let mut parts: Vec<Range<u32>> = Vec::new();
        let mut next = whole.start;
        for alike in marked.chunk_by(|a, b| a.1 == b.1) {
            parts.push(next..next + alike.len() as u32);
            for &(_, _, node) in alike {
                self.move_to(node, next);
                next += 1;
            }
        }
        parts.extend(Some(next..whole.end).filter(|unmarked| !unmarked.is_empty()));

        let largest = (0..parts.len()).max_by_key(|&part| parts[part].len());
        let kept = parts.swap_remove(largest.expect("a split has parts"));
        let old_gone: u32 = parts.into_iter().map(|part| self.add_class(part, pairs)).sum();

        let rest = &mut self.classes[class as usize];
        rest.members = kept;
        rest.old_count -= old_gone;
        self.review(class, pairs);
    }

    fn move_to(&mut self, node: Node, index: u32) {
        let from = self.seats[node as usize].index;
        let displaced = self.order[index as usize];
        self.order.swap(from as usize, index as usize);
        self.seats[displaced as usize].index = from;
        self.seats[node as usize].index = index;
    }
}
