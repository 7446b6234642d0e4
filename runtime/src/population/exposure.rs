//! Which instances lead, at any remove, to one that is faulty or that getters cannot read.
//!
//! A fault hides nothing: it only decides [`Population::is_whole`]. What typed access must not be
//! led to is a reservation that is not filled, and a record that requires a value of a select with
//! no items, for which Rust has no value at all.

use std::sync::OnceLock;

use express_schema_tables::TypeKind;

use super::{Population, State};
use crate::schema::{Shape, Ty};
use crate::store::Cell;

#[derive(Clone, Default)]
pub struct Exposure {
    /// Whether any record has ever been astray or damaged.
    has_faults: bool,
    /// How many slots getters cannot read.
    barriers: usize,
    /// By slot, worked out on first use.
    to_faults: OnceLock<Vec<bool>>,
    to_barriers: OnceLock<Vec<bool>>,
}

impl Population {
    /// Whether it is sound, and so is all that it refers to.
    pub fn is_whole(&self, slot: u32) -> bool {
        if self.state(slot) != State::Sound {
            return false;
        }
        if !self.exposure.has_faults && self.exposure.barriers == 0 {
            return true;
        }

        let is_faulty = |slot: u32| !matches!(self.state(slot), State::Sound | State::Removed);
        let exposed = self.exposure.to_faults.get_or_init(|| self.leading_to(is_faulty));
        !is_marked(exposed, slot)
    }

    /// Whether typed access may be given it, and follow its references.
    #[inline]
    pub fn is_listed(&self, slot: u32) -> bool {
        self.state(slot).is_filled() && (self.exposure.barriers == 0 || !self.is_barred(slot))
    }

    #[cold]
    fn is_barred(&self, slot: u32) -> bool {
        let is_barrier = |slot: u32| self.is_barrier(slot);
        is_marked(self.exposure.to_barriers.get_or_init(|| self.leading_to(is_barrier)), slot)
    }

    fn is_barrier(&self, slot: u32) -> bool {
        match self.state(slot) {
            State::Reserved => true,
            State::Damaged => requires_the_impossible(self.shape(slot)),
            _ => false,
        }
    }

    /// For each slot, whether it is wanted or leads to one that is.
    fn leading_to(&self, is_wanted: impl Fn(u32) -> bool) -> Vec<bool> {
        let slots = 0..self.states.len() as u32;
        let mut marks: Vec<bool> = slots.clone().map(is_wanted).collect();
        let mut pending: Vec<u32> = slots.filter(|&slot| marks[slot as usize]).collect();

        while let Some(slot) = pending.pop() {
            for user in self.uses(slot) {
                let was_marked = std::mem::replace(&mut marks[user.slot as usize], true);
                if !was_marked {
                    pending.push(user.slot);
                }
            }
        }
        marks
    }

    pub fn set_state(&mut self, slot: u32, state: State) {
        if self.state(slot) == state {
            return;
        }

        if self.is_barrier(slot) {
            self.exposure.barriers -= 1;
        }
        self.states[slot as usize] = state;
        if self.is_barrier(slot) {
            self.exposure.barriers += 1;
        }
        self.exposure.has_faults |=
            matches!(state, State::Astray | State::Damaged | State::Missing);

        // Nothing refers to an instance that is being removed.
        if state != State::Removed {
            self.exposure.to_faults.take();
            self.exposure.to_barriers.take();
        }
    }

    /// Forgets what it has worked out, if giving `cell` to the instance in `slot` could change that.
    pub(super) fn reconsider(&mut self, slot: u32, cell: Cell) {
        for known in [&mut self.exposure.to_faults, &mut self.exposure.to_barriers] {
            let Some(marks) = known.get() else { continue };

            let mut matters = is_marked(marks, slot);
            self.arena.for_each_ref(cell, &mut |target| matters |= is_marked(marks, target));
            if matters {
                known.take();
            }
        }
    }
}

/// A slot that was added after the marks were made leads to nothing that is marked.
fn is_marked(marks: &[bool], slot: u32) -> bool {
    marks.get(slot as usize) == Some(&true)
}

fn requires_the_impossible(shape: &Shape) -> bool {
    let required = shape.columns.iter().filter(|column| !column.is_optional);
    let mut declarations =
        required.flat_map(|column| column.narrowed_by.iter().chain([&column.attribute]));
    declarations.any(|&attribute| !has_values(shape.type_of(attribute)))
}

fn has_values(ty: Ty) -> bool {
    let Some(select) = ty.select() else { return true };
    let tables = select.unit.tables();

    let nested = tables[select.id].nested.iter().map(|nested| nested.select);
    nested.chain([select.id]).any(|id| match &tables[id].kind {
        TypeKind::Select { items, is_extensible: false, .. } => {
            items.iter().any(|item| tables.as_select(item).is_none())
        }
        _ => true,
    })
}
