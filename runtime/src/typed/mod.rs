//! Connects Rust types to tables and values. Generated code implements these traits with as few
//! tokens as possible, and everything else about a struct or enum is done here, once.

mod argument;
mod arity;
#[doc(hidden)]
pub mod checks;
mod choice;
mod entity;
mod enumeration;
mod extension;
mod field;
mod home;
mod reading;
mod select;

pub use argument::Argument;
pub use arity::*;
pub use choice::{
    Choice, Payload, PayloadSource, clone_choice, convert, debug_choice, equal_choices,
    hash_choice, pick, wrap,
};
pub use entity::{
    Entity, FieldSource, Fields, Held, Instantiable, Record, clone_entity, debug_entity,
    equal_entities, nth, nth_after, stored_value, take, values_of,
};
pub use enumeration::{Enumeration, Items};
pub use extension::{Extensible, Extension, ExtensionItem, NoRoot, Registrable, Within};
pub use field::{AnyField, Context, Field, attribute_of, item_of};
pub use home::{HasUnit, Home};
pub use reading::{Enclosing, Reading, Unread, stand_in};
pub use select::{HasEntrance, Holds, Lists, MemberOf, Select, Takes, admit, admit_as, narrow};
