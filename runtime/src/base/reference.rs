//! A reference to an instance, with its Rust type.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use express_schema_storage::{AnyRef, Value};

/// Points at an instance of the entity `T`, or of any subtype, in a [`Model`](crate::Model).
///
/// It is eight bytes, and good for its own model and for clones made of it later. It never comes
/// to mean another instance: used after a removal, or on another model, it is an error.
pub struct Ref<T> {
    any: AnyRef,
    entity: PhantomData<fn() -> T>,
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

impl<T> From<Ref<T>> for Value<'_> {
    fn from(reference: Ref<T>) -> Self {
        Self::Ref(reference.into())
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
