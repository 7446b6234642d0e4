//! Adds one member to an aggregate, or takes one out.

use super::place::{Collection, Place, describe};
use crate::Model;
use crate::base::{AnyRef, Value};
use crate::error::{Error, ErrorKind};
use crate::population::{Blanks, Changes, Edit, Population, Use};
use crate::store::{Arena, Cell, Member, Tag, View};

impl Model {
    /// Adds `member` at the end of the set, bag or list `attribute`, and leaves its other members
    /// as they are, faulty ones too. An attribute with no value gets just this member. The time
    /// that adding a reference takes does not grow with the aggregate.
    ///
    /// Returns whether it was added. It is not if the aggregate has it and allows no member twice.
    /// Bounds are for validation to check.
    ///
    /// ```
    /// use express_schema::{Model, express_schema};
    ///
    /// express_schema!(inline = "SCHEMA site;
    ///     ENTITY wall; END_ENTITY;
    ///     ENTITY storey; walls : SET OF wall; END_ENTITY;
    /// END_SCHEMA;");
    ///
    /// let mut model = Model::new();
    /// let wall = model.insert(site::Wall {});
    /// let storey = model.insert(site::Storey { walls: [].into() });
    ///
    /// assert!(model.add_member(storey, "walls", wall)?);
    /// assert!(!model.add_member(storey, "walls", wall)?);
    /// assert!(model.remove_member(storey, "walls", wall)?);
    /// # Ok::<(), express_schema::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no such instance or attribute, the attribute is not a set, a bag or a list, its
    /// whole value is faulty, or `member` does not fit.
    pub fn add_member<'v>(
        &mut self,
        reference: impl Into<AnyRef>,
        attribute: &str,
        member: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        let population = &mut self.population;
        let aggregate = Aggregate::find(population, reference.into(), attribute)?;
        let user = aggregate.user;

        let alone = [(user.position as usize, Value::Aggregate(vec![member.into()]))];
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

    /// Takes `member` out of the set, bag or list `attribute`, and returns whether it was there.
    /// A bag or a list that has it several times loses the first. The instance that `member` refers
    /// to stays in the model.
    ///
    /// An optional attribute that may not be empty loses its value with its last member. Other
    /// bounds are for validation to check.
    ///
    /// # Errors
    /// As [`add_member`](Self::add_member), but `member` need not fit.
    pub fn remove_member<'v>(
        &mut self,
        reference: impl Into<AnyRef>,
        attribute: &str,
        member: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        let population = &mut self.population;
        let Aggregate { user, list, collection } =
            Aggregate::find(population, reference.into(), attribute)?;

        let mut changes = Changes::default();
        let member = population.pack(&mut changes.arena, &member.into(), 0)?;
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

        let place = Place::of(population, user);
        let collection = place.collection();
        if shape.columns[position].derived_by.is_some() {
            return Err(refusal(ErrorKind::ReadOnly, "is derived"));
        }
        if place.member().is_none() || collection.is_array() {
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
