//! Finds the referrers that cannot stand without the instances that are removed, and what those own.

use express_schema_storage::hash::HashMap;
use express_schema_storage::population::{Population, Use};
use express_schema_storage::schema::{Collection, Declared};
use express_schema_storage::store::{Cell, Tag, View};
use express_schema_storage::{Error, ErrorKind};

use super::terms::Terms;
use crate::naming::describe;
use crate::slot_set::SlotSet;

pub struct Cascade<'a> {
    terms: &'a Terms<'a>,
    tallies: HashMap<Use, Tally>,
    /// How many members each list without a tally has lost.
    lost_members: HashMap<Use, usize>,
    /// How many of its owners a relationship still has, once it has lost one.
    owners_left: HashMap<Use, usize>,
}

impl<'a> Cascade<'a> {
    pub fn new(terms: &'a Terms<'a>) -> Self {
        let (tallies, lost_members, owners_left) = Default::default();
        Self { terms, tallies, lost_members, owners_left }
    }

    /// Adds to `gone`, and returns, all that the loss of `slots` would leave without a value that it
    /// needs or without an owner, at any remove. No slot may be given twice.
    pub fn follow(&mut self, slots: &[u32], gone: &mut SlotSet) -> Result<Vec<u32>, Error> {
        let population = self.terms.population;
        let mut pending = slots.to_vec();
        let mut dependents = Vec::new();

        while let Some(slot) = pending.pop() {
            for user in population.uses(slot) {
                for owned in self.left_without_owner(user) {
                    if gone.contains(owned) {
                        continue;
                    }
                    if self.terms.protect(owned) {
                        return Err(owned_by(population, owned, slot, user));
                    }

                    gone.insert(owned);
                    pending.push(owned);
                    dependents.push(owned);
                }

                if gone.contains(user.slot) || self.stands_without(user, slot) {
                    continue;
                }
                if self.terms.protect(user.slot) {
                    return Err(needed(population, slot, user));
                }

                gone.insert(user.slot);
                pending.push(user.slot);
                dependents.push(user.slot);
            }
        }
        Ok(dependents)
    }

    /// Notes that `user` has lost a target, and returns what that was the last owner of.
    fn left_without_owner(&mut self, user: Use) -> Vec<u32> {
        let population = self.terms.population;
        let mut owned = self.terms.owned_through(user).peekable();
        if owned.peek().is_none() {
            return Vec::new();
        }

        let owners = || present_targets(population, [user].into_iter()).len();
        let owners_left = self.owners_left.entry(user).or_insert_with(owners);
        *owners_left -= 1;
        if *owners_left > 0 { Vec::new() } else { present_targets(population, owned) }
    }

    fn stands_without(&mut self, user: Use, slot: u32) -> bool {
        let population = self.terms.population;
        if !is_required(population, user) && !self.terms.is_attachment(user) {
            return true;
        }

        let cell = population.cell_at(user);
        if cell.is(Tag::Ref) {
            return false;
        }

        // A list that is indexed needs no pass, which a series of removals would each repeat.
        let arena = population.arena();
        if arena.is_indexed(cell) {
            let collection = population.declared(user).collection();
            let lost = self.lost_members.entry(user).or_default();
            *lost += arena.members_with(cell, &[slot]).len();
            return *lost <= spare_members(collection, arena.length_of_list(cell));
        }

        self.tallies.entry(user).or_insert_with(|| Tally::new(population, user)).spares(slot)
    }
}

/// What no attribute takes is not known to be required, so its record is kept.
fn is_required(population: &Population, user: Use) -> bool {
    let column = population.shape(user.slot).columns.get(user.position as usize);
    column.is_some_and(|column| !column.is_optional && column.derived_by.is_none())
}

fn present_targets(population: &Population, users: impl Iterator<Item = Use>) -> Vec<u32> {
    let mut targets = population.arena().targets_of(users.map(|user| population.cell_at(user)));
    targets.retain(|&target| population.state(target).is_present());
    targets
}

fn owned_by(population: &Population, owned: u32, owner: u32, user: Use) -> Error {
    let [owned, owner, relationship] = [owned, owner, user.slot].map(|slot| population.id(slot));
    let message = format!("#{owned} is protected, and #{owner} owns it through #{relationship}");
    Error::new(ErrorKind::Referenced, message)
}

fn needed(population: &Population, slot: u32, user: Use) -> Error {
    let message = format!(
        "#{} is protected, and {} cannot do without #{}",
        population.id(user.slot),
        describe(population, user),
        population.id(slot)
    );
    Error::new(ErrorKind::Referenced, message)
}

/// How many members each aggregate in one value can still lose. The members of a long aggregate
/// may go one at a time, and must not each cost a pass over it.
#[derive(Default)]
struct Tally {
    /// In the order of their targets.
    references: Vec<Reference>,
    aggregates: Vec<Aggregate>,
}

struct Reference {
    target: u32,
    /// The index of the aggregate that it is a member of.
    holder: Option<usize>,
}

struct Aggregate {
    /// `None` once it has lost too many, and is lost itself.
    spare: Option<usize>,
    holder: Option<usize>,
}

impl Tally {
    fn new(population: &Population, user: Use) -> Self {
        let mut tally = Self::default();
        tally.add(population, population.cell_at(user), population.declared(user), None);
        tally.references.sort_unstable_by_key(|reference| reference.target);
        tally
    }

    fn add(
        &mut self,
        population: &Population,
        cell: Cell,
        declared: Declared,
        holder: Option<usize>,
    ) {
        match population.arena().view(cell) {
            View::Ref(target) => self.references.push(Reference { target, holder }),
            View::Typed(name, value) => {
                self.add(population, value, declared.under(name, population.units()), holder);
            }
            View::List(members) => {
                let collection = declared.collection();
                let index = self.aggregates.len();
                let spare = Some(spare_members(collection, members.len()));
                self.aggregates.push(Aggregate { spare, holder });

                for &member in members {
                    self.add(population, member, collection.member, Some(index));
                }
            }
            _ => {}
        }
    }

    /// Takes out the references to `target`, and returns whether there is still a value.
    fn spares(&mut self, target: u32) -> bool {
        let first = self.references.partition_point(|reference| reference.target < target);
        let mut lost = self.references[first..].iter().take_while(|it| it.target == target);
        lost.all(|reference| spares_member(&mut self.aggregates, reference.holder))
    }
}

/// Takes a member out of `holder`, and returns whether some aggregate on the way out bears that.
fn spares_member(aggregates: &mut [Aggregate], mut holder: Option<usize>) -> bool {
    while let Some(index) = holder {
        let aggregate = &mut aggregates[index];
        let Some(spare) = aggregate.spare else { return true };
        aggregate.spare = spare.checked_sub(1);
        if spare > 0 {
            return true;
        }
        holder = aggregate.holder;
    }
    false
}

/// How many of its `length` members an aggregate can lose.
pub(super) fn spare_members(collection: Collection, length: usize) -> usize {
    if collection.is_sparse {
        length
    } else if collection.is_array() {
        0
    } else {
        length.saturating_sub(collection.least)
    }
}
