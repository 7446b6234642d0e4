//! Takes the removed instances out of the values of survivors.

use express_schema_storage::population::{Changes, Edit, Population, Use};
use express_schema_storage::schema::Declared;
use express_schema_storage::store::{Arena, Cell, Member, MemberChange, Tag};

use super::cascade::spare_members;
use crate::affected::Affected;

/// The changes that take its targets out of each of `affected`, which must be able to stand that.
pub(super) fn without(population: &Population, affected: &Affected) -> Changes {
    let mut changes = Changes::default();
    for (user, gone) in affected.values() {
        let edit = Shrinker { population, gone, arena: &mut changes.arena }.edit(user);
        changes.edits.push((user, edit));
    }
    changes
}

struct Shrinker<'a> {
    population: &'a Population,
    gone: &'a [u32],
    arena: &'a mut Arena,
}

impl Shrinker<'_> {
    fn edit(&mut self, user: Use) -> Edit {
        let population = self.population;
        let cell = population.cell_at(user);
        let Some(column) = population.shape(user.slot).columns.get(user.position as usize) else {
            return Edit::Revise(self.extra_values(cell));
        };

        let declared = population.declared(user);
        let edit = match cell.is(Tag::List) {
            true => self.members(cell, declared).map(Edit::Members),
            false => self.value(cell, declared).map(Edit::Revise),
        };
        edit.unwrap_or(Edit::Set(Cell::empty_for(column)))
    }

    /// Each of these is the value of an attribute that is not known, so it keeps its position.
    fn extra_values(&mut self, cell: Cell) -> Cell {
        let from = self.population.arena();
        if cell.is(Tag::Typed) {
            let (keyword, values) = from.halves_of(cell);
            let values = self.extra_values(values);
            return self.arena.push_typed(keyword, values);
        }

        let members = from.members_with(cell, self.gone).into_iter();
        let shrunk =
            |it: Member| (it.index, self.value(it.cell, Declared::NOTHING).or(Some(Cell::UNSET)));
        let changes: Vec<MemberChange> = members.map(shrunk).collect();
        self.arena.copy_changed(from, cell, &changes)
    }

    /// `cell` is or holds a reference to what is gone. `None` if nothing valid is left of it.
    fn value(&mut self, cell: Cell, declared: Declared) -> Option<Cell> {
        let from = self.population.arena();
        match cell.tag() {
            Tag::Typed => {
                let (name, value) = from.halves_of(cell);
                let value = self.value(value, declared.under(name, self.population.units()))?;
                Some(self.arena.push_typed(name, value))
            }
            Tag::List => {
                let changes = self.members(cell, declared)?;
                Some(self.arena.copy_changed(from, cell, &changes))
            }
            _ => None,
        }
    }

    fn members(&mut self, list: Cell, declared: Declared) -> Option<Vec<MemberChange>> {
        let from = self.population.arena();
        let collection = declared.collection();
        let gap = collection.is_sparse.then_some(Cell::UNSET);

        let members = from.members_with(list, self.gone).into_iter();
        let shrunk = |it: Member| (it.index, self.value(it.cell, collection.member).or(gap));
        let changes: Vec<MemberChange> = members.map(shrunk).collect();

        let lost = changes.iter().filter(|change| change.1.is_none()).count();
        (lost <= spare_members(collection, from.length_of_list(list))).then_some(changes)
    }
}
