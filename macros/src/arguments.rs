//! The input of the macro: the user's arguments, and what other macros have put around them.

use std::ops::Deref;

use express_schema_arguments::Host;
pub use express_schema_arguments::Level;
use proc_macro2::TokenTree;
use syn::parse::{Parse, ParseStream};
use syn::{LitBool, Result};

use crate::places;
use crate::upstream::Handed;

pub struct Arguments {
    /// `$crate`.
    pub runtime: TokenTree,
    pub has_rules: bool,
    pub is_for_rustdoc: bool,
    written: express_schema_arguments::Arguments,
    /// What the first modules in `extern` have handed over so far.
    pub handed: Vec<Handed>,
}

impl Parse for Arguments {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        // The runtime's `macro_rules!` puts these before the user's arguments.
        let runtime = input.parse()?;
        let has_rules = input.parse::<LitBool>()?.value;
        let is_for_rustdoc = input.parse::<LitBool>()?.value;

        let host = Host { crate_root: None, inline: places::inline };
        let written = express_schema_arguments::Arguments::parse(input, host)?;

        let mut handed = Vec::new();
        while !input.is_empty() {
            handed.push(input.parse()?);
        }
        Ok(Self { runtime, has_rules, is_for_rustdoc, written, handed })
    }
}

impl Deref for Arguments {
    type Target = express_schema_arguments::Arguments;

    fn deref(&self) -> &Self::Target {
        &self.written
    }
}
