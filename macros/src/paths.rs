//! Lets a generated module use the Rust paths that were written in the macro call.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Path;

/// The module of the call, from one that is `depth` modules inside it.
pub fn call_site(depth: usize) -> TokenStream {
    let steps = vec![quote!(super); depth];
    quote!(#(#steps)::*)
}

/// `path` for a module that is `depth` modules inside that of the call, and imports it with `*`.
pub fn from_inside(path: &Path, depth: usize) -> TokenStream {
    let first = &path.segments[0].ident;
    if first != "super" && first != "self" {
        return quote!(#path);
    }

    let call_site = call_site(depth);
    let segments = path.segments.iter().skip_while(|segment| segment.ident == "self");
    quote!(#call_site #(::#segments)*)
}
