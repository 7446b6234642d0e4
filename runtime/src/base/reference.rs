//! References to instances, with and without a Rust type.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::num::NonZeroU32;

/// Points at an instance of the entity `T`, or of any subtype, in a [`Model`](crate::Model).
///
/// It is eight bytes, and good for its own model and for clones made of it later. It never comes
/// to mean another instance: used after a removal, or on another model, it is an error.
pub struct Ref<T> {
    any: AnyRef,
    entity: PhantomData<fn() -> T>,
}

/// Points at an instance of any entity, as `GENERIC_ENTITY` does.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AnyRef {
    pub(crate) slot: u32,
    /// Tells which model made the slot.
    pub(crate) stamp: NonZeroU32,
}

/// Says that the entity `T` is this one or one of its subtypes.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a supertype of `{T}`",
    note = "to go down or across, use `downcast` on the model or the stored instance"
)]
pub trait SupertypeOf<T> {}

/// What generated code implements in place of [`SupertypeOf`]. It cannot carry the attribute below,
/// which has no path that works under `no_implicit_prelude`.
#[doc(hidden)]
pub trait Above<T> {}

#[diagnostic::do_not_recommend]
impl<T, U: Above<T>> SupertypeOf<T> for U {}

impl<T> Ref<T> {
    /// The model checks the entity whenever a reference is followed.
    pub(crate) fn new(any: AnyRef) -> Self {
        Self { any, entity: PhantomData }
    }

    /// The same instance as one of its supertypes.
    pub fn upcast<U: SupertypeOf<T>>(self) -> Ref<U> {
        Ref::new(self.any)
    }
}

impl<T> From<Ref<T>> for AnyRef {
    fn from(reference: Ref<T>) -> Self {
        reference.any
    }
}

impl<T> Clone for Ref<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Ref<T> {}

impl<T> PartialEq for Ref<T> {
    fn eq(&self, other: &Self) -> bool {
        self.any == other.any
    }
}

impl<T> Eq for Ref<T> {}

impl<T> PartialOrd for Ref<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Within one model, the order of insertion.
impl<T> Ord for Ref<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.any.cmp(&other.any)
    }
}

impl<T> Hash for Ref<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.any.hash(state);
    }
}

impl<T> fmt::Debug for Ref<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entity = std::any::type_name::<T>().rsplit("::").next().unwrap_or_default();
        write!(f, "Ref<{entity}>({})", self.any.mark())
    }
}

/// Shows letters that tell the instances of one model apart. Only the model knows the `#id`.
impl fmt::Debug for AnyRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Ref({})", self.mark())
    }
}

impl AnyRef {
    /// The slot in letters, since a number would be taken for an id.
    fn mark(self) -> String {
        let mut mark = String::new();
        let mut rest = self.slot;
        loop {
            mark.insert(0, char::from(b'a' + (rest % 26) as u8));
            rest /= 26;
            if rest == 0 {
                return format!("@{mark}");
            }
        }
    }
}
