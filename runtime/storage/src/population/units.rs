//! The units and shapes that a population has met.
//!
//! Invariant: each shape is of one of its units, and no two of those are related.

use std::sync::Arc;

use super::{Population, UNTYPED};
use crate::Error;
use crate::schema::{EntityKey, Linked, Shape, Unit, unknown_entity};

impl Population {
    /// Makes `unit` known, and those whose types it mentions.
    pub fn register(&mut self, unit: &'static Unit) {
        let Some(entered) = unit.enter(&mut self.units) else { return };
        if !entered.is_plain() {
            self.relink_shapes(entered);
        }
        entered.dependencies().for_each(|other| self.register(*other));
    }

    /// Registers `units` for the sake of `change`, and forgets them again if that is refused.
    pub fn attempt<T>(
        &mut self,
        units: &[Linked],
        change: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let is_known = |unit: &Linked| self.units.iter().any(|known| known.covers(**unit));
        if units.iter().all(is_known) {
            return change(self);
        }

        let before = (self.units.clone(), self.shapes.clone(), self.shape_indexes.clone());
        units.iter().for_each(|unit| self.register(**unit));

        change(self).inspect_err(|_| (self.units, self.shapes, self.shape_indexes) = before)
    }

    /// Registers `unit`, and returns the one that stands for it here.
    pub fn unit_for(&mut self, unit: &'static Unit) -> Linked {
        self.register(unit);
        let known = self.units.iter().find(|known| known.covers(unit));
        *known.expect("the unit has just been registered")
    }

    /// The entities called `name`, in any case. Two schemas may each declare one.
    pub fn entities_named(&self, name: &str) -> Result<Vec<EntityKey>, Error> {
        let named = |unit: &Linked| unit.entities_named(name);
        let entities: Vec<EntityKey> = self.units.iter().flat_map(named).collect();

        if entities.is_empty() && !self.units.is_empty() {
            return Err(unknown_entity(name, self.units.iter().map(|unit| **unit)));
        }
        Ok(entities)
    }

    /// `shape` as this population has it. Its values keep their positions.
    pub fn adopt(&mut self, shape: &Arc<Shape>) -> Arc<Shape> {
        shape.within(self.unit_for(*shape.unit)).expect("a link has every entity of its members")
    }

    /// The index of `shape`, which is added if it is new.
    pub fn shape_index(&mut self, shape: &Arc<Shape>) -> u32 {
        if shape.leaves.is_empty() {
            return UNTYPED;
        }

        let shape = self.adopt(shape);
        *self.shape_indexes.entry((shape.unit, shape.leaves.clone())).or_insert_with(|| {
            self.shapes.push(shape);
            self.shapes.len() as u32 - 1
        })
    }

    /// Moves to `link` the shapes of the units that it has taken the place of. Cells hold names and
    /// slots but no rows of tables, so they stay as they are.
    fn relink_shapes(&mut self, link: Linked) {
        self.shape_indexes.retain(|(unit, _), _| !link.covers(**unit));
        for (index, shape) in (0..).zip(&mut self.shapes) {
            if link.covers(*shape.unit)
                && let Some(linked) = shape.within(link)
            {
                self.shape_indexes.entry((link, linked.leaves.clone())).or_insert(index);
                *shape = linked;
            }
        }
        self.forget_derivations();
    }
}
