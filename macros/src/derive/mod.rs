//! The derive macros. Each declares a unit of one entity or type, which the runtime builds from
//! the Rust types of its fields.

mod attributes;
mod entity;
mod enumeration;
mod extension;
mod manifest;
mod select;
mod supertype;

pub use entity::{entity, subtype};
pub use enumeration::enumeration;
pub use select::select;

use syn::{DeriveInput, Error, Result};

fn refuse_generics(input: &DeriveInput) -> Result<()> {
    if input.generics.params.is_empty() {
        return Ok(());
    }
    Err(Error::new_spanned(&input.generics, "an EXPRESS type cannot be generic"))
}
