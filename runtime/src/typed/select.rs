//! What converts into a select, and out of it.
//!
//! A select takes every subtype of its items, and an impl for each such pair would be too many. So
//! rustc climbs from an entity to its first supertype, and on, until it meets an *entrance*: an
//! entity that the select takes and whose first supertype it does not. A climb meets at most one,
//! so its length, the `Way`, can be inferred.

use std::marker::PhantomData;

use express_schema_storage::{AnyRef, Value};

use super::{AnyField, Argument, Choice, Context, Entity, Field, Home, convert};
use crate::base::Ref;

/// The enum of a `SELECT`. Importing a generated module with `*` brings this into scope.
///
/// ```
/// use express_schema::{Model, express_schema};
///
/// express_schema!("Disposition_mim.exp");
/// use disposition_mim::*;
///
/// let mut model = Model::new();
/// let day = model.insert(CalendarDate { year_component: 2025, month_component: 3, day_component: 14 });
///
/// let when = DateTimeSelect::of(day);
/// assert_eq!(when, DateTimeSelect::Date(day.upcast()));
/// assert_eq!(when.to_ref(), Some(day.into()));
/// ```
//
// These are not inherent, where they would collide with methods that users have written.
pub trait Select: Choice {
    /// The select's value for a reference to one of its entities or to a subtype, or for a select
    /// that is nested in it or extends it. Of several variants that fit, it is the most specific.
    fn of<Way>(member: impl Argument<Self, Way>) -> Self {
        member.__convert()
    }

    /// The instance that it points at, through any nested selects. `None` if it holds a value of a
    /// defined type.
    fn to_ref(&self) -> Option<AnyRef> {
        match self.encode(&mut Context::default()) {
            Value::Ref(target) => Some(target),
            _ => None,
        }
    }

    /// What it holds, through any nested selects: a [`Value::Ref`], or a [`Value::Typed`] that names
    /// its defined type.
    fn to_value(&self) -> Value<'static> {
        self.encode(&mut Context::default()).into_owned()
    }
}

/// Says that the entity `T` is an item of this select and an entrance, as most items are.
#[doc(hidden)]
pub trait Holds<T> {}

/// Says that the entity `T` is an item of this select, or of one nested in it.
#[diagnostic::on_unimplemented(
    message = "the select `{Self}` has no item `{T}`",
    note = "if the select lists a supertype, write `{Self}::of(reference)`",
    note = "if it is EXTENSIBLE, add the entity with `#[derive(ExtendSelect)]`"
)]
#[doc(hidden)]
pub trait Lists<T> {}

#[diagnostic::do_not_recommend]
impl<T, S: Holds<T>> Lists<T> for S {}

/// Says that the entity `T` is an entrance of this select.
#[doc(hidden)]
pub trait HasEntrance<T> {}

impl<T, S: Holds<T>> HasEntrance<T> for S {}

/// Says that this select has an entrance on the climb from the entity `T`.
#[doc(hidden)]
pub trait Takes<T, Way> {}

/// The way from an entrance.
pub struct Here;

/// The way from an entity whose first supertype has the way `Rest`.
pub struct Up<Rest>(PhantomData<Rest>);

impl<T, S: HasEntrance<T>> Takes<T, Here> for S {}

impl<T: Entity, S, Rest> Takes<T, Up<Rest>> for S where S: Takes<<T::__Home as Home>::Parent, Rest> {}

/// Says that every value of this type is one of the select or enumeration `S`.
#[diagnostic::on_unimplemented(message = "`{Self}` is not an item of `{S}`")]
#[doc(hidden)]
pub trait MemberOf<S>: Field {}

impl<T: Entity, S: Lists<T>> MemberOf<S> for Ref<T> {}

const ADMITTED: &str = "the select or enumeration has an item for this type";

/// Converts a value that the type system has shown to be one of `S`.
pub fn admit<S: Field, M: Field>(member: M) -> S {
    convert(&member).expect(ADMITTED)
}

/// As [`admit`], for a value of the defined type whose upper-case name is `keyword`.
pub fn admit_as<S: Field, M: Field>(keyword: &'static str, value: M) -> S {
    let mut context = Context::default();
    let value = AnyField::to_value(&value, &mut context);
    S::decode(&Value::Typed(keyword.into(), Box::new(value)), &context).expect(ADMITTED)
}

/// Converts `from`, or gives it back.
pub fn narrow<F: Field, T: Field>(from: F) -> Result<T, F> {
    convert(&from).ok_or(from)
}
