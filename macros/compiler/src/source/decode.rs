//! Turns bytes, as people save them, into text.

use crate::tables::encoding::{decode_narrow, decode_wide};

pub fn decode(bytes: &[u8]) -> String {
    if let Some(text) = decode_wide(bytes) {
        return normalize(&text);
    }
    // Checking UTF-8 is many times faster than mending it.
    match str::from_utf8(bytes) {
        Ok(text) => normalize(text),
        Err(_) => normalize(&decode_narrow(bytes)),
    }
}

/// Unifies line ends and drops the marks that editors put at either end of a file.
pub fn normalize(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    if !text.contains('\r') {
        return text.to_owned();
    }

    let mut lines = text.split('\r');
    let mut out = String::with_capacity(text.len());
    out.push_str(lines.next().unwrap_or_default());
    for line in lines {
        // A carriage return alone ends a line too.
        if !line.starts_with('\n') {
            out.push('\n');
        }
        out.push_str(line);
    }
    out
}

/// Says what `text` is, if it is plainly not EXPRESS.
pub fn other_format(text: &str) -> Option<&'static str> {
    let start = text.trim_start();
    let begins = |mark: &str| start.get(..mark.len()).is_some_and(|s| s.eq_ignore_ascii_case(mark));

    if start.is_empty() {
        Some("is empty")
    } else if begins("ISO-10303-21") {
        Some("is a STEP or IFC data file (ISO 10303-21), not an EXPRESS schema")
    } else if begins("PK\u{3}\u{4}") {
        Some("is a ZIP archive, not an EXPRESS schema")
    } else if begins("<?xml") || begins("<!DOCTYPE") || begins("<html") {
        Some("is an XML or HTML page, not an EXPRESS schema")
    } else if begins("%PDF") {
        Some("is a PDF document, not an EXPRESS schema")
    } else {
        None
    }
}
