//! Takes the removed instances out of the values of survivors.

use super::cascade::spare_members;
use crate::edit::place::Place;
use crate::edit::slot_set::SlotSet;
use crate::population::{Held, Population, Rewrite, Use};
use crate::store::{Arena, Cell, View};

/// The values of `users` without `gone`. Each must be able to stand that.
pub(super) fn without(population: &Population, users: &[Use], gone: &SlotSet) -> Rewrite {
    let mut shrinker = Shrinker { population, gone, arena: Arena::default() };
    let values = users.iter().map(|&user| Held { user, cell: shrinker.whole(user) }).collect();
    Rewrite { arena: shrinker.arena, values }
}

struct Shrinker<'a> {
    population: &'a Population,
    gone: &'a SlotSet,
    arena: Arena,
}

impl Shrinker<'_> {
    fn whole(&mut self, user: Use) -> Cell {
        let population = self.population;
        let cell = population.cell_at(user);
        let Some(column) = population.shape(user.slot).columns.get(user.position as usize) else {
            return self.extra_values(cell);
        };

        let nothing = Cell::empty_for(column);
        self.value(cell, Place::of(population, user)).unwrap_or(nothing)
    }

    /// Each of these is the value of an attribute that is not known, so it keeps its position.
    fn extra_values(&mut self, cell: Cell) -> Cell {
        let from = self.population.arena();
        if let View::Typed(keyword, values) = from.view(cell) {
            let values = self.extra_values(values);
            return self.arena.push_typed(keyword, values);
        }

        let shrunk = |&value: &Cell| self.value(value, Place::UNDECLARED).unwrap_or(Cell::UNSET);
        let values: Vec<Cell> = from.cells_of(cell).iter().map(shrunk).collect();
        self.arena.push_list(&values)
    }

    /// `None` if nothing valid is left of it.
    fn value(&mut self, cell: Cell, place: Place) -> Option<Cell> {
        let population = self.population;
        match population.arena().view(cell) {
            View::Ref(slot) if self.gone.contains(slot) => None,
            View::Typed(name, value) => {
                let value = self.value(value, place.under(name, population))?;
                Some(self.arena.push_typed(name, value))
            }
            View::List(members) => self.list(members, place),
            _ => Some(self.arena.copy(population.arena(), cell)),
        }
    }

    fn list(&mut self, members: &[Cell], place: Place) -> Option<Cell> {
        let collection = place.collection();
        let mut kept = Vec::with_capacity(members.len());
        for &member in members {
            match self.value(member, collection.member) {
                Some(member) => kept.push(member),
                None if collection.is_sparse => kept.push(Cell::UNSET),
                None => {}
            }
        }

        let stands = members.len() - kept.len() <= spare_members(collection, members.len());
        stands.then(|| self.arena.push_list(&kept))
    }
}
