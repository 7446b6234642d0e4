//! Writes the values of a model.

use express_schema_storage::population::Population;
use express_schema_storage::schema::Renaming;
use express_schema_storage::store::{Cell, Tag, View};

use super::text;
use crate::unread;

/// NaN or an infinity that the program has stored.
pub struct NotFinite;

#[derive(Clone, Copy)]
pub struct Values<'a> {
    pub population: &'a Population,
    pub renamings: &'a [Renaming<'static>],
    /// Whether text that was not understood is [escaped](unread).
    pub escapes_unread: bool,
    /// Whether `*/` in a string would close a comment.
    pub has_open_comment: bool,
}

impl Values<'_> {
    #[inline]
    pub fn list(&self, cells: &[Cell], out: &mut Vec<u8>) -> Result<(), NotFinite> {
        out.push(b'(');
        for &cell in cells {
            self.value(cell, out)?;
            out.push(b',');
        }

        if !cells.is_empty() {
            out.pop();
        }
        out.push(b')');
        Ok(())
    }

    #[inline]
    pub fn value(&self, cell: Cell, out: &mut Vec<u8>) -> Result<(), NotFinite> {
        match cell.tag() {
            Tag::Ref => {
                out.push(b'#');
                text::unsigned(self.population.id(cell.slot()), out);
            }
            Tag::Real if cell.as_real().is_finite() => text::real(cell.as_real(), out),
            Tag::Unset => out.push(b'$'),
            _ => return self.other_value(cell, out),
        }
        Ok(())
    }

    fn other_value(&self, cell: Cell, out: &mut Vec<u8>) -> Result<(), NotFinite> {
        let arena = self.population.arena();
        match arena.view(cell) {
            View::Verbatim(_) if self.escapes_unread => {
                let mut text = Vec::new();
                Self { escapes_unread: false, ..*self }.other_value(cell, &mut text)?;
                unread::escape(&text, out);
            }
            _ if cell.is(Tag::Spelled) => out.extend(arena.spelling_of(cell)),
            View::Real(_) => return Err(NotFinite),
            View::Ref(_) | View::Unset => unreachable!("the commonest values are written inline"),
            View::Derived => out.push(b'*'),
            View::Integer(value) => text::integer(value, out),
            View::Logical(value) => text::between(b'.', value.letter(), out),
            View::Enumeration(item) => text::between(b'.', item, out),
            View::Binary(digits) => text::between(b'"', digits, out),
            View::Verbatim(text) => out.extend_from_slice(text.as_bytes()),
            View::String(value) if self.has_open_comment => text::string_in_comment(value, out),
            View::String(value) => text::string(value, out),
            View::List(items) => return self.list(items, out),
            View::Typed(name, value) => {
                out.extend_from_slice(self.type_name(name).as_bytes());
                return self.list(&[value], out);
            }
        }
        Ok(())
    }

    /// What the file's schema calls the type that a model stores as `name`.
    pub fn type_name<'n>(&self, name: &'n str) -> &'n str {
        let renaming = self.renamings.iter().find(|renaming| renaming.stored == name);
        renaming.map_or(name, |it| it.written)
    }
}
