//! Shows the compiler's reports as rustc's errors and warnings, on the macro's arguments.

use express_schema_compiler::{Origin, Report, Severity};
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::Error;

use crate::arguments::{Arguments, Level};
use crate::upstream;

const WARNING_HELP: &str =
    "= help: `warnings = allow` silences this, and `warnings = deny` makes it an error";
const LINT_HELP: &str =
    "= help: `lints = allow` silences this, and `lints = deny` makes it an error";

pub fn show(report: &Report, arguments: &Arguments) -> TokenStream {
    let span = match report.origin {
        Origin::Input(index) => arguments.inputs[index].span,
        Origin::With(index) => arguments.with[index].span,
        Origin::Extern(index) => upstream::span_of(&arguments.externs[index]),
        Origin::Search(index) => arguments.search[index].span(),
    };

    match arguments.level(report.severity) {
        Level::Deny => Error::new(span, &report.text).into_compile_error(),
        Level::Allow => TokenStream::new(),
        Level::Warn if report.severity == Severity::Lint => lint(&report.text, span),
        Level::Warn => warning(&report.text, WARNING_HELP, span),
    }
}

/// A new release may bring a new lint, which must not stop a crate that denies rustc's warnings.
fn lint(text: &str, span: Span) -> TokenStream {
    let warning = warning(text, LINT_HELP, span);
    quote!(#[warn(warnings, deprecated)] #warning)
}

fn warning(text: &str, help: &str, span: Span) -> TokenStream {
    // The help lines up under the excerpt's gutter.
    let gutter = text.lines().nth(1).and_then(|line| line.find("-->")).unwrap_or(0);
    let note = format!("{text}\n{:gutter$} {help}", "");

    // Stable Rust has no other way for a macro to warn.
    quote_spanned! {span=>
        const _: () = {
            #[deprecated(note = #note)]
            const EXPRESS_WARNING: () = ();
            EXPRESS_WARNING
        };
    }
}
