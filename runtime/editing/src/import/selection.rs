//! Works out what one import will copy. It changes nothing.

use express_schema_storage::Error;
use express_schema_storage::hash::HashMap;
use express_schema_storage::population::{Edge, Population, State, Use};
use express_schema_storage::store::{Cell, Tag};

use super::trimmed::Trimmable;
use super::{Importer, mentions};
use crate::slot_set::SlotSet;

/// All slots are the source's.
#[derive(Default)]
pub struct Selection {
    /// The instances to copy, in order.
    pub slots: Vec<u32>,
    /// For each of them that has come along and is to be trimmed, the position of the aggregate.
    pub trims: HashMap<u32, u32>,
    /// The new members of referrers that an earlier import has trimmed.
    pub additions: Vec<Edge>,
    /// Those referrers that a root has now reached, and that will be whole.
    pub completed: SlotSet,
}

impl Selection {
    pub fn everything(source: &Population) -> Result<Self, Error> {
        let slots: Vec<u32> = source.slots().collect();
        match slots.iter().find(|&&slot| source.state(slot) == State::Reserved) {
            Some(&reserved) => Err(source.unreadable(reserved)),
            None => Ok(Self { slots, ..Self::default() }),
        }
    }

    pub fn of(
        importer: &Importer<'_>,
        roots: Vec<u32>,
        target: &Population,
    ) -> Result<Self, Error> {
        let mut selector = Selector {
            importer,
            source: importer.source,
            target,
            selected: SlotSet::default(),
            pending: roots,
            selection: Self::default(),
        };

        selector.follow(Origin::Root)?;
        if !importer.roles.is_empty() {
            selector.bring_referrers()?;
        }

        selector.selection.slots = selector.selected.to_vec();
        Ok(selector.selection)
    }
}

/// What has led to the instances that are pending.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Root,
    Referrer,
}

struct Selector<'a> {
    importer: &'a Importer<'a>,
    source: &'a Population,
    target: &'a Population,
    selected: SlotSet,
    pending: Vec<u32>,
    selection: Selection,
}

impl Selector<'_> {
    /// Selects what is pending, and all that it refers to.
    fn follow(&mut self, origin: Origin) -> Result<(), Error> {
        while let Some(slot) = self.pending.pop() {
            if self.selected.contains(slot) {
                continue;
            }
            if self.importer.copy_in(self.target, slot).is_none() {
                self.select(slot, None)?;
                continue;
            }

            let is_partial = origin == Origin::Root && self.importer.trimmed.contains_key(&slot);
            if is_partial && self.selection.completed.insert(slot) {
                self.queue_targets(slot, None);
            }
        }
        Ok(())
    }

    /// `trimmed` is the position of the aggregate whose members are not to be followed.
    fn select(&mut self, slot: u32, trimmed: Option<u32>) -> Result<(), Error> {
        match self.source.state(slot) {
            State::Missing => return Ok(()),
            State::Reserved => return Err(self.source.unreadable(slot)),
            _ => {}
        }

        if self.selected.insert(slot) {
            self.selection.slots.push(slot);
            self.queue_targets(slot, trimmed);
        }
        Ok(())
    }

    fn queue_targets(&mut self, slot: u32, trimmed: Option<u32>) {
        let source = self.source;
        let may_be_broken = source.state(slot) != State::Sound || !source.is_plain(slot);
        let mut queue = |cell: Cell| {
            source.arena().for_each_ref(cell, &mut |target| self.pending.push(target));
            if may_be_broken {
                let mut mentioned = |id: u64| self.pending.extend(source.slot_with_id(id));
                mentions::for_each(source.arena(), cell, &mut mentioned);
            }
        };

        for (position, cell) in source.positions(slot) {
            if Some(position) == trimmed {
                let members = source.arena().cells_of(cell).iter().copied();
                members.filter(|member| !member.is(Tag::Ref)).for_each(&mut queue);
            } else {
                queue(cell);
            }
        }
    }

    /// Looks at the users of each selected instance, those that this selects included.
    fn bring_referrers(&mut self) -> Result<(), Error> {
        let mut done = 0;
        while let Some(&target) = self.selection.slots.get(done) {
            done += 1;
            for user in self.source.uses(target) {
                let is_wanted = self.importer.roles.contain(self.source, user);
                if is_wanted && !self.selected.contains(user.slot) {
                    self.bring(Edge { target, user })?;
                }
            }
        }
        Ok(())
    }

    fn bring(&mut self, edge: Edge) -> Result<(), Error> {
        let Use { slot, position } = edge.user;
        if self.importer.copy_in(self.target, slot).is_some() {
            let trimmed = self.importer.trimmed.get(&slot);
            if trimmed.is_some_and(|trimmed| trimmed.position == position) {
                self.selection.additions.push(edge);
            }
            return Ok(());
        }

        match Trimmable::at(self.source, edge.user) {
            Some(aggregate) if !self.has_enough_of(&aggregate) => return Ok(()),
            Some(_) => {
                self.selection.trims.insert(slot, position);
                self.select(slot, Some(position))?;
            }
            None => self.select(slot, None)?,
        }
        self.follow(Origin::Referrer)
    }

    /// Whether the copy would meet its lower bound, or come as near as the original does.
    fn has_enough_of(&self, aggregate: &Trimmable<'_>) -> bool {
        let is_copied = |slot: u32| {
            self.selected.contains(slot) || self.importer.copy_in(self.target, slot).is_some()
        };
        let least = aggregate.collection.least.min(aggregate.members.len());
        least <= 1 || aggregate.kept(is_copied).nth(least - 1).is_some()
    }
}
