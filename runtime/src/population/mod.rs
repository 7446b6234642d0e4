//! The instances of a model as shapes and cells, with no Rust types attached.
//!
//! Invariants: a slot is never used twice; an instance whose state is `Sound` or `Astray` has
//! values that fit their forms, so reading them cannot fail.

#[cfg(feature = "rules")]
mod computed;
mod conform;
mod damage;
mod edit;
mod equality;
mod referrers;
mod values;

use std::collections::BTreeMap;
use std::num::NonZeroU32;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};

#[cfg(feature = "rules")]
pub use computed::{Computed, Entry, Subject};
#[cfg(feature = "part21")]
pub use conform::Misfit;
pub use conform::MisfitKind;
pub use referrers::Use;

use crate::base::AnyRef;
use crate::error::{Error, ErrorKind};
use crate::hash::HashMap;
use crate::schema::{Shape, Unit};
use crate::store::{Arena, Cell};
use express_schema_tables::EntityId;

/// Slots from here on are instances that a derivation constructed.
pub const COMPUTED: u32 = 1 << 31;

/// The index of the shape of a record that is of no known entity.
pub const UNTYPED: u32 = 0;

#[derive(Debug, Clone, Copy)]
pub struct Record {
    pub id: u64,
    /// Where its values start among the cells.
    pub start: u32,
    pub shape: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum State {
    Sound,
    /// Readable, but it refers to an instance that is missing or of the wrong entity.
    Astray,
    /// A value does not fit, or the entity is not known.
    Damaged,
    Reserved,
    /// Stands for an id that a file refers to and does not define.
    #[cfg_attr(not(feature = "part21"), allow(dead_code))]
    Missing,
    Removed,
}

impl State {
    #[inline]
    pub fn is_present(self) -> bool {
        !matches!(self, Self::Missing | Self::Removed)
    }

    #[inline]
    pub fn is_readable(self) -> bool {
        matches!(self, Self::Sound | Self::Astray)
    }
}

pub struct Population {
    pub arena: Arena,
    pub records: Vec<Record>,
    pub states: Vec<State>,
    pub shapes: Vec<Arc<Shape>>,
    shape_indexes: HashMap<(&'static Unit, Vec<EntityId>), u32>,
    /// The units of its instances, and the extensions that their selects may use.
    pub units: Vec<&'static Unit>,
    /// What a file said for each record that could not be laid out: a list of parts, each a typed
    /// list, or verbatim text.
    pub kept: BTreeMap<u32, Cell>,
    /// How many records are present.
    pub count: usize,
    pub highest_id: u64,
    /// Whether a file has given it a record that is not sound.
    pub has_damage: bool,
    /// How many reservations are not yet filled.
    unfilled: usize,
    /// The stamp of the slots from each one on. A clone stamps its new slots differently.
    epochs: Vec<(u32, NonZeroU32)>,
    /// Bytes of the arena that nothing points at.
    garbage: usize,
    /// The slots in the order of their ids.
    by_id: OnceLock<Vec<u32>>,
    referrers: OnceLock<Vec<Vec<Use>>>,
    exposed: OnceLock<Vec<bool>>,
    #[cfg(feature = "rules")]
    computed: OnceLock<Box<Computed>>,
}

fn new_stamp() -> NonZeroU32 {
    static NEXT: AtomicU32 = AtomicU32::new(1);
    NonZeroU32::new(NEXT.fetch_add(1, Ordering::Relaxed)).unwrap_or_else(new_stamp)
}

impl Default for Population {
    fn default() -> Self {
        Self {
            arena: Arena::default(),
            records: Vec::new(),
            states: Vec::new(),
            shapes: vec![Shape::untyped()],
            shape_indexes: HashMap::default(),
            units: Vec::new(),
            kept: BTreeMap::new(),
            count: 0,
            highest_id: 0,
            has_damage: false,
            unfilled: 0,
            epochs: vec![(0, new_stamp())],
            garbage: 0,
            by_id: OnceLock::new(),
            referrers: OnceLock::new(),
            exposed: OnceLock::new(),
            #[cfg(feature = "rules")]
            computed: OnceLock::new(),
        }
    }
}

impl Clone for Population {
    fn clone(&self) -> Self {
        let end = self.records.len() as u32;
        let shared = self.epochs.iter().copied().filter(|epoch| epoch.0 < end);
        Self {
            arena: self.arena.clone(),
            records: self.records.clone(),
            states: self.states.clone(),
            shapes: self.shapes.clone(),
            shape_indexes: self.shape_indexes.clone(),
            units: self.units.clone(),
            kept: self.kept.clone(),
            count: self.count,
            highest_id: self.highest_id,
            has_damage: self.has_damage,
            unfilled: self.unfilled,
            epochs: shared.chain([(end, new_stamp())]).collect(),
            garbage: self.garbage,
            ..Self::default()
        }
    }
}

impl Population {
    #[inline]
    pub fn shape(&self, slot: u32) -> &Arc<Shape> {
        #[cfg(feature = "rules")]
        if slot >= COMPUTED {
            return &self.computed().entry(slot).shape;
        }
        &self.shapes[self.records[slot as usize].shape as usize]
    }

    #[inline]
    pub fn state(&self, slot: u32) -> State {
        self.states.get(slot as usize).copied().unwrap_or(State::Sound)
    }

    /// Zero for a computed instance.
    #[inline]
    pub fn id(&self, slot: u32) -> u64 {
        self.records.get(slot as usize).map_or(0, |record| record.id)
    }

    /// The values of a stored instance.
    #[inline]
    pub fn cells(&self, slot: u32) -> &[Cell] {
        let record = self.records[slot as usize];
        &self.arena.cells[record.start as usize..][..self.shapes[record.shape as usize].slots.len()]
    }

    /// The slots of the records that are present.
    pub fn slots(&self) -> impl DoubleEndedIterator<Item = u32> + Clone {
        (0..self.states.len() as u32).filter(|&slot| self.states[slot as usize].is_present())
    }

    #[inline]
    pub fn reference(&self, slot: u32) -> AnyRef {
        #[cfg(feature = "rules")]
        if slot >= COMPUTED {
            return AnyRef { slot, stamp: self.computed().stamp };
        }
        AnyRef {
            slot,
            stamp: self.epochs[self.epochs.partition_point(|epoch| epoch.0 <= slot) - 1].1,
        }
    }

    /// The slot that `reference` stands for, whatever state it is in.
    #[inline]
    pub fn slot_of(&self, reference: AnyRef) -> Result<u32, Error> {
        let is_in_range =
            reference.slot >= COMPUTED || (reference.slot as usize) < self.records.len();
        if is_in_range && self.reference(reference.slot) == reference {
            return Ok(reference.slot);
        }
        Err(Error::new(
            ErrorKind::ForeignRef,
            match reference.slot {
                COMPUTED.. => {
                    "the reference is to a derived value of another model, or from before a change"
                }
                _ => "the reference is from another model",
            },
        ))
    }

    /// As [`Self::slot_of`], for a record that is present.
    pub fn present_slot(&self, reference: AnyRef) -> Result<u32, Error> {
        let slot = self.slot_of(reference)?;
        if self.state(slot).is_present() { Ok(slot) } else { Err(self.unreadable(slot)) }
    }

    /// As [`Self::present_slot`], for an instance that no derivation constructed.
    pub fn stored_slot(&self, reference: AnyRef) -> Result<u32, Error> {
        match self.present_slot(reference)? {
            COMPUTED.. => Err(Error::new(
                ErrorKind::ReadOnly,
                "the instance was constructed by a derivation, and is not stored",
            )),
            slot => Ok(slot),
        }
    }

    /// Why the record in `slot`, which is not readable, is not.
    #[cold]
    pub fn unreadable(&self, slot: u32) -> Error {
        let (kind, what) = match self.state(slot) {
            State::Removed => (ErrorKind::Removed, "has been removed"),
            State::Missing => (ErrorKind::Missing, "is referred to, but is not in the file"),
            State::Reserved => (ErrorKind::Missing, "is reserved and has not been filled"),
            _ => (ErrorKind::Damaged, "does not fit the schema"),
        };
        Error::new(kind, format!("#{} {what}", self.id(slot)))
    }

    pub fn slot_with_id(&self, id: u64) -> Option<u32> {
        self.any_slot_with_id(id).filter(|&slot| self.state(slot).is_present())
    }

    #[cfg(feature = "part21")]
    pub fn has_removed(&self, id: u64) -> bool {
        self.any_slot_with_id(id).is_some_and(|slot| self.state(slot) == State::Removed)
    }

    fn any_slot_with_id(&self, id: u64) -> Option<u32> {
        let slots = self.slots_by_id();
        Some(slots[slots.binary_search_by_key(&id, |&slot| self.id(slot)).ok()?])
    }

    fn slots_by_id(&self) -> &[u32] {
        self.by_id.get_or_init(|| {
            let mut slots: Vec<u32> = (0..self.records.len() as u32).collect();
            slots.sort_by_key(|&slot| self.id(slot));
            slots
        })
    }

    pub fn register(&mut self, unit: &'static Unit) {
        if !self.units.contains(&unit) {
            self.units.push(unit);
            unit.dependencies().for_each(|other| self.register(other));
        }
    }

    /// The index of `shape`, which is added if it is new.
    pub fn shape_index(&mut self, shape: &Arc<Shape>) -> u32 {
        if shape.leaves.is_empty() {
            return UNTYPED;
        }
        self.register(shape.unit);
        *self.shape_indexes.entry((shape.unit, shape.leaves.clone())).or_insert_with(|| {
            self.shapes.push(shape.clone());
            self.shapes.len() as u32 - 1
        })
    }
}
