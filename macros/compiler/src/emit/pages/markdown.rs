//! Makes a schema's text safe as rustdoc: it can form no link, tag, heading or doctest.

pub fn prose(text: &str) -> String {
    let mut out = String::with_capacity(text.len());

    // Indentation would start a code block.
    for line in text.lines().map(str::trim) {
        for character in line.chars() {
            if is_markup(character) {
                out.push('\\');
            }
            out.push(if character.is_control() { ' ' } else { character });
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

/// Those of `paragraphs` that are not empty, as one text.
pub fn join(paragraphs: &[impl AsRef<str>]) -> String {
    let mut out = String::new();
    for paragraph in paragraphs.iter().map(AsRef::as_ref).filter(|text| !text.is_empty()) {
        if !out.is_empty() {
            out.push_str("\n\n");
        }
        out.push_str(paragraph);
    }
    out
}

/// A list item that names `things`, or nothing if there are none.
pub fn bullet(label: &str, things: impl IntoIterator<Item = String>) -> String {
    let things: Vec<String> = things.into_iter().collect();
    if things.is_empty() {
        return String::new();
    }
    format!("- {label}: {}\n", things.join(", "))
}

fn is_markup(character: char) -> bool {
    character.is_ascii_punctuation() && !matches!(character, ',' | ';' | '\'' | '"' | '?' | '/')
}

fn longest_backtick_run(text: &str) -> usize {
    // Few texts have one, and this search is far faster than the split.
    if !text.contains('`') {
        return 0;
    }
    text.split(|character| character != '`').map(str::len).max().unwrap_or(0)
}
