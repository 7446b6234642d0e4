//! The instances of a model as shapes and cells, with no Rust types attached.
//!
//! Invariants: a slot is never used twice; every reference in a cell is to a slot that has a
//! record; an instance whose state is `Sound` has values that fit their forms. Only this
//! folder touches the fields, and `invariants` asserts them in debug builds.

mod blank;
mod changes;
mod checks;
mod computed;
mod equality;
mod indexes;
mod record;
mod units;
mod values;
mod wording;

use std::num::NonZeroU32;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};

pub use blank::{blank, is_blank};
pub use changes::apply::{Changes, Edit};
pub use changes::batch::Batch;
pub use changes::edit::Blanks;
pub use checks::conform::{Misfit, MisfitKind};
pub use computed::{Computed, Subject, Unstored};
use express_schema_tables::{AttributeId, EntityId};
pub use indexes::referrers::Use;
pub use indexes::use_index::Edge;
pub use record::{Record, State};
pub use wording::{Extra, Liberty, Mending, Part, Version, Wording};

use crate::hash::HashMap;
use crate::schema::{Declared, EntityKey, Linked, Shape};
use crate::store::{Arena, Cell};
use crate::{AnyRef, Error, ErrorKind};

/// Slots from here on are not stored: they are instances that a derivation constructed.
pub const COMPUTED: u32 = 1 << 31;

/// Slots from here on are blank instances.
const BLANK: u32 = COMPUTED | 1 << 30;

/// The index of the shape of a record that is of no known entity.
pub const UNTYPED: u32 = 0;

pub struct Population {
    arena: Arena,
    records: Vec<Record>,
    states: Vec<State>,
    shapes: Vec<Arc<Shape>>,
    by_shape: indexes::by_shape::ByShape,
    shape_indexes: HashMap<(Linked, Vec<EntityId>), u32>,
    units: Vec<Linked>,
    /// By slot, for the records that need one.
    wordings: HashMap<u32, Wording>,
    /// The slots before this were read from a text that is kept.
    remembered_slots: u32,
    /// By id, the id of the instance that has taken its place.
    successors: HashMap<u64, u64>,
    count: usize,
    highest_id: u64,
    leads: indexes::ways::Leads,
    /// In the order of their first slots. A clone stamps its new slots differently.
    epochs: Vec<Epoch>,
    /// Bytes of the arena that nothing points at.
    garbage: usize,
    /// The slots in the order of their ids.
    by_id: OnceLock<Vec<u32>>,
    referrers: OnceLock<indexes::use_index::UseIndex>,
    computed: OnceLock<Box<Computed>>,
    value_indexes: indexes::twins::ValueIndexes,
}

/// The slots that one model made, up to those of the next epoch.
#[derive(Clone, Copy)]
struct Epoch {
    first_slot: u32,
    stamp: NonZeroU32,
}

fn new_stamp() -> NonZeroU32 {
    static NEXT: AtomicU32 = AtomicU32::new(1);
    let next = NonZeroU32::new(NEXT.fetch_add(1, Ordering::Relaxed));
    next.filter(|&stamp| stamp != blank::STAMP).unwrap_or_else(new_stamp)
}

impl Default for Population {
    fn default() -> Self {
        Self {
            arena: Arena::default(),
            records: Vec::new(),
            states: Vec::new(),
            shapes: vec![Shape::untyped()],
            by_shape: indexes::by_shape::ByShape::default(),
            shape_indexes: HashMap::default(),
            units: Vec::new(),
            wordings: HashMap::default(),
            remembered_slots: 0,
            successors: HashMap::default(),
            count: 0,
            highest_id: 0,
            leads: indexes::ways::Leads::default(),
            epochs: vec![Epoch { first_slot: 0, stamp: new_stamp() }],
            garbage: 0,
            by_id: OnceLock::new(),
            referrers: OnceLock::new(),
            computed: OnceLock::new(),
            value_indexes: indexes::twins::ValueIndexes::default(),
        }
    }
}

impl Clone for Population {
    fn clone(&self) -> Self {
        let own = Epoch { first_slot: self.records.len() as u32, stamp: new_stamp() };
        let shared = self.epochs.iter().filter(|epoch| epoch.first_slot < own.first_slot);

        // The indexes are left to be built again when they are needed.
        Self {
            arena: self.arena.clone(),
            records: self.records.clone(),
            states: self.states.clone(),
            shapes: self.shapes.clone(),
            by_shape: self.by_shape.clone(),
            shape_indexes: self.shape_indexes.clone(),
            units: self.units.clone(),
            wordings: self.wordings.clone(),
            remembered_slots: self.remembered_slots,
            successors: self.successors.clone(),
            count: self.count,
            highest_id: self.highest_id,
            leads: self.leads.clone(),
            epochs: shared.copied().chain([own]).collect(),
            garbage: self.garbage,
            ..Self::default()
        }
    }
}

impl Population {
    /// What its cells point into.
    #[inline]
    pub fn arena(&self) -> &Arena {
        &self.arena
    }

    /// The shapes that its records have or have had, by index.
    #[inline]
    pub fn shapes(&self) -> &[Arc<Shape>] {
        &self.shapes
    }

    /// The units of its instances, and the extensions that their selects may use.
    #[inline]
    pub fn units(&self) -> &[Linked] {
        &self.units
    }

    /// How many records are present.
    #[inline]
    pub fn count(&self) -> usize {
        self.count
    }

    #[inline]
    pub fn shape(&self, slot: u32) -> &Arc<Shape> {
        match self.records.get(slot as usize) {
            Some(record) => &self.shapes[record.shape() as usize],
            None => self.unstored_shape(slot),
        }
    }

    #[cold]
    fn unstored_shape(&self, slot: u32) -> &Arc<Shape> {
        if slot < BLANK {
            return &self.computed().unstored(slot).shape;
        }
        blank::shape(slot)
    }

    /// The index among [`Self::shapes`] of the shape of a stored instance.
    #[inline]
    pub fn shape_index_of(&self, slot: u32) -> usize {
        self.records[slot as usize].shape() as usize
    }

    #[inline]
    pub fn state(&self, slot: u32) -> State {
        match self.states.get(slot as usize) {
            Some(&state) => state,
            None if slot >= BLANK => State::Blank,
            None => State::Sound,
        }
    }

    /// Zero for an instance that is not stored.
    #[inline]
    pub fn id(&self, slot: u32) -> u64 {
        self.records.get(slot as usize).map_or(0, |record| record.id)
    }

    /// The values of a stored instance.
    #[inline]
    pub fn cells(&self, slot: u32) -> &[Cell] {
        let record = self.records[slot as usize];
        let width = self.shapes[record.shape() as usize].columns.len();
        &self.arena.cells[record.start()..][..width]
    }

    /// The cell for the explicit attribute whose first declaration this is. `None` if its value is
    /// computed.
    #[inline]
    pub fn cell(&self, slot: u32, attribute: AttributeId) -> Option<Cell> {
        let Some(record) = self.records.get(slot as usize) else {
            return (slot >= BLANK).then_some(Cell::UNSET);
        };

        let position = self.shapes[record.shape() as usize].stored_position(attribute)?;
        Some(self.arena.cells[record.start() + position])
    }

    /// What is declared for the whole value that `user` stands for.
    pub fn declared(&self, user: Use) -> Declared {
        let shape = self.shape(user.slot);
        let column = shape.columns.get(user.position as usize);
        column.map_or(Declared::NOTHING, |column| shape.type_of(column.effective()).into())
    }

    /// Where in the arena the value at `position` of a stored instance is.
    #[inline]
    pub fn index_of(&self, slot: u32, position: usize) -> usize {
        self.records[slot as usize].start() + position
    }

    /// The slots of the records that are present.
    pub fn slots(&self) -> impl DoubleEndedIterator<Item = u32> + Clone {
        (0..self.states.len() as u32).filter(|&slot| self.states[slot as usize].is_present())
    }

    #[inline]
    pub fn reference(&self, slot: u32) -> AnyRef {
        match self.epochs[..] {
            [only] if slot < COMPUTED => AnyRef { slot, stamp: only.stamp },
            _ => AnyRef { slot, stamp: self.stamp_of(slot) },
        }
    }

    fn stamp_of(&self, slot: u32) -> NonZeroU32 {
        match slot {
            BLANK.. => blank::STAMP,
            COMPUTED.. => self.computed().stamp,
            _ => {
                let begun = self.epochs.partition_point(|epoch| epoch.first_slot <= slot);
                self.epochs[begun - 1].stamp
            }
        }
    }

    /// The slot that `reference` stands for, whatever state it is in.
    #[inline]
    pub fn slot_of(&self, reference: AnyRef) -> Result<u32, Error> {
        let slot = reference.slot;
        let is_in_range = (slot as usize) < self.records.len() || slot >= COMPUTED;
        if is_in_range && self.reference(slot) == reference { Ok(slot) } else { Err(foreign(slot)) }
    }

    /// Whether `reference` is to a stored instance of `entity` that has its values.
    #[inline]
    pub fn holds(&self, reference: AnyRef, entity: EntityKey) -> bool {
        let slot = reference.slot;
        let is_filled = self.states.get(slot as usize).is_some_and(|state| state.is_filled());
        is_filled && self.reference(slot) == reference && self.shape(slot).is_a(entity)
    }

    /// As [`Self::slot_of`], for a record that is present.
    pub fn present_slot(&self, reference: AnyRef) -> Result<u32, Error> {
        let slot = self.slot_of(reference)?;
        if self.state(slot).is_present() { Ok(slot) } else { Err(self.unreadable(slot)) }
    }

    /// As [`Self::present_slot`], for an instance that no derivation constructed.
    pub fn stored_slot(&self, reference: AnyRef) -> Result<u32, Error> {
        let slot = self.present_slot(reference)?;
        if slot >= COMPUTED {
            let message = "the instance was constructed by a derivation, and is not stored";
            return Err(Error::new(ErrorKind::ReadOnly, message));
        }
        Ok(slot)
    }

    /// Why the record in `slot`, which cannot be read, cannot.
    #[cold]
    pub fn unreadable(&self, slot: u32) -> Error {
        let (kind, what) = match self.state(slot) {
            State::Blank => {
                let message = "the reference stands in for one that could not be read";
                return Error::new(ErrorKind::Missing, message);
            }
            State::Removed => (ErrorKind::Removed, "has been removed"),
            State::Missing => (ErrorKind::Missing, "is referred to, but is not in the file"),
            State::Reserved => (ErrorKind::Missing, "is reserved and has not been filled"),
            _ => (ErrorKind::Damaged, "does not fit the schema"),
        };
        Error::new(kind, format!("#{} {what}", self.id(slot)))
    }

    pub fn slot_with_id(&self, id: u64) -> Option<u32> {
        let slots = self.slots_by_id();
        let index = slots.binary_search_by_key(&id, |&slot| self.id(slot)).ok()?;
        Some(slots[index]).filter(|&slot| self.state(slot).is_present())
    }

    fn slots_by_id(&self) -> &[u32] {
        self.by_id.get_or_init(|| {
            let mut slots: Vec<u32> = (0..self.records.len() as u32).collect();
            slots.sort_by_key(|&slot| self.id(slot));
            slots
        })
    }
}

#[cold]
fn foreign(slot: u32) -> Error {
    let message = match slot {
        COMPUTED.. => {
            "the reference is to a derived value of another model, or from before a change"
        }
        _ => "the reference is from another model; in a file that is read again, use `by_id`",
    };
    Error::new(ErrorKind::ForeignRef, message)
}
