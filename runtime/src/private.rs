//! What generated code uses. None of it is API.

pub use std::boxed::Box;
pub use std::clone::Clone;
pub use std::cmp::{Eq, PartialEq};
pub use std::convert::{From, Into, TryFrom};
pub use std::fmt::{Debug, Formatter, Result as FmtResult};
pub use std::hash::{Hash, Hasher};
pub use std::marker::{Copy, PhantomData};
pub use std::option::Option::{self, None, Some};
pub use std::result::Result;
pub use std::string::String;

pub use express_schema_macros::compile;

pub use crate::base::*;
pub use crate::error::Error;
pub use crate::model::getters::*;
pub use crate::model::{Instance, Model, Stored};
#[cfg(feature = "rules")]
pub use crate::rules::getters::*;
pub use crate::schema::{Builder, EntityKey, Schema, TypeKey, Unit};
pub use crate::typed::*;

/// Converts a value that the type system has shown to be one of `S`.
pub fn admit<S: Field>(member: &dyn AnyField) -> S {
    convert(member).expect("the select or enumeration has an item for this type")
}

/// Converts `from`, or gives it back.
pub fn narrow<F: Field, T: Field>(from: F) -> Result<T, F> {
    convert(&from).ok_or(from)
}

/// What a derive asks of its base and its variants. The messages are those of these traits.
pub mod checks {
    use super::{Entity, Holds, PhantomData, Ref};

    /// The kind of an `EXTENSIBLE GENERIC_ENTITY SELECT`.
    pub struct EntitySelect;
    /// The kind of any other extensible select.
    pub struct AnySelect;
    /// The kind of an extensible enumeration.
    pub struct Enumeration;

    #[diagnostic::on_unimplemented(
        message = "`{Base}` is an enumeration, not a select",
        note = "extend it with `#[derive(ExtendEnumeration)]`"
    )]
    pub trait IsSelect<Base> {}
    impl<Base> IsSelect<Base> for EntitySelect {}
    impl<Base> IsSelect<Base> for AnySelect {}

    #[diagnostic::on_unimplemented(
        message = "`{Base}` is a select, not an enumeration",
        note = "extend it with `#[derive(ExtendSelect)]`"
    )]
    pub trait IsEnumeration<Base> {}
    impl<Base> IsEnumeration<Base> for Enumeration {}

    #[diagnostic::on_unimplemented(
        message = "`{Base}` is a GENERIC_ENTITY select, and `{Item}` is not an entity",
        label = "this must be a `Ref<T>`"
    )]
    pub trait Admits<Item, Base> {}
    #[diagnostic::do_not_recommend]
    impl<T: Entity, Base> Admits<Ref<T>, Base> for EntitySelect {}
    #[diagnostic::do_not_recommend]
    impl<Item, Base> Admits<Item, Base> for AnySelect {}
    #[diagnostic::do_not_recommend]
    impl<Item, Base> Admits<Item, Base> for Enumeration {}

    pub const fn is_select<Base, Kind: IsSelect<Base>>() {}
    pub const fn is_enumeration<Base, Kind: IsEnumeration<Base>>() {}
    pub const fn admits<Base, Kind: Admits<Item, Base>, Item>() {}

    /// Whether `item` is one of `items`.
    pub const fn lists(mut items: &[&str], item: &str) -> bool {
        while let [first, rest @ ..] = items {
            if first.as_bytes().eq_ignore_ascii_case(item.as_bytes()) {
                return true;
            }
            items = rest;
        }
        false
    }

    /// `Probe::<S, Item>::IS_HELD` is the inherent constant if `S` holds `Item`, and the trait's if not.
    pub struct Probe<S, Item>(PhantomData<(S, Item)>);

    impl<T, S: Holds<T>> Probe<S, Ref<T>> {
        pub const IS_HELD: bool = true;
    }

    pub trait NotHeld {
        const IS_HELD: bool = false;
    }

    impl<S, Item> NotHeld for Probe<S, Item> {}
}
