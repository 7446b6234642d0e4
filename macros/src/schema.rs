//! Runs the compiler for `express_schema!`, and turns its results into tokens.

use std::path::PathBuf;

use express_schema_compiler::emit;
use express_schema_compiler::upstream::Upstream;
use express_schema_compiler::{Analysis, Origin, Report, Request, Severity, analyze, with_stack};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{Error, Ident, Result};

use crate::arguments::{Arguments, Warnings};
use crate::assemble::assemble;
use crate::upstream;

pub fn expand(input: TokenStream) -> Result<TokenStream> {
    let arguments: Arguments = syn::parse2(input.clone())?;
    let runtime = &arguments.runtime;
    match arguments.externs.get(arguments.handed.len()) {
        Some(module) => Ok(upstream::ask(module, &quote!(#runtime::__private::compile), &input)),
        None => compile(&arguments),
    }
}

fn compile(arguments: &Arguments) -> Result<TokenStream> {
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
        upstream: upstream::calls(&arguments.handed).into(),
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
    let lacking = with_stack(|| emit::lacking(&analysis, &options)).map_err(bug)?;
    if !lacking.is_empty() {
        output.extend(refuse_lacking(&lacking, arguments).into_compile_error());
        return Ok(output);
    }

    let modules = with_stack(|| emit::emit(&analysis, &options)).map_err(bug)?;
    output.extend(assemble(modules, analysis, arguments).map_err(|cause| bug(cause.to_string()))?);
    Ok(output)
}

fn refuse_lacking(names: &[&str], arguments: &Arguments) -> Error {
    let message = format!(
        "the module upstream has no Rust type for `{}`, which this schema needs; \
         add to the `only` of its call",
        names.join("`, `")
    );
    Error::new(upstream::span_of(&arguments.externs[0]), message)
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
            if schemas > 0 && !is_upstream(analysis, &name.unraw().to_string()) {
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

/// Whether a module in `extern` has a type called `name`, in EXPRESS or in Rust.
fn is_upstream(analysis: &Analysis, name: &str) -> bool {
    analysis.upstream.iter().any(|Upstream { call, .. }| {
        let mut homes = call.homes.iter();
        homes.any(|home| {
            home.name == name || call.tables.name_of(home.item).eq_ignore_ascii_case(name)
        })
    })
}

fn show(report: &Report, arguments: &Arguments) -> TokenStream {
    let span = match report.origin {
        Origin::Input(index) => arguments.inputs[index].1,
        Origin::With(index) => arguments.with[index].1,
        Origin::Extern(index) => upstream::span_of(&arguments.externs[index]),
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
