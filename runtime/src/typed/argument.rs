//! The conversions that `required` and `Select::of` make.

use std::borrow::Cow;
use std::marker::PhantomData;

use express_schema_storage::{AnyRef, Binary, Logical, Value};

use super::{Choice, Entity, MemberOf, Select, Takes, admit};
use crate::base::{Array, Bag, List, Ref, Set, SupertypeOf};

/// What can be passed for an attribute of the type `F`.
///
/// | For | Pass that type, or |
/// |---|---|
/// | text | `&str` |
/// | a reference | a reference to a subtype |
/// | a select | a reference to an item or its subtype; a select that is nested in it or extends it |
/// | `Logical` | `bool` |
/// | an aggregate | an array, a vector or an iterator of what can be passed for an element |
///
/// `Way` is always inferred. Nothing outside this crate should implement the trait.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be passed for `{F}`",
    label = "this does not convert",
    note = "a reference converts to one of a supertype, and to a select that lists its entity or a supertype"
)]
pub trait Argument<F, Way = ()> {
    #[doc(hidden)]
    fn __convert(self) -> F;
}

/// The way of a reference into a select.
pub struct Climbing<Way>(PhantomData<Way>);

/// The way of one select into another.
pub struct Nested;

macro_rules! arguments_by_into {
    ($($attribute:ty: $($argument:ty),*;)*) => {$($(
        #[diagnostic::do_not_recommend]
        impl Argument<$attribute> for $argument {
            fn __convert(self) -> $attribute {
                self.into()
            }
        }
    )*)*};
}

arguments_by_into! {
    String: String, &String, &str, Box<str>, Cow<'_, str>;
    i64: i64;
    f64: f64;
    bool: bool;
    Logical: Logical, bool;
    Binary: Binary;
    AnyRef: AnyRef;
    Value<'static>: Value<'static>;
}

#[diagnostic::do_not_recommend]
impl<T> Argument<AnyRef> for Ref<T> {
    fn __convert(self) -> AnyRef {
        self.into()
    }
}

#[diagnostic::do_not_recommend]
impl<T, U: SupertypeOf<T>> Argument<Ref<U>> for Ref<T> {
    fn __convert(self) -> Ref<U> {
        self.upcast()
    }
}

#[diagnostic::do_not_recommend]
impl<C: Choice> Argument<C> for C {
    fn __convert(self) -> C {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<S: Select, M: Choice + MemberOf<S>> Argument<S, Nested> for M {
    fn __convert(self) -> S {
        admit(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Entity, S: Select + Takes<T, Way>, Way> Argument<S, Climbing<Way>> for Ref<T> {
    fn __convert(self) -> S {
        admit(self)
    }
}

/// An element of an `ARRAY OF OPTIONAL`.
#[diagnostic::do_not_recommend]
impl<A: Argument<F, Way>, F, Way> Argument<Option<F>, Way> for Option<A> {
    fn __convert(self) -> Option<F> {
        self.map(A::__convert)
    }
}

macro_rules! aggregate_arguments {
    ($($aggregate:ident<$bound:ty>),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<I, F, Way, const LOW: $bound, const HIGH: $bound> Argument<$aggregate<F, LOW, HIGH>, Way> for I
        where
            I: IntoIterator<Item: Argument<F, Way>>,
        {
            fn __convert(self) -> $aggregate<F, LOW, HIGH> {
                self.into_iter().map(Argument::__convert).collect()
            }
        }
    )*};
}

aggregate_arguments!(List<usize>, Set<usize>, Bag<usize>, Array<i64>);
