//! Tells what has become of each member of a list that has been changed.

use std::collections::{HashMap, VecDeque};
use std::hash::Hash;

/// Where a member of the new list comes from. Each holds an index into the old list.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Origin {
    Same(usize),
    /// It stands where that one did, which is gone.
    Changed(usize),
    New,
}

impl Origin {
    pub fn index(self) -> Option<usize> {
        match self {
            Self::Same(index) | Self::Changed(index) => Some(index),
            Self::New => None,
        }
    }
}

/// The origin of each of `new`. No old member is the origin of two. Among equal members, those
/// that have not moved are matched first.
pub fn align<T: Eq + Hash>(old: &[T], new: &[T]) -> Vec<Origin> {
    let prefix = old.iter().zip(new).take_while(|(old, new)| old == new).count();
    let ends = old[prefix..].iter().rev().zip(new[prefix..].iter().rev());
    let suffix = ends.take_while(|(old, new)| old == new).count();

    let old_middle = &old[prefix..old.len() - suffix];
    let new_middle = &new[prefix..new.len() - suffix];
    let middle = align_middle(old_middle, new_middle).into_iter().map(|origin| match origin {
        Origin::Same(index) => Origin::Same(prefix + index),
        Origin::Changed(index) => Origin::Changed(prefix + index),
        Origin::New => Origin::New,
    });

    let last = (old.len() - suffix..old.len()).map(Origin::Same);
    (0..prefix).map(Origin::Same).chain(middle).chain(last).collect()
}

fn align_middle<T: Eq + Hash>(old: &[T], new: &[T]) -> Vec<Origin> {
    let is_unmoved = |index: usize| old.get(index) == new.get(index);

    // A file chooses these keys, so they get the standard hasher.
    let mut moved: HashMap<&T, VecDeque<usize>> = HashMap::new();
    for index in (0..old.len()).filter(|&index| !is_unmoved(index)) {
        moved.entry(&old[index]).or_default().push_back(index);
    }

    let equal = |index: usize| match is_unmoved(index) {
        true => Some(index),
        false => moved.get_mut(&new[index])?.pop_front(),
    };
    let equals: Vec<Option<usize>> = (0..new.len()).map(equal).collect();

    let mut is_gone = vec![true; old.len()];
    equals.iter().flatten().for_each(|&index| is_gone[index] = false);

    // A member with no equal takes the place after the origin of its predecessor, if that is free.
    let mut next = 0;
    let mut origins = Vec::with_capacity(new.len());
    for equal in equals {
        let origin = match equal {
            Some(index) => Origin::Same(index),
            None if is_gone.get_mut(next).is_some_and(std::mem::take) => Origin::Changed(next),
            None => Origin::New,
        };
        next = origin.index().map_or(next, |index| index + 1);
        origins.push(origin);
    }
    origins
}

#[cfg(test)]
mod tests {
    use super::Origin::*;
    use super::*;

    #[test]
    fn each_member_is_traced() {
        assert_eq!(align(b"abc", b"abcd"), [Same(0), Same(1), Same(2), New]);
        assert_eq!(align(b"abc", b"ac"), [Same(0), Same(2)]);
        assert_eq!(align(b"abc", b"cba"), [Same(2), Same(1), Same(0)]);
        assert_eq!(align(b"aac", b"abc"), [Same(0), Changed(1), Same(2)]);
        assert_eq!(align(b"aac", b"xay"), [Changed(0), Same(1), Changed(2)]);
        assert_eq!(align(b"abc", b"xabyz"), [New, Same(0), Same(1), Changed(2), New]);
    }
}
