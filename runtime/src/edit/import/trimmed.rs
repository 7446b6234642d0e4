//! The aggregate of a referrer that has come along, which holds only the members that are copied.

use crate::edit::place::{Collection, Place};
use crate::population::{Population, Use};
use crate::store::{Cell, Tag};

pub struct Trimmed {
    pub position: u32,
    is_ordered: bool,
    /// The references among the members of the original, in the order of their targets.
    references: Vec<Member>,
    /// For an ordered aggregate, the indexes in the original of the members that the copy has.
    kept: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Member {
    target: u32,
    index: usize,
}

/// An aggregate of the source that can do without some of its members.
pub struct Trimmable<'s> {
    pub members: &'s [Cell],
    pub collection: Collection,
}

impl<'s> Trimmable<'s> {
    pub fn at(source: &'s Population, user: Use) -> Option<Self> {
        let cell = source.cell_at(user);
        let collection = Place::of(source, user).collection();
        let is_trimmable = cell.is(Tag::List) && !collection.is_array();
        is_trimmable.then(|| Self { members: source.arena().cells_of(cell), collection })
    }

    /// The indexes of the members that stay: any that is no reference, and those that are copied.
    pub fn kept(&self, is_copied: impl Fn(u32) -> bool) -> impl Iterator<Item = usize> {
        let stays = move |member: Cell| !member.is(Tag::Ref) || is_copied(member.slot());
        (0..self.members.len()).filter(move |&index| stays(self.members[index]))
    }
}

impl Trimmed {
    pub fn new(position: u32, original: &Trimmable<'_>, kept: Vec<usize>) -> Self {
        let members = original.members.iter().enumerate();
        let references = members.filter(|(_, member)| member.is(Tag::Ref));
        let mut references: Vec<Member> =
            references.map(|(index, member)| Member { target: member.slot(), index }).collect();
        references.sort_unstable();

        Self { position, is_ordered: original.collection.is_ordered(), references, kept }
    }

    /// Notes that `target` has been copied, and returns where in the copy to put it each time.
    pub fn admit(&mut self, target: u32) -> Vec<usize> {
        let first = self.references.partition_point(|member| member.target < target);
        let members = self.references[first..].iter().take_while(|member| member.target == target);
        if !self.is_ordered {
            return members.map(|_| usize::MAX).collect();
        }

        let mut places = Vec::new();
        for member in members {
            let place = self.kept.partition_point(|&index| index < member.index);
            // It is there already if an earlier copy of it has been removed.
            if self.kept.get(place) != Some(&member.index) {
                self.kept.insert(place, member.index);
            }
            places.push(place);
        }
        places
    }
}
