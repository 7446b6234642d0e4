//! Points the references to some instances at others.

use express_schema_tables::AggregateKind;

use super::place::{Place, describe};
use crate::Model;
use crate::base::AnyRef;
use crate::error::{Error, ErrorKind};
use crate::hash::{HashMap, HashSet};
use crate::population::{Held, Population, Rewrite, State, Use};
use crate::store::{Arena, Cell, View};

impl Model {
    /// Makes all that refers to `old` refer to `new`. `old` stays in the model, and `new` keeps
    /// its own references to it, so an instance can be replaced by one that wraps it. A set that
    /// held both holds `new` once.
    ///
    /// # Errors
    /// If this model does not have both, or if in any place `new` is not of the type required or
    /// would be twice in an aggregate that forbids that and cannot shrink. `WHERE`, `UNIQUE` and
    /// `INVERSE` constraints are for validation to check.
    pub fn replace(&mut self, old: impl Into<AnyRef>, new: impl Into<AnyRef>) -> Result<(), Error> {
        let population = &mut self.population;
        let old = population.stored_slot(old.into())?;
        let new = population.stored_slot(new.into())?;
        if old == new {
            return Ok(());
        }

        let mut users = population.uses(old).to_vec();
        users.retain(|user| user.slot != new);
        for &user in &users {
            check_fit(population, user, old, new)?;
        }

        let redirected = redirect(population, &users, &HashMap::from_iter([(old, new)]));
        if let Some(clash) = redirected.clashes.first() {
            let place = describe(population, clash.user);
            let message = format!("{place} would hold #{} twice", population.id(new));
            return Err(Error::new(ErrorKind::Conflict, message));
        }

        population.check_room(0, redirected.rewrite.arena.size())?;
        population.rewrite(&redirected.rewrite);
        Ok(())
    }
}

/// Refuses `new` unless it fits wherever `user` has `old`.
fn check_fit(population: &Population, user: Use, old: u32, new: u32) -> Result<(), Error> {
    let shape = population.shape(user.slot);
    let position = user.position as usize;
    if position >= shape.columns.len() {
        return Ok(());
    }

    let mut arena = Arena::default();
    let trial = trial(population.arena(), population.cell_at(user), old, new, &mut arena);
    let trial = trial.expect("a user holds the reference");
    match population.conform(&arena, shape, position, trial) {
        Err(misfit) if misfit.kind.state() != State::Sound => {
            let why = population.explain(&arena, shape, position, misfit);
            let message = format!("#{} would not fit: {why}", population.id(user.slot));
            Err(Error::new(ErrorKind::WrongType, message))
        }
        _ => Ok(()),
    }
}

/// Only the parts of `cell` that lead to `old`, with `new` there. A fault elsewhere in the value is
/// no reason to refuse.
fn trial(from: &Arena, cell: Cell, old: u32, new: u32, to: &mut Arena) -> Option<Cell> {
    match from.view(cell) {
        View::Ref(slot) if slot == old => Some(Cell::reference(new)),
        View::Typed(name, value) => {
            let value = trial(from, value, old, new, to)?;
            Some(to.push_typed(name, value))
        }
        View::List(members) => {
            let members = members.iter().filter_map(|&member| trial(from, member, old, new, to));
            let members: Vec<Cell> = members.collect();
            (!members.is_empty()).then(|| to.push_list(&members))
        }
        _ => None,
    }
}

/// The values that a redirection would leave.
#[derive(Default)]
pub(super) struct Redirected {
    pub rewrite: Rewrite,
    pub clashes: Vec<Clash>,
}

/// Redirecting `slot` would put an instance twice into an aggregate that cannot take that.
pub(super) struct Clash {
    pub user: Use,
    pub slot: u32,
}

/// The values of `users`, with the substitute of each slot that has one.
pub(super) fn redirect(
    population: &Population,
    users: &[Use],
    substitutes: &HashMap<u32, u32>,
) -> Redirected {
    let mut result = Redirected::default();
    for &user in users {
        let mut redirector = Redirector { population, substitutes, user, result: &mut result };
        let cell = redirector.value(population.cell_at(user), Place::of(population, user));
        result.rewrite.values.push(Held { user, cell });
    }
    result
}

struct Redirector<'a> {
    population: &'a Population,
    substitutes: &'a HashMap<u32, u32>,
    user: Use,
    result: &'a mut Redirected,
}

impl Redirector<'_> {
    fn value(&mut self, cell: Cell, place: Place) -> Cell {
        let population = self.population;
        match population.arena().view(cell) {
            View::Ref(slot) => Cell::reference(*self.substitutes.get(&slot).unwrap_or(&slot)),
            View::Typed(name, value) => {
                let value = self.value(value, place.under(name, population));
                self.result.rewrite.arena.push_typed(name, value)
            }
            View::List(members) => self.list(members, place),
            _ => self.result.rewrite.arena.copy(population.arena(), cell),
        }
    }

    fn list(&mut self, members: &[Cell], place: Place) -> Cell {
        let collection = place.collection();
        let mut repeats = if collection.is_unique { self.repeats(members) } else { Vec::new() };

        let can_shrink = collection.kind == AggregateKind::Set
            && members.len() - repeats.len() >= collection.least;
        if !can_shrink {
            let clash = |index: usize| Clash { user: self.user, slot: members[index].slot() };
            self.result.clashes.extend(repeats.drain(..).map(clash));
        }

        let mut kept = Vec::with_capacity(members.len());
        for (index, &member) in members.iter().enumerate() {
            if repeats.binary_search(&index).is_err() {
                kept.push(self.value(member, collection.member));
            }
        }
        self.result.rewrite.arena.push_list(&kept)
    }

    /// The indexes of the members whose substitute would repeat another member.
    fn repeats(&self, members: &[Cell]) -> Vec<usize> {
        let target = |member: &Cell| match self.population.arena().view(*member) {
            View::Ref(slot) => Some(slot),
            _ => None,
        };
        let targets = members.iter().filter_map(target);
        let mut taken: HashSet<u32> =
            targets.filter(|slot| !self.substitutes.contains_key(slot)).collect();

        let mut repeats = Vec::new();
        for (index, member) in members.iter().enumerate() {
            let substitute = target(member).and_then(|slot| self.substitutes.get(&slot));
            if substitute.is_some_and(|&substitute| !taken.insert(substitute)) {
                repeats.push(index);
            }
        }
        repeats
    }
}
