//! Shows the compiler's reports as rustc's errors and warnings, on the macro's arguments.

use express_schema_compiler::{Origin, Report, Severity};
use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;
use syn::Error;

use crate::arguments::{Arguments, Warnings};
use crate::upstream;

const HELP: &str =
    "= help: `warnings = allow` silences this, and `warnings = deny` makes it an error";

pub fn show(report: &Report, arguments: &Arguments) -> TokenStream {
    let span = match report.origin {
        Origin::Input(index) => arguments.inputs[index].span,
        Origin::With(index) => arguments.with[index].span,
        Origin::Extern(index) => upstream::span_of(&arguments.externs[index]),
        Origin::Search(index) => arguments.search[index].span(),
    };

    if report.severity == Severity::Error || arguments.warnings == Warnings::Deny {
        return Error::new(span, &report.text).into_compile_error();
    }
    if arguments.warnings == Warnings::Allow {
        return TokenStream::new();
    }
    warning(&report.text, span)
}

fn warning(text: &str, span: Span) -> TokenStream {
    // The help lines up under the excerpt's gutter.
    let gutter = text.lines().nth(1).and_then(|line| line.find("-->")).unwrap_or(0);
    let note = format!("{text}\n{:gutter$} {HELP}", "");

    // Stable Rust has no other way for a macro to warn.
    quote_spanned! {span=>
        const _: () = {
            #[deprecated(note = #note)]
            const EXPRESS_WARNING: () = ();
            EXPRESS_WARNING
        };
    }
}
