//! Compares an old value with a new one. Two references are equal if their targets are a pair.

use express_schema_storage::schema::Declared;
use express_schema_storage::store::{Cell, View};

use crate::graph::verbatim::{self, Piece};
use crate::graph::{Graph, Leaf, Node, Side, Walk};
use crate::pairing::Pairs;

/// The most comparisons to spend on the members of one set that are near but do not hash alike.
const MOST_TRIES: usize = 1 << 20;

#[derive(Clone, Copy)]
pub struct Equality<'a> {
    pub graph: &'a Graph<'a>,
    pub pairs: &'a Pairs,
}

/// The members that only one of two aggregates has.
#[derive(Default)]
pub struct Unshared {
    pub lost: Vec<Cell>,
    pub gained: Vec<Cell>,
    /// In a list or an array, how many members come before them.
    pub start: Option<usize>,
}

impl Equality<'_> {
    pub fn holds(self, old: Cell, new: Cell, declared: Declared) -> bool {
        let Graph { old: old_side, new: new_side, reals, .. } = self.graph;
        match (old_side.population.arena().view(old), new_side.population.arena().view(new)) {
            (View::Ref(old), View::Ref(new)) => {
                self.is_pair(old_side.node(old), new_side.node(new))
            }
            (View::Real(old), View::Real(new)) => reals.are_equal(old, new),
            (View::Integer(old), View::Integer(new)) => old == new,
            (View::Integer(whole), View::Real(real)) | (View::Real(real), View::Integer(whole)) => {
                real.fract() == 0.0 && real as i128 == i128::from(whole)
            }
            (View::Unset | View::Derived, View::Unset | View::Derived) => true,
            (View::Logical(old), View::Logical(new)) => old == new,
            (View::String(old), View::String(new))
            | (View::Binary(old), View::Binary(new))
            | (View::Enumeration(old), View::Enumeration(new)) => old == new,
            (View::Verbatim(old), View::Verbatim(new)) => self.holds_for_verbatim(old, new),
            (View::Typed(old_name, old), View::Typed(name, new)) => {
                let declared = declared.under(name, new_side.population.units());
                old_name == name && self.holds(old, new, declared)
            }
            (View::List(old), View::List(new)) => self.holds_for_members(old, new, declared),
            _ => false,
        }
    }

    /// The id is all that a missing instance has, and that means nothing. So any two are a pair.
    fn is_pair(self, old: Option<Node>, new: Option<Node>) -> bool {
        match old {
            Some(old) => new.is_some() && self.pairs.partner(old) == new,
            None => new.is_none(),
        }
    }

    fn holds_for_verbatim(self, old: &str, new: &str) -> bool {
        let (old, new) = (verbatim::pieces(old), verbatim::pieces(new));
        let is_same = |(&(old_text, old_id), &(new_text, new_id)): (&Piece<'_>, &Piece<'_>)| {
            let old_target = old_id.and_then(|id| self.graph.old.node_with_id(id));
            let new_target = new_id.and_then(|id| self.graph.new.node_with_id(id));
            old_text == new_text && self.is_pair(old_target, new_target)
        };
        old.len() == new.len() && old.iter().zip(&new).all(is_same)
    }

    pub fn holds_for_members(self, old: &[Cell], new: &[Cell], declared: Declared) -> bool {
        if old.len() != new.len() {
            return false;
        }

        let collection = declared.collection();
        if collection.is_ordered() || old.len() == 1 {
            return old.iter().zip(new).all(|(&old, &new)| self.holds(old, new, collection.member));
        }
        self.unshared_in_any_order(old, new, collection.member).lost.is_empty()
    }

    pub fn unshared(self, old: &[Cell], new: &[Cell], declared: Declared) -> Unshared {
        let collection = declared.collection();
        if !collection.is_ordered() {
            return self.unshared_in_any_order(old, new, collection.member);
        }

        let is_same = |(old, new): &(&Cell, &Cell)| self.holds(**old, **new, collection.member);
        let start = old.iter().zip(new).take_while(is_same).count();
        let (old, new) = (&old[start..], &new[start..]);
        let after = old.iter().rev().zip(new.iter().rev()).take_while(is_same).count();

        let lost = old[..old.len() - after].to_vec();
        let gained = new[..new.len() - after].to_vec();
        Unshared { lost, gained, start: Some(start) }
    }

    fn unshared_in_any_order(self, old: &[Cell], new: &[Cell], member: Declared) -> Unshared {
        let mut is_old_shared = vec![false; old.len()];
        let mut is_new_shared = vec![false; new.len()];

        let mut new_by_hash = self.by_hash(&self.graph.new, new, member).into_iter().peekable();
        for (hash, at) in self.by_hash(&self.graph.old, old, member) {
            while new_by_hash.next_if(|&(other, _)| other < hash).is_some() {}

            let is_equal =
                |&(other, to): &(u64, usize)| other == hash && self.holds(old[at], new[to], member);
            if let Some((_, to)) = new_by_hash.next_if(is_equal) {
                is_old_shared[at] = true;
                is_new_shared[to] = true;
            }
        }

        let mut lost = unflagged(old, &is_old_shared);
        let mut gained = unflagged(new, &is_new_shared);
        if lost.len().saturating_mul(gained.len()) <= MOST_TRIES {
            lost.retain(|&old| {
                let equal = gained.iter().position(|&new| self.holds(old, new, member));
                equal.map(|at| gained.remove(at)).is_none()
            });
        }
        Unshared { lost, gained, start: None }
    }

    /// The hash and the index of each of `members`, in order.
    fn by_hash(self, side: &Side<'_>, members: &[Cell], declared: Declared) -> Vec<(u64, usize)> {
        let hash = |member: Cell| {
            let mut sum: u64 = 0;
            let identify = |node| self.pairs.identity(node).unwrap_or(u64::from(node));
            let visit = |leaf: Leaf| sum = sum.wrapping_add(leaf.hash(identify));
            Walk { side, reals: &self.graph.reals, visit }.value(member, declared, 0, 0);
            sum
        };

        let mut hashed: Vec<(u64, usize)> = members.iter().map(|&it| hash(it)).zip(0..).collect();
        hashed.sort_unstable();
        hashed
    }
}

fn unflagged(members: &[Cell], flags: &[bool]) -> Vec<Cell> {
    members.iter().zip(flags).filter(|&(_, &flag)| !flag).map(|(&member, _)| member).collect()
}
