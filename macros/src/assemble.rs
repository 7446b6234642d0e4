//! Puts the compiler's modules into Rust modules, with what joins them to other calls.

use express_schema_compiler::Analysis;
use express_schema_compiler::emit::Module;
use express_schema_compiler::upstream::Call;
use proc_macro::LexError;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::Ident;

use crate::arguments::Arguments;
use crate::{enumeration_derives, places, upstream};

pub fn assemble(
    mut modules: Vec<Module>,
    analysis: Analysis,
    arguments: &Arguments,
) -> Result<TokenStream, LexError> {
    let names: Vec<Ident> = modules.iter().map(name_of).collect();
    let Some(first) = names.first() else { return Ok(TokenStream::new()) };
    let visibility = match &arguments.visibility {
        Some(visibility) => visibility.to_token_stream(),
        None => quote!(pub),
    };

    let call = Call {
        id: upstream::expansion_id(analysis.tag),
        tag: analysis.tag,
        tables: analysis.tables,
        homes: modules.iter_mut().flat_map(|module| module.homes.drain(..)).collect(),
        provenance: analysis.handover.provenance,
    };
    let handover = upstream::handover(&call, &analysis.handover.texts, &arguments.handed);

    if let [only] = modules.as_slice() {
        let aliases = aliases(arguments, 1);
        let derives = enumeration_derives::aliases(&arguments.enumeration_derives, 1);
        return write(only, &visibility, &quote!(#handover #aliases #derives), arguments);
    }

    // The first module holds the handover, and each module leads to it and to all the others.
    let siblings = (0..names.len()).map(upstream::sibling);
    let siblings = quote!(#(#[doc(hidden)] pub use super::#names as #siblings;)*);
    let aliases = aliases(arguments, 2);
    let derives = enumeration_derives::aliases(&arguments.enumeration_derives, 2);
    let hidden = quote!(#handover #aliases #derives #siblings);
    let mut written = write(&modules[0], &quote!(pub), &hidden, arguments)?;

    let mut shared =
        quote!(#derives #siblings #[doc(hidden)] pub use super::#first::__made_by_express_schema;);
    if !arguments.externs.is_empty() {
        shared.extend(quote!(#[doc(hidden)] pub use super::#first::__upstream;));
    }
    for module in &modules[1..] {
        written.extend(write(module, &quote!(pub), &shared, arguments)?);
    }

    // The modules reach each other through `super`, which inside a function skips its items. So
    // they need a wrapper, whose name rustc's messages will show.
    let wrapper = format_ident!("{}_and_others", first);
    Ok(quote! {
        mod #wrapper { #written }
        #visibility use #wrapper::{#(#names),*};
    })
}

fn aliases(arguments: &Arguments, depth: usize) -> Option<TokenStream> {
    let externs = &arguments.externs;
    (!externs.is_empty()).then(|| upstream::aliases(externs, &arguments.handed, depth))
}

/// `module`, with the items `hidden` among its own.
fn write(
    module: &Module,
    visibility: &TokenStream,
    hidden: &TokenStream,
    arguments: &Arguments,
) -> Result<TokenStream, LexError> {
    let runtime = &arguments.runtime;
    let name = name_of(module);
    let documentation = &module.documentation;
    let reexports = upstream::reexports(&arguments.handed);

    // rustc's own lexer makes the tokens. That of `proc_macro2` would run unoptimised.
    let body = module.body.parse::<proc_macro::TokenStream>()?;
    let body = TokenStream::from(places::locate(body, arguments.inputs[0].span));

    Ok(quote! {
        #visibility mod #name {
            #![doc = #documentation]

            use #runtime::__private as __rt;
            #hidden
            #reexports
            #body
        }
    })
}

fn name_of(module: &Module) -> Ident {
    match module.name.strip_prefix("r#") {
        Some(keyword) => Ident::new_raw(keyword, Span::call_site()),
        None => Ident::new(&module.name, Span::call_site()),
    }
}
