//! The procedural macros of `express-schema`, which documents and re-exports them.

mod arguments;
mod assemble;
mod derive;
mod enumeration_derives;
mod errors;
mod options;
mod paths;
mod places;
mod report;
mod schema;
mod upstream;

use proc_macro::TokenStream;
use syn::parse_macro_input;

/// The body of `express_schema!`.
#[doc(hidden)]
#[proc_macro]
pub fn compile_schema(input: TokenStream) -> TokenStream {
    finish(schema::expand(input.into()))
}

#[proc_macro_derive(Entity, attributes(express))]
pub fn entity(input: TokenStream) -> TokenStream {
    finish(derive::entity(&parse_macro_input!(input)))
}

/// The second half of `derive(Entity)`, for an entity that has a supertype.
#[doc(hidden)]
#[proc_macro]
pub fn derive_subtype(input: TokenStream) -> TokenStream {
    finish(derive::subtype(&parse_macro_input!(input)))
}

#[proc_macro_derive(ExtendSelect, attributes(express))]
pub fn extend_select(input: TokenStream) -> TokenStream {
    finish(derive::select(&parse_macro_input!(input)))
}

#[proc_macro_derive(ExtendEnumeration, attributes(express))]
pub fn extend_enumeration(input: TokenStream) -> TokenStream {
    finish(derive::enumeration(&parse_macro_input!(input)))
}

fn finish(expansion: syn::Result<proc_macro2::TokenStream>) -> TokenStream {
    expansion.unwrap_or_else(syn::Error::into_compile_error).into()
}
