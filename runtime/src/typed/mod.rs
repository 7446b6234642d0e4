//! Connects Rust types to tables and values. Generated code implements these traits with as few
//! tokens as possible, and everything else about a struct or enum is done here, once.

pub mod checks;
mod choice;
mod entity;
mod extension;
mod field;
mod reading;

pub use choice::{
    Choice, Payload, clone_choice, convert, debug_choice, equal_choices, hash_choice, pick, wrap,
};
pub use entity::{
    Entity, Fields, Held, Instantiable, Record, clone_entity, debug_entity, equal_entities, nth,
    nth_after, stored_value, take, values_of,
};
pub use extension::{
    Extensible, Extension, ExtensionItem, Holds, MemberOf, NoRoot, Registrable, Within,
};
pub use field::{AnyField, Context, Field};
pub use reading::{Enclosing, Reading};
