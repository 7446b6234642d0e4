//! Makes the copies that have been selected.

use express_schema_storage::Error;
use express_schema_storage::population::{
    Batch, Changes, Edge, Edit, Population, State, UNTYPED, Use,
};
use express_schema_storage::store::{Cell, Tag};

use super::selection::Selection;
use super::trimmed::{Trimmable, Trimmed};
use super::{Importer, mentions};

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
        target.register(*extension);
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
    let list = target.cell_at(user);
    if !list.is(Tag::List) {
        return;
    }

    let trimmed = importer.trimmed.get_mut(&addition.user.slot).expect("it has been trimmed");
    let mut changes = Changes::default();
    let alone = changes.arena.push_list(&[Cell::reference(member)]);
    let places = trimmed.admit(addition.target, member, target.arena(), list);
    changes.edits.extend(places.into_iter().map(|place| (user, Edit::Insert(alone, place))));
    target.apply(&changes);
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

        if !source.is_plain(slot) {
            self.wording(slot, copy, trimmed);
        }
        if source.state(slot) != State::Sound {
            self.batch.doubt(copy);
        }
    }

    fn trim(&mut self, user: Use) -> Cell {
        let original = Trimmable::at(self.importer.source, user).expect("it has been selected");
        let kept = self.kept(&original);
        let list = self.list(kept.iter().map(|&index| original.members[index]));

        let copies = self.batch.arena().cells_of(list);
        let trimmed = Trimmed::new(user.position, &original, kept.into_iter().zip(copies.to_vec()));
        self.importer.trimmed.insert(user.slot, trimmed);
        list
    }

    fn kept(&self, original: &Trimmable<'_>) -> Vec<usize> {
        original
            .kept(|slot| self.importer.copy_in(self.batch.population(), slot).is_some())
            .collect()
    }

    fn wording(&mut self, slot: u32, copy: u32, trimmed: Option<u32>) {
        let source = self.importer.source;
        let mut original = source.wording(slot).clone();

        // The ids in broken text cannot all be told, so the copy is written from its values.
        if !source.version(slot).is_only_text() {
            original.broken_text = None;
        }

        // A value as written must lose the members that the value has lost.
        let trimmed = trimmed.map(|position| Use { slot, position });
        let written = trimmed.and_then(|user| Some((user, self.trim_written(user)?)));
        if let Some((user, _)) = written {
            original.mend_mut(user.position as usize).written = None;
        }

        let mut wording = original.copied(|cell| self.value(cell));
        if let Some((user, written)) = written {
            wording.mend_mut(user.position as usize).written = Some(written);
        }
        self.batch.put_wording(copy, wording);
    }

    /// `None` if the value of `user` has no form as written, or loses no member.
    fn trim_written(&mut self, user: Use) -> Option<Cell> {
        let source = self.importer.source;
        let original = Trimmable::at(source, user)?;
        let written = source.written(user)?;
        let kept = self.kept(&original);
        if kept.len() == original.members.len() {
            return None;
        }

        let is_alike = written.is(Tag::List)
            && source.arena().length_of_list(written) == original.members.len();
        let members = if is_alike { source.arena().cells_of(written) } else { original.members };
        Some(self.list(kept.into_iter().map(|index| members[index])))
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
                let (name, value) = from.halves_of(cell);
                let value = self.value(value);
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
