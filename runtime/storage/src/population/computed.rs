//! The values of derived attributes, and the instances that derivations construct.
//!
//! A getter takes `&Model` and may hand out a `Ref` or a `&str`, so these need a home that grows
//! behind a shared reference without moving. Any change to the model drops it.

use std::num::NonZeroU32;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use express_schema_tables::{AttributeId, ConstantId};

use super::{COMPUTED, Population, new_stamp};
use crate::Value;
use crate::hash::HashMap;
use crate::schema::{Shape, Unit};

/// A constructed instance, or the one result of a derivation.
pub struct Unstored {
    pub shape: Arc<Shape>,
    pub values: Vec<Value<'static>>,
}

/// What a result is the value of.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    Attribute(u32, AttributeId),
    Constant(&'static Unit, ConstantId),
}

pub struct Computed {
    pub(super) stamp: NonZeroU32,
    /// Each twice as long as the one before.
    chunks: [OnceLock<Box<[OnceLock<Unstored>]>>; 32],
    length: AtomicU32,
    results: Mutex<HashMap<Subject, u32>>,
}

impl Population {
    pub fn computed(&self) -> &Computed {
        self.computed.get_or_init(|| {
            let (chunks, length, results) = Default::default();
            Box::new(Computed { stamp: new_stamp(), chunks, length, results })
        })
    }
}

impl Computed {
    /// Returns the slot of `unstored`.
    pub fn push(&self, unstored: Unstored) -> u32 {
        let slot = COMPUTED | self.length.fetch_add(1, Ordering::Relaxed);
        self.place(slot).get_or_init(|| unstored);
        slot
    }

    pub fn unstored(&self, slot: u32) -> &Unstored {
        self.place(slot).get().expect("a computed slot is handed out only once it is filled")
    }

    pub fn result(&self, subject: Subject) -> Option<Value<'_>> {
        let slot = *self.results().get(&subject)?;
        Some(self.unstored(slot).value(0))
    }

    /// Keeps `value` as the result of `subject`, unless another thread has been quicker.
    pub fn remember(&self, subject: Subject, value: Value<'static>) -> Value<'_> {
        let push = || self.push(Unstored { shape: Shape::untyped(), values: vec![value] });
        let slot = *self.results().entry(subject).or_insert_with(push);
        self.unstored(slot).value(0)
    }

    fn results(&self) -> MutexGuard<'_, HashMap<Subject, u32>> {
        self.results.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn place(&self, slot: u32) -> &OnceLock<Unstored> {
        let number = (slot - COMPUTED) as usize + 1;
        let chunk = number.ilog2() as usize;
        let places = self.chunks[chunk]
            .get_or_init(|| (0..1usize << chunk).map(|_| OnceLock::new()).collect());
        &places[number - (1 << chunk)]
    }
}

impl Unstored {
    /// A string is borrowed, so that a getter can return it.
    pub fn value(&self, position: usize) -> Value<'_> {
        match &self.values[position] {
            Value::String(text) => Value::from(&**text),
            Value::Typed(name, value) if value.as_str().is_some() => {
                Value::Typed((&**name).into(), Box::new(value.as_str().unwrap_or_default().into()))
            }
            other => other.clone(),
        }
    }
}
