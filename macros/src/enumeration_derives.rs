//! Checks the paths in `enumeration_derives`, and makes them reachable from a generated module.

use express_schema_compiler::emit::derive_alias;
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::Path;

use crate::errors::Errors;
use crate::paths;

/// The traits that every enumeration has.
const IMPLEMENTED: &[&str] = &["Clone", "Copy", "Debug", "Eq", "Hash", "PartialEq"];

/// The paths as text. After an error there are none, since each enumeration would repeat it.
pub fn check(paths: &[Path], errors: &mut Errors) -> Vec<String> {
    let mut own_errors = Errors::default();
    let mut texts = Vec::new();

    for path in paths {
        let text = path.to_token_stream().to_string().replace(' ', "");
        own_errors.check_once(&mut texts, &text, path);

        let name = text.rsplit("::").next().unwrap_or(&text);
        if IMPLEMENTED.contains(&name) {
            own_errors.push(path, format!("every enumeration is `{name}` already; leave it out"));
        }
    }

    match own_errors.finish() {
        Ok(()) => texts,
        Err(error) => {
            errors.add(error);
            Vec::new()
        }
    }
}

/// The module `__derives`, which has each of `paths` as the macro call sees it. `depth` is how many
/// modules lie between it and the call.
pub fn aliases(paths: &[Path], depth: usize) -> Option<TokenStream> {
    if paths.is_empty() {
        return None;
    }

    let call_site = paths::call_site(depth + 1);
    let names = (0..paths.len()).map(|index| format_ident!("{}", derive_alias(index)));
    let paths = paths.iter().map(|path| paths::from_inside(path, depth + 1));
    Some(quote! {
        mod __derives {
            pub(super) use #call_site::*;
            #(pub(super) use #paths as #names;)*
        }
    })
}
