//! Gathers errors, so that one build shows them all.

use std::fmt::Display;

use quote::ToTokens;
use syn::{Error, Result};

#[derive(Default)]
pub struct Errors(Option<Error>);

impl Errors {
    pub fn push(&mut self, tokens: impl ToTokens, message: impl Display) {
        self.add(Error::new_spanned(tokens, message));
    }

    pub fn add(&mut self, error: Error) {
        match &mut self.0 {
            Some(first) => first.combine(error),
            None => self.0 = Some(error),
        }
    }

    /// Notes that `name`, written at `tokens`, is among `seen`, or adds it.
    pub fn check_once(&mut self, seen: &mut Vec<String>, name: &str, tokens: impl ToTokens) {
        if seen.iter().any(|other| other.eq_ignore_ascii_case(name)) {
            self.push(tokens, format!("`{name}` appears twice"));
        }
        seen.push(name.to_owned());
    }

    pub fn finish(self) -> Result<()> {
        self.0.map_or(Ok(()), Err)
    }
}
