//! Changes the references that stored values hold, and leaves the rest of them as they are, faults
//! included. The caller has made sure that the new references fit.

use super::use_index::Edge;
use super::{Held, Population, State, Use};
use crate::store::{Arena, Cell};

/// New values for places of a population, each at most once.
#[derive(Default)]
pub struct Rewrite {
    pub arena: Arena,
    pub values: Vec<Held>,
}

impl Population {
    /// The value that `user` stands for, which may be one that no attribute takes.
    pub fn cell_at(&self, user: Use) -> Cell {
        let cells = self.cells(user.slot);
        let position = user.position as usize;
        match cells.get(position) {
            Some(&cell) => cell,
            None => self.leftovers[&user.slot].extras[position - cells.len()].values,
        }
    }

    fn cell_at_mut(&mut self, user: Use) -> &mut Cell {
        let position = user.position as usize;
        let Some(extra) = position.checked_sub(self.shape(user.slot).columns.len()) else {
            let index = self.index_of(user.slot, position);
            return &mut self.arena.cells[index];
        };

        let leftover = self.leftovers.get_mut(&user.slot).expect("only a leftover has extras");
        &mut leftover.extras[extra].values
    }

    /// Stores the values of `rewrite`, for which there must be [room](Self::check_room).
    pub fn rewrite(&mut self, rewrite: &Rewrite) {
        let mut old = Vec::new();
        let mut edges = Vec::new();
        for &Held { user, cell } in &rewrite.values {
            let cell = self.arena.copy(&rewrite.arena, cell);
            old.push(Held { user, cell: std::mem::replace(self.cell_at_mut(user), cell) });
            self.arena.for_each_ref(cell, &mut |target| edges.push(Edge { target, user }));
            self.reconsider(user.slot, cell);
        }

        self.release(&old);
        if let Some(index) = self.referrers.get_mut() {
            index.insert_all(edges);
        }

        for value in &rewrite.values {
            self.review(value.user.slot);
        }
        self.forget_derivations();
        self.collect_garbage();
    }

    /// Puts a reference to `target` into the list that `user` holds, at `index` or else last.
    pub fn insert_member(&mut self, user: Use, index: usize, target: u32) {
        let member = Cell::reference(target);
        let list = self.cell_at(user);
        *self.cell_at_mut(user) = self.arena.insert_into_list(list, index, member);
        self.unmended.remove(&user);

        #[cfg(feature = "rules")]
        self.value_indexes.note_change(user.slot);
        self.add_edges(user, member);
        self.reconsider(user.slot, member);
        self.forget_derivations();

        // A damaged record can get no worse, and judging it would cost its whole list each time.
        if self.state(user.slot) != State::Damaged && !self.takes_member(user, target) {
            self.set_state(user.slot, self.judge(user.slot));
        }
    }

    fn takes_member(&self, user: Use, target: u32) -> bool {
        let mut arena = Arena::default();
        let list = arena.push_list(&[Cell::reference(target)]);
        self.conform(&arena, self.shape(user.slot), user.position as usize, list).is_ok()
    }
}
