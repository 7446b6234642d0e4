//! Runs the compiler for `express_schema!`, and turns its results into tokens.

use express_schema_compiler::{Analysis, Request, analyze, emit, with_stack};
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Error, Result};

use crate::arguments::Arguments;
use crate::assemble::assemble;
use crate::errors::Errors;
use crate::{options, places, report, upstream};

pub fn expand(input: TokenStream) -> Result<TokenStream> {
    let arguments: Arguments = syn::parse2(input.clone())?;
    let runtime = &arguments.runtime;
    match arguments.externs.get(arguments.handed.len()) {
        Some(module) => Ok(upstream::ask(module, &quote!(#runtime::compile_schema), &input)),
        None => compile(&arguments),
    }
}

/// The modules are written even after an error, so that no errors follow from their absence.
fn compile(arguments: &Arguments) -> Result<TokenStream> {
    let bug = |cause: String| {
        let message = format!("express-schema failed, which is a bug in it: {cause}");
        Error::new(arguments.inputs[0].span, message)
    };

    let request = request(arguments);
    let analysis = with_stack(|| analyze(&request)).map_err(bug)?;

    let mut output = TokenStream::new();
    let reports = analysis.reports.iter().chain(&analysis.lints);
    output.extend(reports.map(|report| report::show(report, arguments)));
    output.extend(dependencies(&analysis, arguments));

    let mut errors = Errors::default();
    let options = options::resolve(arguments, &analysis, &mut errors);
    output.extend(errors.finish().err().map(Error::into_compile_error));

    let lacking = with_stack(|| emit::lacking(&analysis, &options)).map_err(bug)?;
    if !lacking.is_empty() {
        output.extend(refuse_lacking(&lacking, arguments).into_compile_error());
        return Ok(output);
    }

    let modules = with_stack(|| emit::emit(&analysis, &options)).map_err(bug)?;
    let modules = assemble(modules, analysis, arguments).map_err(|cause| bug(cause.to_string()))?;
    output.extend(modules);
    Ok(output)
}

fn request(arguments: &Arguments) -> Request {
    Request {
        shown_from: Some(places::shown_from(arguments.inputs[0].span)),
        upstream: upstream::calls(&arguments.handed).into(),
        ..arguments.request(places::crate_root())
    }
}

/// Makes Cargo rebuild when a file or a variable changes. Nothing unused reaches the binary.
fn dependencies(analysis: &Analysis, arguments: &Arguments) -> TokenStream {
    let files = analysis.files_read.iter().filter_map(|path| path.to_str());
    let variables = &arguments.strings.variables;
    quote! {
        #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#files);)*
        #(const _: &::core::primitive::str = ::core::env!(#variables);)*
    }
}

fn refuse_lacking(names: &[&str], arguments: &Arguments) -> Error {
    let message = format!(
        "the module upstream has no Rust type for `{}`, which this call needs; \
         add to the `only` of its call",
        names.join("`, `")
    );
    Error::new(upstream::span_of(&arguments.externs[0]), message)
}
