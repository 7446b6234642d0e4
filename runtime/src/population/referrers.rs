//! Who refers to whom. The index is built on first use and then kept up to date.

use express_schema_tables::AttributeId;

use super::Population;
use crate::schema::EntityKey;
use crate::store::Cell;

/// One attribute of one instance that refers to another, however many times.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Use {
    pub slot: u32,
    /// Past the last attribute for values that no attribute takes.
    pub position: u32,
}

impl Population {
    /// The uses of the instance in `slot`, in the order of their slots.
    pub fn uses(&self, slot: u32) -> &[Use] {
        let index = self.referrers.get_or_init(|| {
            let mut index = vec![Vec::new(); self.records.len()];
            for slot in self.slots() {
                for (position, cell) in self.positions(slot) {
                    let this = Use { slot, position };
                    self.arena.for_each_ref(cell, &mut |target| {
                        let uses = &mut index[target as usize];
                        uses.extend((uses.last() != Some(&this)).then_some(this));
                    });
                }
            }
            index
        });
        index.get(slot as usize).map_or(&[], Vec::as_slice)
    }

    /// The instances of `entity` whose `attribute` refers to the instance in `slot`.
    fn users(
        &self,
        slot: u32,
        entity: EntityKey,
        attribute: AttributeId,
    ) -> impl Iterator<Item = u32> {
        let is_wanted = move |user: &&Use| {
            let shape = self.shape(user.slot);
            let slot = shape.slots.get(user.position as usize);
            slot.is_some_and(|slot| slot.attribute == attribute && slot.derived_by.is_none())
                && shape.is_a(entity)
        };
        self.uses(slot).iter().filter(is_wanted).map(|user| user.slot)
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
            std::iter::repeat_n(
                user,
                if is_bag { self.times_used(slot, user, attribute) } else { 1 },
            )
        })
    }

    /// How often `attribute` of the instance `user` refers to the one in `slot`.
    fn times_used(&self, slot: u32, user: u32, attribute: AttributeId) -> usize {
        let mut count = 0;
        if let Some(position) = self.shape(user).position(attribute) {
            self.arena.for_each_ref(self.cells(user)[position], &mut |target| {
                count += usize::from(target == slot)
            });
        }
        count
    }

    /// Each cell of a record with its position. Extra values come after the last attribute.
    pub fn positions(&self, slot: u32) -> impl Iterator<Item = (u32, Cell)> {
        let extras = self.leftover(slot).map_or(&[][..], |leftover| &leftover.extras);
        let extras = extras.iter().map(|extra| extra.values);
        (0..).zip(self.cells(slot).iter().copied().chain(extras))
    }

    /// Notes that `user` has gained the references in `cell`.
    pub(super) fn link(&mut self, user: Use, cell: Cell) {
        let Some(index) = self.referrers.get_mut() else { return };
        index.resize(self.records.len(), Vec::new());

        self.arena.for_each_ref(cell, &mut |target| {
            let uses = &mut index[target as usize];
            if let Err(at) = uses.binary_search(&user) {
                uses.insert(at, user);
            }
        });
    }

    /// Notes that `user` has lost the references in `cell`.
    pub(super) fn unlink(&mut self, user: Use, cell: Cell) {
        let Some(index) = self.referrers.get_mut() else { return };

        self.arena.for_each_ref(cell, &mut |target| {
            let uses = &mut index[target as usize];
            if let Ok(at) = uses.binary_search(&user) {
                uses.remove(at);
            }
        });
    }
}
