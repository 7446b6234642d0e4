//! Makes a large file out of a small one.

use std::fmt::Write;
use std::path::Path;

/// The file at `path` with its data repeated, each copy with ids of its own.
pub fn repeated(path: &Path, copies: usize) -> String {
    let text: String = String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned();
    let (start, end) =
        (text.find("DATA;").unwrap() + "DATA;".len(), text.rfind("ENDSEC;").unwrap());
    let pieces: Vec<(&str, Option<u64>)> = split_at_ids(&text[start..end]);
    let highest: u64 = pieces.iter().filter_map(|piece| piece.1).max().unwrap();
    let mut out: String = text[..start].to_owned();
    for copy in 0..copies as u64 {
        for (before, id) in &pieces {
            out.push_str(before);
            if let Some(id) = id {
                write!(out, "{}", id + copy * highest).unwrap();
            }
        }
    }
    out + &text[end..]
}

/// The text up to each id, with that id.
fn split_at_ids(data: &str) -> Vec<(&str, Option<u64>)> {
    let (mut pieces, mut start, mut is_quoted) = (Vec::new(), 0, false);
    for (at, byte) in data.bytes().enumerate() {
        is_quoted ^= byte == b'\'';
        if byte == b'#' && !is_quoted {
            let end: usize = at + 1 + data[at + 1..].bytes().take_while(u8::is_ascii_digit).count();
            pieces.push((&data[start..=at], data[at + 1..end].parse().ok()));
            start = end;
        }
    }
    pieces.push((&data[start..], None));
    pieces
}
