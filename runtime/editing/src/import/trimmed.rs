//! The aggregate of a referrer that has come along, which holds only the members that are copied.

use express_schema_storage::align::align;
use express_schema_storage::population::{Population, Use};
use express_schema_storage::schema::Collection;
use express_schema_storage::store::{Arena, Cell, Tag};

pub struct Trimmed {
    pub position: u32,
    is_ordered: bool,
    /// The references among the members of the original, in the order of their targets.
    references: Vec<Member>,
    /// For an ordered aggregate, the members that the copy was last seen to have.
    kept: Vec<Kept>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Member {
    target: u32,
    index: usize,
}

#[derive(Clone, Copy)]
struct Kept {
    /// Its index in the original. One that the program has added shares that of the one before.
    index: usize,
    target: Option<u32>,
}

/// An aggregate of the source that can do without some of its members.
pub struct Trimmable<'s> {
    pub members: &'s [Cell],
    pub collection: Collection,
}

impl<'s> Trimmable<'s> {
    pub fn at(source: &'s Population, user: Use) -> Option<Self> {
        let cell = source.cell_at(user);
        let collection = source.declared(user).collection();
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
    pub fn new(
        position: u32,
        original: &Trimmable<'_>,
        kept: impl Iterator<Item = (usize, Cell)>,
    ) -> Self {
        let members = original.members.iter().enumerate();
        let references = members.filter(|(_, member)| member.is(Tag::Ref));
        let mut references: Vec<Member> =
            references.map(|(index, member)| Member { target: member.slot(), index }).collect();
        references.sort_unstable();

        let kept = kept.map(|(index, copy)| Kept { index, target: target_of(copy) }).collect();
        Self { position, is_ordered: original.collection.is_ordered(), references, kept }
    }

    /// Notes that `target` has been copied to `copy`, and returns where to put that each time in
    /// `list`, which is the copy of the aggregate.
    pub fn admit(&mut self, target: u32, copy: u32, arena: &Arena, list: Cell) -> Vec<usize> {
        let first = self.references.partition_point(|member| member.target < target);
        let members = self.references[first..].iter().take_while(|member| member.target == target);
        let indexes: Vec<usize> = members.map(|member| member.index).collect();
        if !self.is_ordered {
            return vec![usize::MAX; indexes.len()];
        }

        let mut places = Vec::new();
        self.catch_up(arena.cells_of(list), indexes[0]);
        for index in indexes {
            let place = self.kept.partition_point(|kept| kept.index <= index);
            self.kept.insert(place, Kept { index, target: Some(copy) });
            places.push(place);
        }
        places
    }

    /// Takes in what the program has done to the copy, whose `members` these are. That costs a
    /// pass, so it is done only if something shows around the place for the member at `index`.
    fn catch_up(&mut self, members: &[Cell], index: usize) {
        let place = self.kept.partition_point(|kept| kept.index <= index);
        let mut neighbours = place.saturating_sub(1)..self.kept.len().min(place + 1);
        if members.len() == self.kept.len()
            && neighbours.all(|at| self.kept[at].target == target_of(members[at]))
        {
            return;
        }

        let old: Vec<Option<u32>> = self.kept.iter().map(|kept| kept.target).collect();
        let new: Vec<Option<u32>> = members.iter().copied().map(target_of).collect();

        // The indexes must stay in order, even if the members have been reordered.
        let mut index = 0;
        let kept = align(&old, &new).into_iter().zip(new).map(|(origin, target)| {
            index = index.max(origin.index().map_or(0, |at| self.kept[at].index));
            Kept { index, target }
        });
        self.kept = kept.collect();
    }
}

fn target_of(member: Cell) -> Option<u32> {
    member.is(Tag::Ref).then(|| member.slot())
}
