//! The blank instances that stand in for references which lead nowhere.
//!
//! A getter takes `&Model` and must hand out a `Ref`, so there is one blank for each entity, shared
//! by all models. It has no values.

use std::num::NonZeroU32;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::BLANK;
use crate::AnyRef;
use crate::schema::Shape;

/// No model has this stamp.
pub const STAMP: NonZeroU32 = NonZeroU32::MAX;

/// The shape of each blank that has been asked for, by its slot.
fn shapes() -> MutexGuard<'static, Vec<&'static Arc<Shape>>> {
    static SHAPES: Mutex<Vec<&'static Arc<Shape>>> = Mutex::new(Vec::new());
    SHAPES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A reference to the blank instance of `shape`.
#[cold]
pub fn blank(shape: &'static Arc<Shape>) -> AnyRef {
    let mut shapes = shapes();
    let known = shapes.iter().position(|&known| Arc::ptr_eq(known, shape));
    let index = known.unwrap_or_else(|| {
        shapes.push(shape);
        shapes.len() - 1
    });

    AnyRef { slot: BLANK + index as u32, stamp: STAMP }
}

pub fn shape(slot: u32) -> &'static Arc<Shape> {
    shapes()[(slot - BLANK) as usize]
}

/// Whether `reference` points at a blank instance.
pub fn is_blank(reference: AnyRef) -> bool {
    reference.slot >= BLANK
}
