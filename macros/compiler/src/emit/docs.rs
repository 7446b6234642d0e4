//! Makes a schema's text safe as rustdoc: it can form no link, tag, heading or doctest.

use crate::tables::Tables;
use crate::{Description, Documentation};

/// The page of a module: what its schema, and each that is added to it, says of itself.
pub fn module(tables: &Tables, documentation: &Documentation, module: usize) -> String {
    let schema = tables.modules[module].schema;
    let mut paragraphs = vec![
        format!("All that the EXPRESS schema `{}` declares or interfaces.", tables[schema]),
        prose(&documentation.schemas[schema.index()]),
        "Each entity is a struct to insert into a `Model`, and an `As…` trait with its getters. \
         Import the module with `*` to have the traits in scope."
            .to_owned(),
    ];
    for addition in &tables.additions {
        paragraphs.push(format!("# With `{}`", tables[addition.schema]));
        paragraphs.push(prose(&documentation.schemas[addition.schema.index()]));
    }

    paragraphs.retain(|paragraph| !paragraph.is_empty());
    paragraphs.join("\n\n")
}

/// The page of a declaration: its prose or else `summary`, then `more`, then its source.
pub fn declaration(description: &Description, summary: &str, more: &str) -> String {
    let summary = match prose(&description.prose) {
        none if none.is_empty() => summary.to_owned(),
        prose => prose,
    };
    format!("{summary}\n\n{more}{}", code_block(&description.declaration))
}

/// An attribute's prose, then its source, then `note`.
pub fn attribute(description: &Description, note: &str) -> String {
    let (prose, source) = (prose(&description.prose), code_span(&description.declaration));
    format!("{prose}\n\n{source}\n\n{note}").trim().to_owned()
}

fn prose(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    // Indentation would start a code block.
    for line in text.lines().map(str::trim) {
        for character in line.chars().map(visible) {
            if character.is_ascii_punctuation()
                && !matches!(character, ',' | ';' | '\'' | '"' | '?' | '/')
            {
                out.push('\\');
            }
            out.push(character);
        }
        out.push('\n');
    }
    out.trim_end().to_owned()
}

pub fn code_block(text: &str) -> String {
    let fence = "`".repeat(longest_backtick_run(text).max(2) + 1);
    format!("{fence}text\n{text}\n{fence}")
}

/// `text` must be one line.
pub fn code_span(text: &str) -> String {
    match longest_backtick_run(text) {
        0 => format!("`{text}`"),
        run => format!("{0} {text} {0}", "`".repeat(run + 1)),
    }
}

fn longest_backtick_run(text: &str) -> usize {
    if text.contains('`') { text.split(|c| c != '`').map(str::len).max().unwrap_or(0) } else { 0 }
}

fn visible(character: char) -> char {
    if character.is_control() { ' ' } else { character }
}
