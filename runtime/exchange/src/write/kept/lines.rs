//! Adds and removes whole lines, so that a comparison by lines shows no other as changed.

use std::ops::Range;

use crate::read::is_line_break;
use crate::write::patch::Patch;

/// The line end that the text has last before `offset`, or else first after it.
pub fn line_end_near(text: &[u8], offset: usize) -> &'static [u8] {
    let before = text[..offset].iter().rposition(is_line_break);
    let after = || Some(offset + text[offset..].iter().position(is_line_break)?);
    let Some(at) = before.or_else(after) else { return b"\n" };

    if text[..=at].ends_with(b"\r\n") || text[at..].starts_with(b"\r\n") {
        b"\r\n"
    } else if text[at] == b'\r' {
        b"\r"
    } else {
        b"\n"
    }
}

/// Puts `lines` before what is at `offset`.
pub fn before(text: &[u8], offset: usize, lines: Vec<u8>) -> Patch {
    match start_of_line(text, offset) {
        Some(start) => Patch::insertion(start, lines),
        None => Patch::insertion(offset, [line_end_near(text, offset), &lines].concat()),
    }
}

/// Takes out `range`, with its lines if nothing else is on them.
pub fn without(text: &[u8], range: Range<usize>) -> Patch {
    let spaces = text[range.end..].iter().take_while(|&&byte| is_space(byte)).count();
    let line_end = match text[range.end + spaces..] {
        [b'\r', b'\n', ..] => Some(2),
        [b'\r' | b'\n', ..] => Some(1),
        _ => None,
    };

    let lines = start_of_line(text, range.start).zip(line_end);
    let range = lines.map_or(range.clone(), |(start, length)| start..range.end + spaces + length);
    Patch { range, text: Vec::new() }
}

/// Where the line of `offset` starts, if it has only space before that.
fn start_of_line(text: &[u8], offset: usize) -> Option<usize> {
    let last = text[..offset].iter().rposition(|&byte| !is_space(byte))?;
    is_line_break(&text[last]).then_some(last + 1)
}

fn is_space(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}
