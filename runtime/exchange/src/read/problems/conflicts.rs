//! Names the markers that version control leaves where a merge has failed.
//!
//! To the first pass they are broken text like any other. So only the text around its findings is
//! searched, and a sound file costs next to nothing.

use std::collections::BTreeMap;
use std::io;

use super::findings::Finding;
use crate::ProblemKind;
use crate::format::{MARKER_WIDTH, marker_width};
use crate::places::Places;
use crate::read::scan::string::{self, is_line_break};
use crate::read::text::input::Input;

/// Makes each marker in `input` one of the `findings`, in words that say what it is.
pub fn explain(findings: &mut Vec<Finding>, places: &Places, input: Input<'_>) -> io::Result<()> {
    let mut suspects: Vec<usize> =
        findings.iter().filter(|it| is_about_syntax(it)).map(|it| it.offset).collect();
    // A signature is not scanned, so a marker in it causes no finding.
    suspects.push(input.len());
    suspects.sort_unstable();

    let mut search = Search { markers: BTreeMap::new(), width: MARKER_WIDTH };
    let mut window = input.window();
    let mut searched = 0;
    for offset in suspects {
        if offset < searched || searched == input.len() {
            continue;
        }

        // No string or comment is open where a record starts.
        let (record, next_record) = places.around(offset);
        let start = record.unwrap_or(0);
        searched = next_record.unwrap_or(input.len());
        search.through(window.get(start, searched - start)?, start);
    }

    let mut markers = search.markers;
    for finding in findings.iter_mut().filter(|it| is_about_syntax(it)) {
        if let Some(sign) = markers.remove(&finding.offset) {
            finding.message = message(sign);
        }
    }
    for (offset, sign) in markers {
        findings.push(Finding::new(ProblemKind::Syntax, offset, None, message(sign)));
    }
    Ok(())
}

fn is_about_syntax(finding: &Finding) -> bool {
    matches!(finding.kind, ProblemKind::Syntax | ProblemKind::Header)
}

fn message(sign: u8) -> String {
    let marker = char::from(sign).to_string().repeat(MARKER_WIDTH);
    format!("`{marker}` is a merge conflict marker; resolve the conflict first")
}

struct Search {
    /// The sign of the marker at each offset in the file.
    markers: BTreeMap<usize, u8>,
    /// That of the last opening marker. A row of `=` of another width is only a decoration.
    width: usize,
}

impl Search {
    /// Finds the markers outside the strings and comments of `text`, which is at `origin`.
    fn through(&mut self, text: &[u8], origin: usize) {
        // What is found to be unclosed is not searched again.
        let mut strings_from = 0;
        let mut has_comments = true;

        let mut at = 0;
        while let Some(&byte) = text.get(at) {
            let rest = &text[at..];
            let starts_line = text[..at].last().is_some_and(is_line_break);

            if starts_line && self.is_marker(rest) {
                self.markers.insert(origin + at, byte);
                // Its label is free text, which may have an apostrophe.
                at += rest.iter().take_while(|byte| !is_line_break(byte)).count();
            } else if byte == b'\'' && at >= strings_from {
                match string::end(text, at + 1) {
                    Some(end) if is_string(&text[at..end], &text[end + 1..]) => at = end + 1,
                    end => strings_from = end.unwrap_or(text.len()),
                }
            } else if has_comments && rest.starts_with(b"/*") {
                match rest[2..].windows(2).position(|pair| pair == b"*/") {
                    Some(length) => at += length + 4,
                    None => has_comments = false,
                }
            } else {
                at += 1;
            }
        }
    }

    fn is_marker(&mut self, line: &[u8]) -> bool {
        let Some(width) = marker_width(line) else { return false };
        if line[0] == b'<' {
            self.width = width;
        }
        width == self.width || width == MARKER_WIDTH
    }
}

/// A stray apostrophe seems to open a string too. One that runs over lines is believed only if a
/// value can end after it.
fn is_string(quoted: &[u8], after: &[u8]) -> bool {
    !quoted.iter().any(is_line_break)
        || matches!(after.trim_ascii_start(), [b',' | b')', ..] | [b'/', b'*', ..])
}
