//! Where the macro call stands, so that messages and editors can lead to it.

use std::path::{self, PathBuf};

use express_schema_compiler::Input;
use proc_macro::{Group, TokenStream, TokenTree};
use proc_macro2::Span;
use syn::LitStr;

/// The folder of the calling crate's `Cargo.toml`. It is absolute, since `include_bytes!` would
/// take a relative path from the calling file.
pub fn crate_root() -> PathBuf {
    let folder = std::env::var_os("CARGO_MANIFEST_DIR").filter(|folder| !folder.is_empty());
    let folder = PathBuf::from(folder.unwrap_or_else(|| ".".into()));
    path::absolute(&folder).unwrap_or(folder)
}

/// The folder from which rustc shows the file of `argument`. Cargo runs it in the root of the
/// workspace for a member, and gives it absolute paths for any other crate.
pub fn shown_from(argument: Span) -> PathBuf {
    let is_absolute = argument.unwrap().local_file().is_some_and(|file| file.is_absolute());
    let working_folder = std::env::current_dir().ok().filter(|_| !is_absolute);
    working_folder.unwrap_or_default()
}

/// The text of `literal`, with its place if its lines are those of the Rust file.
pub fn inline(literal: &LitStr) -> Input {
    let text = literal.value();
    let span = literal.span().unwrap();

    // A string that a macro has put together has the span of something else.
    let source = span.source_text().unwrap_or_default();
    let Some((prefix, quoted)) = source.split_once('"') else { return Input::Inline(text) };
    let is_raw = prefix.trim_end_matches('#') == "r";
    let is_as_written = source.replace("\r\n", "\n") == literal.token().to_string();

    let moves_lines =
        !is_raw && ["\\n", "\\r", "\\\n", "\\\r"].iter().any(|it| quoted.contains(it));
    if !is_as_written || moves_lines {
        return Input::Inline(text);
    }

    let column = span.column() + prefix.len() + 1;
    Input::Embedded { text, file: span.file(), line: span.line(), column }
}

/// Puts `tokens`, which were parsed from text, at the place of `argument`.
///
/// rustc has given them the span of the call, and to go through the million tokens of a large
/// schema would cost seconds. rust-analyzer has given them offsets into no file, and fails when it
/// is asked to go to one (rust-lang/rust-analyzer#22482).
pub fn locate(tokens: TokenStream, argument: Span) -> TokenStream {
    if has_span_of_call() {
        return tokens;
    }
    with_span(tokens, proc_macro::Span::call_site().located_at(argument.unwrap()))
}

/// Whether a token that is parsed from text gets the span of the call.
fn has_span_of_call() -> bool {
    let probe = "probe".parse::<TokenStream>().into_iter().flatten().next();

    // Stable Rust cannot compare spans, but their debug forms show all that is in them.
    let call = format!("{:?}", proc_macro::Span::call_site());
    probe.is_some_and(|probe| format!("{:?}", probe.span()) == call)
}

fn with_span(tokens: TokenStream, span: proc_macro::Span) -> TokenStream {
    let moved = |mut token: TokenTree| {
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), with_span(group.stream(), span)).into();
        }
        token.set_span(span);
        token
    };
    tokens.into_iter().map(moved).collect()
}
