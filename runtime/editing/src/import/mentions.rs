//! Finds the references in text that could not be scanned. Copied as it is, such text would point
//! at whatever has those ids in the other model.

use std::ops::Range;

use express_schema_storage::store::{Arena, Cell, View};

/// An id that broken text seems to refer to.
pub struct Mention {
    pub id: u64,
    pub digits: Range<usize>,
}

/// Each `#12` that stands where a value can begin. Where quotes do not pair up, nothing better can
/// tell a reference from the inside of a string.
pub fn in_text(text: &str) -> impl Iterator<Item = Mention> {
    text.match_indices('#').filter_map(|(at, _)| {
        let before = text[..at].trim_end();
        let follows_id = before.trim_end_matches(|it: char| it.is_ascii_digit()).ends_with('#');
        if !(before.is_empty() || before.ends_with(['(', ',']) || follows_id) {
            return None;
        }

        let start = at + 1;
        let digits = start..start + text[start..].bytes().take_while(u8::is_ascii_digit).count();
        Some(Mention { id: text[digits.clone()].parse().ok()?, digits })
    })
}

/// Calls `visit` with each id that the broken text in `cell` mentions.
pub fn for_each(arena: &Arena, cell: Cell, visit: &mut impl FnMut(u64)) {
    match arena.view(cell) {
        View::Verbatim(text) => in_text(text).for_each(|mention| visit(mention.id)),
        View::Typed(_, value) => for_each(arena, value, visit),
        View::List(members) => members.iter().for_each(|&it| for_each(arena, it, visit)),
        _ => {}
    }
}

/// `text` with the new id of each mention.
pub fn renumbered(text: &str, mut new_id: impl FnMut(u64) -> u64) -> String {
    let mut result = String::with_capacity(text.len());
    let mut copied = 0;
    for mention in in_text(text) {
        result += &text[copied..mention.digits.start];
        result += &new_id(mention.id).to_string();
        copied = mention.digits.end;
    }

    result + &text[copied..]
}
