//! Notices numbers that were printed with a decimal comma.
//!
//! `(1,5,2,25)` could be split in several ways, so it is never read. It must not pass for four
//! coordinates either.

use express_schema_storage::schema::{Declared, Form};
use express_schema_storage::store::{Arena, Cell, Tag, View};
use express_schema_tables::Type;

pub const COMPLAINT: &str =
    "a number seems to have a decimal comma; export the file again in a locale that writes a point";

/// Whether no number in `text` has a point, and the digits of one run up to a comma.
pub fn is_used_in(text: &[u8]) -> bool {
    let mut has_comma = false;
    for outside_strings in text.split(|&byte| byte == b'\'').step_by(2) {
        for token in outside_strings.split_inclusive(|byte| b"(),".contains(byte)) {
            let token = token.trim_ascii_start();
            let unsigned = token.strip_prefix(b"-").unwrap_or(token);
            let digits = unsigned.iter().take_while(|byte| byte.is_ascii_digit()).count();
            match unsigned.get(digits) {
                Some(b'.') if digits > 0 => return false,
                Some(b',') if digits > 0 => has_comma = true,
                _ => {}
            }
        }
    }
    has_comma
}

/// Whether a value of this form can hold a real.
pub fn may_hold_real(form: &Form) -> bool {
    match form {
        Form::Real | Form::Number | Form::Select(_) => true,
        Form::Aggregate { element, .. } => may_hold_real(element),
        _ => false,
    }
}

/// Whether the value at `index` is an integer where a real is due, with a number after it.
pub fn is_split_real(form: &Form, values: &[Cell], index: usize) -> bool {
    // Nothing at all after the comma is kept as verbatim text.
    let is_fraction = |cell: &Cell| matches!(cell.tag(), Tag::Integer | Tag::Real | Tag::Verbatim);
    matches!(form, Form::Real | Form::Number)
        && values[index].is(Tag::Integer)
        && values.get(index + 1).is_some_and(is_fraction)
}

/// Whether that is so of any of `values`, which are as many as `forms` or more.
pub fn has_split_real(forms: &[Form], values: &[Cell]) -> bool {
    forms.iter().enumerate().any(|(index, form)| is_split_real(form, values, index))
}

/// Whether `cell` holds a list of reals with more members than is `declared`.
pub fn overfills(arena: &Arena, declared: Declared, cell: Cell) -> bool {
    let View::List(members) = arena.view(cell) else { return false };
    let collection = declared.collection();

    match collection.member.ty().map(|ty| ty.underlying().ty) {
        Some(Type::Real) => collection.most.is_some_and(|most| members.len() > most),
        _ => members.iter().any(|&member| overfills(arena, collection.member, member)),
    }
}
