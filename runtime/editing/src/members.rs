//! Adds one member to an aggregate, or takes one out.

use express_schema_storage::population::{Blanks, Changes, Edit, Population, Use};
use express_schema_storage::schema::Collection;
use express_schema_storage::store::{Arena, Cell, Member, Tag, View};
use express_schema_storage::{AnyRef, Error, ErrorKind, Value};

use crate::naming::describe;

/// Returns whether it was added.
pub fn add_member(
    population: &mut Population,
    reference: AnyRef,
    attribute: &str,
    member: Value<'_>,
) -> Result<bool, Error> {
    let aggregate = Aggregate::find(population, reference, attribute)?;
    let user = aggregate.user;

    let alone = [(user.position as usize, Value::Aggregate(vec![member]))];
    let shape = population.shape(user.slot);
    let mut changes = population.check_values(user.slot, shape, &alone, Blanks::Refuse)?;

    if let (Some(list), Edit::Set(alone)) = (aggregate.list, &changes.edits[0].1) {
        let member = changes.arena.cells_of(*alone)[0];
        let is_there = || !equal_members(population, list, &changes.arena, member).is_empty();
        if aggregate.collection.is_unique && is_there() {
            return Ok(false);
        }
        changes.edits[0].1 = Edit::Insert(*alone, usize::MAX);
    }

    population.apply(&changes);
    Ok(true)
}

/// Returns whether it was there.
pub fn remove_member(
    population: &mut Population,
    reference: AnyRef,
    attribute: &str,
    member: &Value<'_>,
) -> Result<bool, Error> {
    let Aggregate { user, list, collection } = Aggregate::find(population, reference, attribute)?;

    let mut changes = Changes::default();
    let member = population.pack(&mut changes.arena, member, 0)?;
    let Some(list) = list else { return Ok(false) };
    let mut found = equal_members(population, list, &changes.arena, member);
    if found.is_empty() {
        return Ok(false);
    }

    // A set that a file gave the member twice must not still have it.
    if !collection.is_unique {
        found.truncate(1);
    }

    let is_optional = population.shape(user.slot).columns[user.position as usize].is_optional;
    let is_emptied = found.len() == population.arena().length_of_list(list);
    let edit = match is_emptied && is_optional && collection.least > 0 {
        true => Edit::Set(Cell::UNSET),
        false => Edit::Members(found.iter().map(|member| (member.index, None)).collect()),
    };

    changes.edits.push((user, edit));
    population.apply(&changes);
    Ok(true)
}

/// An attribute whose number of members can change.
struct Aggregate {
    user: Use,
    /// `None` if it has no value.
    list: Option<Cell>,
    collection: Collection,
}

impl Aggregate {
    fn find(
        population: &mut Population,
        reference: AnyRef,
        attribute: &str,
    ) -> Result<Self, Error> {
        let slot = population.stored_slot(reference)?;
        let shape = population.shape(slot);
        let position = shape.position_named(attribute)?;
        let user = Use { slot, position: position as u32 };
        let refusal = |kind, why| Error::new(kind, format!("{} {why}", describe(population, user)));

        let declared = population.declared(user);
        let collection = declared.collection();
        if shape.columns[position].derived_by.is_some() {
            return Err(refusal(ErrorKind::ReadOnly, "is derived"));
        }
        if declared.member().is_none() || collection.is_array() {
            return Err(refusal(ErrorKind::WrongType, "is not a set, a bag or a list"));
        }

        let list = match population.cell_at(user) {
            Cell::UNSET => None,
            list if list.is(Tag::List) => Some(list),
            _ => return Err(refusal(ErrorKind::Damaged, "could not be read as an aggregate")),
        };

        // A search must be quick even if it leads to no change.
        let list = list.map(|_| population.open_list(user));
        Ok(Self { user, list, collection })
    }
}

/// The members of `list` that equal `wanted`, which is of `arena`.
fn equal_members(population: &Population, list: Cell, arena: &Arena, wanted: Cell) -> Vec<Member> {
    let stored = population.arena();
    let is_equal = |member: &Member| are_equal(stored, member.cell, arena, wanted);
    if wanted.is(Tag::Ref) {
        return stored.members_with(list, &[wanted.slot()]).into_iter().filter(is_equal).collect();
    }
    stored.members(list).filter(is_equal).collect()
}

/// `given` has not yet been given the form that it would be stored in.
fn are_equal(own: &Arena, stored: Cell, other: &Arena, given: Cell) -> bool {
    match (own.view(stored), other.view(given)) {
        (View::Real(a), View::Real(b)) => a == b,
        (View::Real(a), View::Integer(b)) | (View::Integer(b), View::Real(a)) => a == b as f64,
        (View::Enumeration(item), View::Logical(value)) => item == value.letter(),
        (View::Typed(name, a), View::Typed(other_name, b)) => {
            name == other_name && are_equal(own, a, other, b)
        }
        (View::List(a), View::List(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(&a, &b)| are_equal(own, a, other, b))
        }
        _ => own.is_same(own.meaning_of(stored), other, given),
    }
}
