//! Makes the copies that have been selected.

use std::sync::Arc;

use super::selection::Selection;
use super::trimmed::{Trimmable, Trimmed};
use super::{Importer, mentions};
use crate::error::Error;
use crate::population::{Batch, Edge, Extra, Leftover, Population, State, UNTYPED, Use};
use crate::schema::{EntityKey, Shape};
use crate::store::{Cell, Tag};

/// Adds `selection` to `target`, unless that has no room for it.
pub fn copy(
    importer: &mut Importer<'_>,
    selection: &Selection,
    target: &mut Population,
) -> Result<(), Error> {
    let source = importer.source;
    target.check_room(selection.slots.len(), source.arena().size())?;

    let shapes = adopt_shapes(source, &selection.slots, target);
    let mut copier = Copier { importer, batch: target.begin_batch(), stack: Vec::new() };
    let copies = copier.declare(&selection.slots, &shapes);
    for (&slot, &copy) in selection.slots.iter().zip(&copies) {
        copier.fill(slot, copy, selection.trims.get(&slot).copied());
    }
    copier.batch.finish();

    // A record that was written from its original text is now written from its values.
    for (&slot, &copy) in selection.slots.iter().zip(&copies) {
        if source.leftover(slot).is_some() && !is_only_text(source, slot) {
            target.review(copy);
        }
    }

    for &addition in &selection.additions {
        add_member(importer, addition, target);
    }
    for slot in selection.completed.to_vec() {
        importer.trimmed.remove(&slot);
    }
    Ok(())
}

/// By the source's indexes of shapes, the target's, for those that `slots` have.
fn adopt_shapes(source: &Population, slots: &[u32], target: &mut Population) -> Vec<u32> {
    // No shape says which extensions its values use.
    for &extension in source.units().iter().filter(|unit| unit.base().is_some()) {
        target.register(extension);
    }

    let mut indexes = vec![UNTYPED; source.shapes().len()];
    for &slot in slots {
        let index = &mut indexes[source.shape_index_of(slot)];
        if *index == UNTYPED {
            *index = target.shape_index(source.shape(slot));
        }
    }
    indexes
}

fn add_member(importer: &mut Importer<'_>, addition: Edge, target: &mut Population) {
    let copy_of = |slot: u32| importer.copy_in(target, slot).expect("both have been copied");
    let member = copy_of(addition.target);
    let user = Use { slot: copy_of(addition.user.slot), ..addition.user };

    // The program may have unset the aggregate since.
    if !target.cell_at(user).is(Tag::List) {
        return;
    }
    let trimmed = importer.trimmed.get_mut(&addition.user.slot).expect("it has been trimmed");
    for index in trimmed.admit(addition.target) {
        target.insert_member(user, index, member);
    }
}

/// Whether it is a record so broken that not even a keyword could be read.
fn is_only_text(source: &Population, slot: u32) -> bool {
    source.shape(slot).leaves.is_empty() && source.positions(slot).next().is_none()
}

struct Copier<'a, 's> {
    importer: &'a mut Importer<'s>,
    batch: Batch<'a>,
    /// The members of the lists that are being copied.
    stack: Vec<Cell>,
}

impl Copier<'_, '_> {
    /// Gives each of `slots` a copy with no values, and returns their slots.
    fn declare(&mut self, slots: &[u32], shapes: &[u32]) -> Vec<u32> {
        let source = self.importer.source;
        let mut copies = Vec::with_capacity(slots.len());
        for &slot in slots {
            let id = self.batch.next_id();
            let copy = self.batch.declare(id, shapes[source.shape_index_of(slot)]);
            let reference = self.batch.population().reference(copy);

            self.importer.copies.insert(source.reference(slot), reference);
            self.importer.latest = Some(reference);
            copies.push(copy);
        }
        copies
    }

    /// `trimmed` is the position of the aggregate to trim.
    fn fill(&mut self, slot: u32, copy: u32, trimmed: Option<u32>) {
        let source = self.importer.source;
        for (position, &cell) in (0..).zip(source.cells(slot)) {
            let cell = if Some(position) == trimmed {
                self.trim(Use { slot, position })
            } else {
                self.value(cell)
            };
            self.batch.put(copy, position as usize, cell);
        }

        for (position, liberty) in source.liberties(slot) {
            self.batch.put_liberty(Use { slot: copy, position: position as u32 }, liberty);
        }
        if let Some(leftover) = source.leftover(slot) {
            let leftover = self.leftover(slot, copy, leftover);
            self.batch.put_leftover(copy, leftover);
        } else if source.state(slot) != State::Sound {
            self.batch.doubt(copy);
        }
    }

    fn trim(&mut self, user: Use) -> Cell {
        let original = Trimmable::at(self.importer.source, user).expect("it has been selected");
        let is_copied = |slot: u32| self.importer.copy_in(self.batch.population(), slot).is_some();
        let kept: Vec<usize> = original.kept(is_copied).collect();

        let list = self.list(kept.iter().map(|&index| original.members[index]));
        self.importer.trimmed.insert(user.slot, Trimmed::new(user.position, &original, kept));
        list
    }

    fn leftover(&mut self, slot: u32, copy: u32, leftover: &Leftover) -> Leftover {
        let source = self.importer.source;
        let shape: Arc<Shape> = self.batch.population().shape(copy).clone();
        let own_row = |id| {
            let entity = EntityKey { unit: source.shape(slot).unit, id };
            entity.within(shape.unit).expect("a copy is of the same entities").id
        };

        let mut copied = leftover.clone();
        for Extra { after, values } in &mut copied.extras {
            *after = after.map(own_row);
            *values = self.value(*values);
        }
        let original = leftover.original.filter(|_| is_only_text(source, slot));
        copied.original = original.map(|text| self.value(text));
        copied
    }

    #[inline]
    fn value(&mut self, cell: Cell) -> Cell {
        match cell.tag() {
            Tag::Real | Tag::Unset => cell,
            Tag::Ref => Cell::reference(self.counterpart(cell.slot())),
            _ => self.other_value(cell),
        }
    }

    fn other_value(&mut self, cell: Cell) -> Cell {
        let from = self.importer.source.arena();
        match cell.tag() {
            Tag::List => self.list(from.cells_of(cell).iter().copied()),
            Tag::Typed => {
                let name = from.text_of(from.cells_of(cell)[0]);
                let value = self.value(from.cells[from.index_of_value(cell)]);
                self.batch.arena().push_typed(name, value)
            }
            // Its bytes are in its own file's encoding. Those of NaN are ASCII, and all that it has.
            Tag::Spelled if !from.meaning_of(cell).is(Tag::Real) => {
                self.value(from.meaning_of(cell))
            }
            tag @ (Tag::Verbatim | Tag::Rest) => {
                let text = mentions::renumbered(from.text_of(cell), |id| self.new_id(id));
                self.batch.arena().push_text(tag, &text)
            }
            _ => self.batch.arena().copy(from, cell),
        }
    }

    fn list(&mut self, members: impl Iterator<Item = Cell>) -> Cell {
        let first = self.stack.len();
        for member in members {
            let copy = self.value(member);
            self.stack.push(copy);
        }

        let list = self.batch.arena().push_list(&self.stack[first..]);
        self.stack.truncate(first);
        list
    }

    /// The target's slot for one of the source, which has been copied or else is missing.
    #[inline]
    fn counterpart(&mut self, slot: u32) -> u32 {
        match self.importer.copy_in(self.batch.population(), slot) {
            Some(copy) => copy,
            None => self.gap(self.importer.source.id(slot)),
        }
    }

    /// The target's id for one that broken text mentions.
    fn new_id(&mut self, id: u64) -> u64 {
        let slot = match self.importer.source.slot_with_id(id) {
            Some(slot) => self.counterpart(slot),
            None => self.gap(id),
        };
        self.batch.population().id(slot)
    }

    /// A reference that led nowhere must still do so, with an id that the target never uses.
    #[cold]
    fn gap(&mut self, id: u64) -> u32 {
        *self.importer.gaps.entry(id).or_insert_with(|| {
            let unused = self.batch.next_id();
            self.batch.declare_missing(unused)
        })
    }
}
