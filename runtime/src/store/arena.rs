use std::ops::Range;

use super::{Cell, Tag};
use crate::base::Logical;

/// The cells and text that cells point at. A payload is a 32-bit offset under a 16-bit length; a
/// longer run has the length [`LONG`], and starts with its real length.
#[derive(Debug, Clone, Default)]
pub struct Arena {
    pub cells: Vec<Cell>,
    pub text: String,
}

const LONG: usize = 0xffff;
/// A long text starts with its length in this many hexadecimal digits.
const LENGTH_DIGITS: usize = 8;

/// A cell, unpacked.
#[derive(Debug, Clone, Copy)]
pub enum View<'a> {
    Unset,
    Derived,
    Integer(i64),
    Real(f64),
    Logical(Logical),
    String(&'a str),
    Binary(&'a str),
    Enumeration(&'a str),
    Verbatim(&'a str),
    Ref(u32),
    List(&'a [Cell]),
    Typed(&'a str, Cell),
}

#[inline]
fn run(tag: Tag, offset: usize, length: usize) -> Cell {
    Cell::new(tag, (length.min(LONG) as u64) << 32 | u64::from(offset as u32))
}

impl Arena {
    /// Whether offsets would still fit their 32 bits after `more` cells or bytes.
    pub fn has_room(&self, more: usize) -> bool {
        self.cells.len().max(self.text.len()).saturating_add(more) <= u32::MAX as usize
    }

    #[inline]
    pub fn push_text(&mut self, tag: Tag, text: &str) -> Cell {
        let offset = self.text.len();
        if text.len() >= LONG {
            self.text.push_str(&format!("{:0LENGTH_DIGITS$x}", text.len()));
        }
        self.text.push_str(text);
        run(tag, offset, text.len())
    }

    #[inline]
    pub fn push_integer(&mut self, value: i64) -> Cell {
        Cell::small_integer(value)
            .unwrap_or_else(|| self.push_text(Tag::BigInteger, &value.to_string()))
    }

    #[inline]
    pub fn push_list(&mut self, items: &[Cell]) -> Cell {
        let offset = self.cells.len();
        if items.len() >= LONG {
            self.cells.push(Cell::new(Tag::Integer, items.len() as u64));
        }
        self.cells.extend_from_slice(items);
        run(Tag::List, offset, items.len())
    }

    #[inline]
    pub fn push_typed(&mut self, name: &str, value: Cell) -> Cell {
        let name = self.push_text(Tag::String, name);
        self.push_pair(name, value)
    }

    /// A typed value whose name is in the arena already.
    #[inline]
    pub fn push_pair(&mut self, name: Cell, value: Cell) -> Cell {
        self.cells.extend([name, value]);
        run(Tag::Typed, self.cells.len() - 2, 2)
    }

    /// The text of a cell whose tag says that it has some.
    #[inline]
    pub fn text_of(&self, cell: Cell) -> &str {
        let (offset, length) = (cell.index() as usize, (cell.payload() >> 32) as usize);
        if length < LONG {
            return &self.text[offset..offset + length];
        }
        let (digits, text) = self.text[offset..].split_at(LENGTH_DIGITS);
        &text[..usize::from_str_radix(digits, 16).unwrap_or_default()]
    }

    /// Where the items of a list are, or the name and value of a typed cell.
    #[inline]
    pub fn range_of(&self, cell: Cell) -> Range<usize> {
        let (offset, length) = (cell.index() as usize, (cell.payload() >> 32) as usize);
        if length < LONG {
            offset..offset + length
        } else {
            offset + 1..offset + 1 + self.cells[offset].payload() as usize
        }
    }

    #[inline]
    pub fn view(&self, cell: Cell) -> View<'_> {
        match cell.tag() {
            Tag::Real => View::Real(cell.as_real()),
            Tag::Unset => View::Unset,
            Tag::Derived => View::Derived,
            Tag::Logical => View::Logical(cell.as_logical()),
            Tag::Integer => View::Integer(cell.as_integer()),
            Tag::Ref => View::Ref(cell.index()),
            Tag::BigInteger => View::Integer(self.text_of(cell).parse().unwrap_or_default()),
            Tag::String => View::String(self.text_of(cell)),
            Tag::Binary => View::Binary(self.text_of(cell)),
            Tag::Enumeration => View::Enumeration(self.text_of(cell)),
            Tag::Verbatim => View::Verbatim(self.text_of(cell)),
            Tag::List => View::List(&self.cells[self.range_of(cell)]),
            Tag::Typed => {
                let at = cell.index() as usize;
                View::Typed(self.text_of(self.cells[at]), self.cells[at + 1])
            }
        }
    }

    /// Calls `visit` with the slot of each reference in `cell`.
    pub fn for_each_ref(&self, cell: Cell, visit: &mut impl FnMut(u32)) {
        match cell.tag() {
            Tag::Ref => visit(cell.index()),
            Tag::List | Tag::Typed => {
                self.cells[self.range_of(cell)]
                    .iter()
                    .for_each(|&item| self.for_each_ref(item, visit));
            }
            _ => {}
        }
    }

    /// The bytes that it holds.
    pub fn size(&self) -> usize {
        self.cells.len() * size_of::<Cell>() + self.text.len()
    }

    /// The bytes that `cell` takes, with what it points at.
    pub fn size_of(&self, cell: Cell) -> usize {
        size_of::<Cell>()
            + match cell.tag() {
                Tag::List | Tag::Typed => {
                    self.cells[self.range_of(cell)].iter().map(|&item| self.size_of(item)).sum()
                }
                Tag::BigInteger | Tag::String | Tag::Binary | Tag::Enumeration | Tag::Verbatim => {
                    self.text_of(cell).len()
                }
                _ => 0,
            }
    }

    /// Copies `cell`, and what it points at, out of `other`.
    pub fn copy(&mut self, other: &Arena, cell: Cell) -> Cell {
        match other.view(cell) {
            View::List(items) => {
                let items: Vec<Cell> = items.iter().map(|&item| self.copy(other, item)).collect();
                self.push_list(&items)
            }
            View::Typed(name, value) => {
                let value = self.copy(other, value);
                self.push_typed(name, value)
            }
            _ if cell.tag() >= Tag::BigInteger => self.push_text(cell.tag(), other.text_of(cell)),
            _ => cell,
        }
    }
}
