//! The slots of each shape, so that finding instances costs in proportion to what is found.
//!
//! Records of one entity lie near each other, so a bit for each takes far less than its number.

use crate::population::Population;
use crate::schema::{EntityKey, Shape};

/// For each shape, the blocks in which it has slots, in order.
#[derive(Clone, Default)]
pub struct ByShape(Vec<Vec<Block>>);

/// Some of 32 slots in a row.
#[derive(Clone, Copy)]
struct Block {
    first: u32,
    /// The lowest bit stands for `first`.
    members: u32,
}

impl Block {
    #[inline]
    fn of(slot: u32) -> Self {
        Self { first: slot - slot % u32::BITS, members: 1 << (slot % u32::BITS) }
    }
}

impl Iterator for Block {
    type Item = u32;

    #[inline]
    fn next(&mut self) -> Option<u32> {
        let bit = std::num::NonZeroU32::new(self.members)?.trailing_zeros();
        self.members &= !(1 << bit);
        Some(self.first + bit)
    }
}

impl DoubleEndedIterator for Block {
    #[inline]
    fn next_back(&mut self) -> Option<u32> {
        let bit = self.members.checked_ilog2()?;
        self.members &= !(1 << bit);
        Some(self.first + bit)
    }
}

impl ByShape {
    /// `slot` must be higher than any that has been added.
    #[inline]
    pub fn push(&mut self, shape: u32, slot: u32) {
        if self.0.len() <= shape as usize {
            self.0.resize(shape as usize + 1, Vec::new());
        }

        let blocks = &mut self.0[shape as usize];
        let new = Block::of(slot);
        match blocks.last_mut() {
            Some(last) if last.first == new.first => last.members |= new.members,
            _ => blocks.push(new),
        }
    }

    pub fn remove(&mut self, shape: u32, slot: u32) {
        let blocks = &mut self.0[shape as usize];
        let old = Block::of(slot);
        let index = blocks.binary_search_by_key(&old.first, |block| block.first);
        blocks[index.expect("a slot is listed under its shape")].members &= !old.members;

        while blocks.pop_if(|block| block.members == 0).is_some() {}
    }
}

impl Population {
    /// The shapes that some record has.
    pub fn shapes_in_use(&self) -> impl Iterator<Item = &Shape> {
        let shapes = self.shapes.iter().zip(&self.by_shape.0);
        shapes.filter(|(_, blocks)| !blocks.is_empty()).map(|(shape, _)| &**shape)
    }

    /// The slots of the instances of `entity` and its subtypes, reservations too, in order.
    pub fn slots_of(
        &self,
        entity: EntityKey,
    ) -> impl DoubleEndedIterator<Item = u32> + Clone + use<> {
        self.slots_of_any(&[entity])
    }

    /// As [`Self::slots_of`], for those that are of any of `entities`.
    pub fn slots_of_any(
        &self,
        entities: &[EntityKey],
    ) -> impl DoubleEndedIterator<Item = u32> + Clone + use<> {
        let mut blocks: Vec<Block> = Vec::new();
        for (shape, own) in self.shapes.iter().zip(&self.by_shape.0) {
            if entities.iter().any(|&entity| shape.is_a(entity)) {
                blocks.extend(own);
            }
        }

        // This sort merges runs that are in order already.
        blocks.sort_by_key(|block| block.first);
        blocks.dedup_by(|later, earlier| {
            let is_same = later.first == earlier.first;
            if is_same {
                earlier.members |= later.members;
            }
            is_same
        });
        blocks.into_iter().flatten()
    }
}
