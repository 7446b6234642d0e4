//! What a derive asks of its base and its variants. The messages are those of these traits.

use std::marker::PhantomData;

use super::{Entity, Lists};
use crate::base::Ref;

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
    message = "`{Base}` is a GENERIC_ENTITY select, and `{Self}` is not an entity",
    label = "this must be a `Ref<T>`"
)]
pub trait AdmittedBy<Kind, Base> {}
impl<T: Entity, Base> AdmittedBy<EntitySelect, Base> for Ref<T> {}
impl<Item, Base> AdmittedBy<AnySelect, Base> for Item {}
impl<Item, Base> AdmittedBy<Enumeration, Base> for Item {}

pub const fn is_select<Base, Kind: IsSelect<Base>>() {}
pub const fn is_enumeration<Base, Kind: IsEnumeration<Base>>() {}
pub const fn admits<Base, Kind, Item: AdmittedBy<Kind, Base>>() {}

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

impl<T, S: Lists<T>> Probe<S, Ref<T>> {
    pub const IS_HELD: bool = true;
}

pub trait NotHeld {
    const IS_HELD: bool = false;
}

impl<S, Item> NotHeld for Probe<S, Item> {}
