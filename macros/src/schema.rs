//! Runs the compiler for `express_schema!`, and turns its results into tokens.

use std::path::PathBuf;

use express_schema_compiler::emit::{self, Module};
use express_schema_compiler::{Analysis, Origin, Report, Request, Severity, analyze, with_stack};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{Error, Ident, Result};

use crate::arguments::{Arguments, Warnings};

pub fn expand(arguments: &Arguments) -> Result<TokenStream> {
    let first = arguments.inputs[0].1;
    let bug = |cause: String| {
        Error::new(first, format!("express-schema failed, which is a bug in it: {cause}"))
    };
    let request = Request {
        crate_root: crate_root(),
        inputs: arguments.inputs.iter().map(|input| input.0.clone()).collect(),
        with: arguments.with.iter().map(|input| input.0.clone()).collect(),
        search: arguments.search.iter().map(syn::LitStr::value).collect(),
        is_lenient: arguments.is_lenient,
        upstream: Default::default(),
    };
    let analysis = with_stack(|| analyze(&request)).map_err(bug)?;
    let mut output: TokenStream =
        analysis.reports.iter().map(|report| show(report, arguments)).collect();
    // Including a file makes Cargo rebuild when it changes. Nothing unused reaches the binary.
    let files = analysis.files_read.iter().filter_map(|path| path.to_str());
    output
        .extend(quote! { #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#files);)* });
    let variables = &arguments.variables;
    output.extend(quote! { #(const _: &::core::primitive::str = ::core::env!(#variables);)* });

    let options = options(arguments, &analysis, &mut output);
    let modules = with_stack(|| emit::emit(&analysis, &options)).map_err(bug)?;
    output.extend(assemble(&modules, arguments).map_err(|cause| bug(cause.to_string()))?);
    Ok(output)
}

pub fn crate_root() -> PathBuf {
    let manifest_folder = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    manifest_folder.or_else(|| std::env::current_dir().ok()).unwrap_or_default()
}

fn options(arguments: &Arguments, analysis: &Analysis, errors: &mut TokenStream) -> emit::Options {
    let mut refuse = |name: &Ident, message: String| {
        errors.extend(Error::new(name.span(), message).into_compile_error())
    };
    let schemas = analysis.tables.modules.len();
    if let Some(name) = arguments.name.as_ref().filter(|_| schemas > 1) {
        refuse(
            name,
            format!(
                "`name` needs exactly one schema, and there are {schemas}; rename the modules with `use`"
            ),
        );
    }
    let find = |name: &Ident| {
        emit::find_items(analysis, &name.unraw().to_string()).unwrap_or_else(|nearest| {
            let help =
                nearest.map(|nearest| format!("; did you mean `{nearest}`?")).unwrap_or_default();
            // With no schema at all, the reason has been given.
            if schemas > 0 {
                refuse(name, format!("the schema has no entity or type `{name}`{help}"));
            }
            Vec::new()
        })
    };
    emit::Options {
        only: arguments.only.as_ref().map(|names| names.iter().flat_map(find).collect()),
        name: arguments.name.as_ref().map(|name| name.unraw().to_string()),
        has_rules: arguments.has_rules,
    }
}

fn show(report: &Report, arguments: &Arguments) -> TokenStream {
    let span = match report.origin {
        Origin::Input(index) => arguments.inputs[index].1,
        Origin::With(index) => arguments.with[index].1,
        Origin::Extern(_) => arguments.inputs[0].1,
        Origin::Search(index) => arguments.search[index].span(),
    };
    match (report.severity, arguments.warnings) {
        (Severity::Error, _) | (_, Warnings::Deny) => {
            Error::new(span, &report.text).into_compile_error()
        }
        (_, Warnings::Allow) => TokenStream::new(),
        (_, Warnings::Warn) => {
            // The note lines up under the excerpt's gutter.
            let gutter = report.text.lines().nth(1).and_then(|line| line.find("-->")).unwrap_or(0);
            let help =
                "= help: `warnings = allow` silences this, and `warnings = deny` makes it an error";
            let note = format!("{}\n{:gutter$} {help}", report.text, "");
            // Stable Rust has no other way for a macro to warn.
            quote_spanned! {span=>
                const _: () = {
                    #[deprecated(note = #note)]
                    const EXPRESS_WARNING: () = ();
                    EXPRESS_WARNING
                };
            }
        }
    }
}

fn assemble(
    modules: &[Module],
    arguments: &Arguments,
) -> std::result::Result<TokenStream, proc_macro::LexError> {
    let runtime = &arguments.runtime;
    let visibility =
        arguments.visibility.as_ref().map_or_else(|| quote!(pub), ToTokens::to_token_stream);
    let name = |module: &Module| match module.name.strip_prefix("r#") {
        Some(keyword) => Ident::new_raw(keyword, Span::call_site()),
        None => Ident::new(&module.name, Span::call_site()),
    };
    let write = |module: &Module, visibility: &TokenStream| {
        let body = TokenStream::from(module.body.parse::<proc_macro::TokenStream>()?);
        let (name, documentation) = (name(module), &module.documentation);
        Ok(quote! {
            #[doc = #documentation]
            #visibility mod #name {
                use #runtime::__private as __rt;
                #body
            }
        })
    };
    match modules {
        [] => Ok(TokenStream::new()),
        [only] => write(only, &visibility),
        // The modules reach each other through `super`, which inside a function skips its items.
        [first, ..] => {
            let (wrapper, names) =
                (format_ident!("__express_{}", name(first)), modules.iter().map(name));
            let modules = modules.iter().map(|module| write(module, &quote!(pub)));
            let modules = modules.collect::<std::result::Result<TokenStream, _>>()?;
            Ok(quote! {
                mod #wrapper { #modules }
                #visibility use #wrapper::{#(#names),*};
            })
        }
    }
}
