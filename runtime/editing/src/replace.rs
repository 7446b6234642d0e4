//! Points the references to some instances at others.

use express_schema_storage::hash::{HashMap, HashSet};
use express_schema_storage::population::{Changes, Edit, Population, State, Use};
use express_schema_storage::schema::Declared;
use express_schema_storage::store::{Arena, Cell, Member, MemberChange, Tag};
use express_schema_storage::{AnyRef, Error, ErrorKind};
use express_schema_tables::AggregateKind;

use crate::affected::Affected;
use crate::naming::describe;

/// Makes all that refers to `old`, but for `new` itself, refer to `new`.
pub fn replace(population: &mut Population, old: AnyRef, new: AnyRef) -> Result<(), Error> {
    let old = population.stored_slot(old)?;
    let new = population.stored_slot(new)?;
    if old == new {
        return Ok(());
    }

    let affected = Affected::by(population, [old], |user| user.slot != new);
    for (user, _) in affected.values() {
        check_fit(population, user, old, new)?;
    }

    let redirected = redirect(population, &affected, &HashMap::from_iter([(old, new)]));
    if let Some(repeat) = redirected.repeats.first() {
        let place = describe(population, repeat.user);
        let message = format!("{place} would hold #{} twice", population.id(new));
        return Err(Error::new(ErrorKind::Conflict, message));
    }

    population.check_room(0, redirected.changes.arena.size())?;
    population.apply(&redirected.changes);
    population.note_successor(old, new);
    Ok(())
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
fn trial(from: &Arena, cell: Cell, old: u32, new: u32, to: &mut Arena) -> Cell {
    match cell.tag() {
        Tag::Typed => {
            let (name, value) = from.halves_of(cell);
            let value = trial(from, value, old, new, to);
            to.push_typed(name, value)
        }
        Tag::List => {
            let members = from.members_with(cell, &[old]).into_iter();
            let members: Vec<Cell> = members.map(|it| trial(from, it.cell, old, new, to)).collect();
            to.push_list(&members)
        }
        _ => Cell::reference(new),
    }
}

/// The changes to the instances that stay, if each of `substitutes` gives way to the other. Those
/// that cannot do so are taken out.
pub fn merging(population: &Population, substitutes: &mut HashMap<u32, u32>) -> Changes {
    // Leaving an instance alone makes no new repeat, so a second round is the last.
    loop {
        let affected = Affected::by(population, substitutes.keys().copied(), |_| true);
        let Redirected { mut changes, repeats } = redirect(population, &affected, substitutes);
        if repeats.is_empty() {
            changes.edits.retain(|(user, _)| !substitutes.contains_key(&user.slot));
            return changes;
        }
        for repeat in repeats {
            substitutes.remove(&repeat.slot);
        }
    }
}

/// What a redirection would do.
#[derive(Default)]
struct Redirected {
    changes: Changes,
    repeats: Vec<Repeat>,
}

/// Redirecting `slot` would put an instance twice into an aggregate that cannot take that.
struct Repeat {
    user: Use,
    slot: u32,
}

/// The changes that give each target of `affected` its substitute.
fn redirect(
    population: &Population,
    affected: &Affected,
    substitutes: &HashMap<u32, u32>,
) -> Redirected {
    let mut result = Redirected::default();
    for (user, targets) in affected.values() {
        let mut redirector =
            Redirector { population, substitutes, user, targets, result: &mut result };
        let cell = population.cell_at(user);
        let declared = population.declared(user);

        let edit = match cell.is(Tag::List) {
            true => Edit::Members(redirector.members(cell, declared)),
            false => Edit::Revise(redirector.value(cell, declared)),
        };
        result.changes.edits.push((user, edit));
    }
    result
}

struct Redirector<'a> {
    population: &'a Population,
    substitutes: &'a HashMap<u32, u32>,
    user: Use,
    targets: &'a [u32],
    result: &'a mut Redirected,
}

impl Redirector<'_> {
    /// `cell` is or holds a reference to one of the targets.
    fn value(&mut self, cell: Cell, declared: Declared) -> Cell {
        let from = self.population.arena();
        match cell.tag() {
            Tag::Typed => {
                let (name, value) = from.halves_of(cell);
                let value = self.value(value, declared.under(name, self.population.units()));
                self.result.changes.arena.push_typed(name, value)
            }
            Tag::List => {
                let changes = self.members(cell, declared);
                self.result.changes.arena.copy_changed(from, cell, &changes)
            }
            _ => Cell::reference(self.substitutes[&cell.slot()]),
        }
    }

    fn members(&mut self, list: Cell, declared: Declared) -> Vec<MemberChange> {
        let from = self.population.arena();
        let collection = declared.collection();
        let members = from.members_with(list, self.targets);
        let mut repeats =
            if collection.is_unique { self.repeats(list, &members) } else { Vec::new() };

        let can_shrink = collection.kind == AggregateKind::Set
            && from.length_of_list(list) - repeats.len() >= collection.least;
        if !can_shrink {
            let repeat = |member: Member| Repeat { user: self.user, slot: member.cell.slot() };
            self.result.repeats.extend(repeats.drain(..).map(repeat));
        }

        let change = |Member { index, cell }: Member| {
            let is_repeat = repeats.binary_search_by_key(&index, |it| it.index).is_ok();
            (index, (!is_repeat).then(|| self.value(cell, collection.member)))
        };
        members.into_iter().map(change).collect()
    }

    /// Those of `members` whose substitute would repeat another member of `list`.
    fn repeats(&self, list: Cell, members: &[Member]) -> Vec<Member> {
        let references = members.iter().copied().filter(|member| member.cell.is(Tag::Ref));
        let substitute = |member: &Member| self.substitutes[&member.cell.slot()];

        let mut substitutes: Vec<u32> = references.clone().map(|it| substitute(&it)).collect();
        substitutes.sort_unstable();
        substitutes.dedup();

        let there = self.population.arena().members_with(list, &substitutes).into_iter();
        let mut taken: HashSet<u32> =
            there.filter(|it| it.cell.is(Tag::Ref)).map(|it| it.cell.slot()).collect();
        references.filter(|member| !taken.insert(substitute(member))).collect()
    }
}
