//! Lays out a hover as Markdown, in which the schema's text stays text.

use express_schema_compiler::editor::{Hover, Inherited, RustName};

/// A function may run to hundreds of lines, and would push the rest out of sight.
const MOST_LINES: usize = 40;

pub fn markdown(hover: &Hover) -> String {
    let mut parts = vec![code(&shortened(&hover.declaration))];
    parts.extend(hover.owner.iter().map(|owner| format!("An attribute of `{owner}`.")));

    parts.extend(hover.rust_name.iter().map(|name| match name {
        RustName::Item { module: Some(module), name } => format!("In Rust: `{module}::{name}`"),
        RustName::Item { module: None, name } => format!("In Rust: `{name}`"),
        RustName::Getter { owner, name } => format!("In Rust: `{owner}::{name}()`"),
    }));

    for Inherited { supertype, declarations } in &hover.inherited {
        parts.push(format!("From `{supertype}`:"));
        parts.push(code(&declarations.join("\n")));
    }

    if !hover.prose.is_empty() {
        parts.push(escaped(&hover.prose));
    }
    parts.join("\n\n")
}

fn shortened(text: &str) -> String {
    let mut lines: Vec<&str> = text.lines().collect();
    if lines.len() > MOST_LINES {
        lines.truncate(MOST_LINES);
        lines.push("...");
    }
    lines.join("\n")
}

fn code(text: &str) -> String {
    let mut fence = "```".to_owned();
    while text.contains(&fence) {
        fence.push('`');
    }
    format!("{fence}express\n{text}\n{fence}")
}

/// Some editors show the backslashes, so there are no more than are needed.
fn escaped(prose: &str) -> String {
    let mut markdown = String::new();
    for line in prose.lines() {
        let mut previous = None;
        for character in line.trim_start().chars() {
            let is_markup = match character {
                '\\' | '`' | '*' | '[' | ']' | '<' | '&' | '|' | '~' => true,
                '_' => !previous.is_some_and(char::is_alphanumeric),
                '#' | '>' | '-' | '+' | '=' => previous.is_none(),
                _ => false,
            };
            if is_markup {
                markdown.push('\\');
            }
            markdown.push(character);
            previous = Some(character);
        }
        markdown.push('\n');
    }
    markdown
}
