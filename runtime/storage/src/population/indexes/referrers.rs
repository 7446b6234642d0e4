//! Who refers to whom. The index is built on first use and then kept up to date.

use std::ops::Range;

use express_schema_tables::{AggregateKind, AttributeId, AttributeKind, Type};

use super::use_index::{Edge, UseIndex, Uses};
use crate::population::Population;
use crate::schema::EntityKey;
use crate::store::Cell;

/// One attribute of one instance that refers to another, however many times.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Use {
    pub slot: u32,
    /// Past the last attribute for values that no attribute takes.
    pub position: u32,
}

impl Population {
    /// The uses of the instance in `slot`, in the order of their slots.
    #[inline]
    pub fn uses(&self, slot: u32) -> Uses<'_> {
        self.use_index().get(slot)
    }

    #[inline]
    pub(crate) fn use_index(&self) -> &UseIndex {
        self.referrers.get_or_init(|| self.index_uses())
    }

    fn index_uses(&self) -> UseIndex {
        let mut counts: Vec<u32> = vec![0; self.records.len()];
        for slot in self.slots() {
            self.for_each_edge(slot, &mut |edge| counts[edge.target as usize] += 1);
        }

        let mut index = UseIndex::with_capacities(&counts);
        for slot in self.slots() {
            self.for_each_edge(slot, &mut |edge| index.insert(edge));
        }
        index
    }

    /// Calls `visit` for each reference that the record in `slot` holds, in order.
    #[inline]
    pub fn for_each_edge(&self, slot: u32, visit: &mut impl FnMut(Edge)) {
        self.positions(slot).for_each(|(position, cell)| {
            let user = Use { slot, position };
            self.arena.for_each_ref(cell, &mut |target| visit(Edge { target, user }));
        });
    }

    /// The instances of `entity` whose `attribute` refers to the instance in `slot`.
    fn users(
        &self,
        slot: u32,
        entity: EntityKey,
        attribute: AttributeId,
    ) -> impl Iterator<Item = u32> {
        let is_wanted = move |user: &Use| {
            let shape = self.shape(user.slot);
            let column = shape.columns.get(user.position as usize);
            column.is_some_and(|it| it.attribute == attribute && it.derived_by.is_none())
                && shape.is_a(entity)
        };
        self.uses(slot).filter(is_wanted).map(|user| user.slot)
    }

    /// As [`Self::users`], but in a bag each is there as often as it refers to the one in `slot`.
    pub fn inverse_members(
        &self,
        slot: u32,
        entity: EntityKey,
        attribute: AttributeId,
        is_bag: bool,
    ) -> impl Iterator<Item = u32> {
        self.users(slot, entity, attribute).flat_map(move |user| {
            let times = if is_bag { self.times_used(slot, user, attribute) } else { 1 };
            std::iter::repeat_n(user, times)
        })
    }

    /// The members of the inverse attribute `declaration` of the instance in `slot`.
    pub fn inverse_users(&self, slot: u32, declaration: AttributeId) -> impl Iterator<Item = u32> {
        let unit = *self.shape(slot).unit;
        let inverse = &unit.tables()[declaration];
        let AttributeKind::Inverse { entity: id, attribute } = inverse.kind else {
            unreachable!("it is asked only of an inverse attribute")
        };

        let is_bag = matches!(&inverse.ty, Type::Aggregate(it) if it.kind == AggregateKind::Bag);
        self.inverse_members(slot, EntityKey { unit, id }, attribute, is_bag)
    }

    /// How often `attribute` of the instance `user` refers to the one in `slot`.
    fn times_used(&self, slot: u32, user: u32, attribute: AttributeId) -> usize {
        let mut count = 0;
        if let Some(position) = self.shape(user).position(attribute) {
            self.arena.for_each_ref(self.cells(user)[position], &mut |target| {
                if target == slot {
                    count += 1;
                }
            });
        }
        count
    }

    /// Each cell of a record with its position. Extra values come after the last attribute.
    pub fn positions(&self, slot: u32) -> impl Iterator<Item = (u32, Cell)> {
        let extras = self.wording(slot).extras.iter().map(|extra| extra.values);
        (0..).zip(self.cells(slot).iter().copied().chain(extras))
    }

    /// Notes the references of the new records in `slots`.
    pub(crate) fn add_edges(&mut self, slots: Range<u32>) {
        let Some(mut index) = self.referrers.take() else { return };
        slots.clone().for_each(|slot| self.for_each_edge(slot, &mut |edge| index.insert(edge)));
        self.referrers = index.into();

        let mut gained = Vec::new();
        for slot in slots {
            self.for_each_edge(slot, &mut |edge| gained.push(edge.target));
            self.reconsider(slot, &gained, &[]);
            gained.clear();
        }
    }

    /// Forgets the references of the records in `slots`.
    pub(crate) fn remove_edges(&mut self, slots: &[u32]) {
        let Some(mut index) = self.referrers.take() else { return };

        // From the back, the fewest uses have to move.
        for &slot in slots.iter().rev() {
            self.for_each_edge(slot, &mut |edge| index.remove(edge));
        }
        self.referrers = index.into();
    }
}
