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

/// Gathers errors, so that one build shows them all.
#[derive(Default)]
struct Errors(Option<Error>);

impl Errors {
    fn push(&mut self, tokens: impl quote::ToTokens, message: impl std::fmt::Display) {
        let error = Error::new_spanned(tokens, message);
        match &mut self.0 {
            Some(first) => first.combine(error),
            None => self.0 = Some(error),
        }
    }

    /// Notes that `name`, written at `tokens`, is among `seen`, or adds it.
    fn check_once(&mut self, seen: &mut Vec<String>, name: &str, tokens: impl quote::ToTokens) {
        if seen.iter().any(|other| other.eq_ignore_ascii_case(name)) {
            self.push(tokens, format!("`{name}` appears twice"));
        }
        seen.push(name.to_owned());
    }

    fn finish(self) -> Result<()> {
        self.0.map_or(Ok(()), Err)
    }
}

fn refuse_generics(input: &DeriveInput) -> Result<()> {
    if input.generics.params.is_empty() {
        return Ok(());
    }
    Err(Error::new_spanned(&input.generics, "an EXPRESS type cannot be generic"))
}
