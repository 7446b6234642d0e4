//! The units that instances can be of.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use express_schema_tables::EntityId;

use crate::schema::{Shape, Unit};

/// A unit that has all that is upstream of it: a plain one, or a link.
///
/// A declared unit that borrows from others has only part of their rows, and none of their rules.
/// [`Unit::linked`] is the only way from there to here, and shapes, populations and evaluators take
/// nothing else. So they cannot be given such a unit by mistake.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Linked(&'static Unit);

impl Unit {
    /// The unit that stands for it in shapes: its link if it has one, or else itself.
    #[inline]
    pub fn linked(&'static self) -> Linked {
        Linked(self.link().unwrap_or(self))
    }
}

impl Linked {
    /// The shape of an instance of `entity` and nothing else.
    pub fn shape(self, entity: EntityId) -> &'static Arc<Shape> {
        self.0.shape_cell(entity).get_or_init(|| Arc::new(Shape::new(self, &[entity])))
    }

    /// The shape of an instance of all of `entities`.
    pub fn shape_of_all(self, entities: &[EntityId]) -> Arc<Shape> {
        match *entities {
            [only] => self.shape(only).clone(),
            _ => Arc::new(Shape::new(self, entities)),
        }
    }
}

impl Deref for Linked {
    type Target = &'static Unit;

    #[inline]
    fn deref(&self) -> &&'static Unit {
        &self.0
    }
}

impl fmt::Debug for Linked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
