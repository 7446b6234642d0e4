//! Which instance is the copy of which.

use std::fmt;

use crate::base::{AnyRef, Ref};
use crate::hash::HashMap;

/// The copies that an import or a merge has made, by their originals.
#[derive(Clone, Default)]
pub struct Copies {
    by_original: HashMap<AnyRef, AnyRef>,
}

impl Copies {
    /// The copy of `original`, if it was copied.
    pub fn get<T>(&self, original: impl Into<Ref<T>>) -> Option<Ref<T>> {
        self.get_any(original.into()).map(Ref::new)
    }

    /// As [`get`](Self::get), without the type.
    #[inline]
    pub fn get_any(&self, original: impl Into<AnyRef>) -> Option<AnyRef> {
        self.by_original.get(&original.into()).copied()
    }

    /// How many instances have been copied.
    pub fn len(&self) -> usize {
        self.by_original.len()
    }

    /// Whether none has.
    pub fn is_empty(&self) -> bool {
        self.by_original.is_empty()
    }

    pub(super) fn reserve(&mut self, more: usize) {
        self.by_original.reserve(more);
    }

    pub(super) fn insert(&mut self, original: AnyRef, copy: AnyRef) {
        self.by_original.insert(original, copy);
    }
}

impl fmt::Debug for Copies {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Copies").field("len", &self.len()).finish_non_exhaustive()
    }
}
