//! The home of all that does not fit in a cell.

use std::ops::Range;

use super::open_list::OpenList;
use super::{Cell, Tag};
use crate::Logical;

/// The cells and text that cells point at. A payload is a 36-bit offset under a 12-bit length; a
/// longer run has the length [`LONG`], and starts with its real length.
#[derive(Debug, Clone, Default)]
pub struct Arena {
    pub cells: Vec<Cell>,
    pub text: String,
    pub(super) open_lists: Vec<OpenList>,
    /// How many cells those hold.
    pub(super) open_cells: usize,
    /// Whether any of its text is verbatim, which saves a search in nearly every model.
    pub may_have_verbatim: bool,
}

/// Enough for the cells or the text of the largest file that is read.
pub const OFFSET_BITS: u32 = 36;
const OFFSET_MASK: u64 = (1 << OFFSET_BITS) - 1;
pub(super) const LONG: usize = 0xfff;
/// A long text starts with its length in this many hexadecimal digits.
const LENGTH_DIGITS: usize = OFFSET_BITS as usize / 4;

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
pub(super) fn run(tag: Tag, offset: usize, length: usize) -> Cell {
    let length = length.min(LONG) as u64;
    Cell::new(tag, length << OFFSET_BITS | offset as u64 & OFFSET_MASK)
}

#[inline]
fn offset_of(cell: Cell) -> usize {
    (cell.payload() & OFFSET_MASK) as usize
}

#[inline]
fn length_of(cell: Cell) -> usize {
    (cell.payload() >> OFFSET_BITS) as usize
}

impl Arena {
    /// Whether offsets would still fit their bits after `more` cells or bytes.
    pub fn has_room(&self, more: usize) -> bool {
        let used = self.cells.len().max(self.text.len());
        used.saturating_add(more) as u64 <= OFFSET_MASK
    }

    #[inline]
    pub fn push_text(&mut self, tag: Tag, text: &str) -> Cell {
        if matches!(tag, Tag::Verbatim | Tag::Rest) {
            self.may_have_verbatim = true;
        }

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
        self.push_pair(Tag::Typed, name, value)
    }

    #[inline]
    pub fn push_pair(&mut self, tag: Tag, first: Cell, second: Cell) -> Cell {
        let offset = self.cells.len();
        self.cells.extend([first, second]);
        run(tag, offset, 2)
    }

    /// The text of a cell whose tag says that it has some.
    #[inline]
    pub fn text_of(&self, cell: Cell) -> &str {
        let offset = offset_of(cell);
        match length_of(cell) {
            LONG => self.long_text(offset),
            length => &self.text[offset..offset + length],
        }
    }

    #[cold]
    fn long_text(&self, offset: usize) -> &str {
        let (digits, text) = self.text[offset..].split_at(LENGTH_DIGITS);
        let length = usize::from_str_radix(digits, 16).expect("a long text starts with its length");
        &text[..length]
    }

    /// Where the cells are that `cell` points at. It must not be an open list.
    #[inline]
    pub fn range_of(&self, cell: Cell) -> Range<usize> {
        let offset = offset_of(cell);
        match length_of(cell) {
            LONG => offset + 1..offset + 1 + self.cells[offset].payload() as usize,
            length => offset..offset + length,
        }
    }

    /// The items of a list, or the two halves of a pair.
    #[inline]
    pub fn cells_of(&self, cell: Cell) -> &[Cell] {
        let offset = offset_of(cell);
        match length_of(cell) {
            LONG => self.long_list(cell),
            length => &self.cells[offset..offset + length],
        }
    }

    #[cold]
    fn long_list(&self, list: Cell) -> &[Cell] {
        match self.number_of_open_list(list) {
            Some(number) => self.open_lists[number].members(),
            None => &self.cells[self.range_of(list)],
        }
    }

    pub(super) fn number_of_open_list(&self, list: Cell) -> Option<usize> {
        let is_long = list.is(Tag::List) && length_of(list) == LONG;
        let head = is_long.then(|| self.cells[offset_of(list)])?;
        head.is(Tag::List).then_some(head.payload() as usize)
    }

    /// The name and the value of a typed cell.
    #[inline]
    pub fn halves_of(&self, typed: Cell) -> (&str, Cell) {
        (self.text_of(self.cells[offset_of(typed)]), self.cells[self.index_of_value(typed)])
    }

    /// Where the value of a typed cell is.
    pub fn index_of_value(&self, typed: Cell) -> usize {
        offset_of(typed) + 1
    }

    /// `cell` without the spelling that a file gave it.
    #[inline]
    pub fn meaning_of(&self, cell: Cell) -> Cell {
        if cell.is(Tag::Spelled) { self.cells[offset_of(cell)] } else { cell }
    }

    #[inline]
    pub fn view(&self, cell: Cell) -> View<'_> {
        let cell = self.meaning_of(cell);
        match cell.tag() {
            Tag::Real => View::Real(cell.as_real()),
            Tag::Unset => View::Unset,
            Tag::Derived => View::Derived,
            Tag::Logical => View::Logical(cell.as_logical()),
            Tag::Integer => View::Integer(cell.as_integer()),
            Tag::Ref => View::Ref(cell.slot()),
            Tag::BigInteger => View::Integer(self.big_integer(cell)),
            Tag::String => View::String(self.text_of(cell)),
            Tag::Binary => View::Binary(self.text_of(cell)),
            Tag::Enumeration => View::Enumeration(self.text_of(cell)),
            Tag::Verbatim | Tag::Rest => View::Verbatim(self.text_of(cell)),
            Tag::List => View::List(self.cells_of(cell)),
            Tag::Typed => {
                let (name, value) = self.halves_of(cell);
                View::Typed(name, value)
            }
            Tag::Spelled => unreachable!("a value has one spelling"),
        }
    }

    #[cold]
    fn big_integer(&self, cell: Cell) -> i64 {
        self.text_of(cell).parse().expect("a big integer is stored as its digits")
    }

    /// Calls `visit` with the slot of each reference in `cell`.
    #[inline]
    pub fn for_each_ref(&self, cell: Cell, visit: &mut impl FnMut(u32)) {
        if cell.is(Tag::Ref) {
            visit(cell.slot());
        } else if cell.is(Tag::List) || cell.is(Tag::Typed) {
            self.for_each_ref_inside(cell, visit);
        }
    }

    fn for_each_ref_inside(&self, cell: Cell, visit: &mut impl FnMut(u32)) {
        for &item in self.cells_of(cell) {
            self.for_each_ref(item, visit);
        }
    }

    /// Whether `cell` is or holds a reference to a slot that is wanted.
    pub fn has_ref(&self, cell: Cell, is_wanted: impl Fn(u32) -> bool) -> bool {
        let mut is_there = false;
        self.for_each_ref(cell, &mut |target| is_there |= is_wanted(target));
        is_there
    }

    /// Whether `cell` is or holds text that was not understood.
    pub fn has_verbatim(&self, cell: Cell) -> bool {
        match self.view(cell) {
            View::Verbatim(_) => true,
            View::List(members) => members.iter().any(|&member| self.has_verbatim(member)),
            View::Typed(_, value) => self.has_verbatim(value),
            _ => false,
        }
    }

    /// The slots that `cells` refer to, sorted and distinct.
    pub fn targets_of(&self, cells: impl Iterator<Item = Cell>) -> Vec<u32> {
        let mut targets = Vec::new();
        cells.for_each(|cell| self.for_each_ref(cell, &mut |target| targets.push(target)));
        targets.sort_unstable();
        targets.dedup();
        targets
    }

    /// The bytes that it holds.
    pub fn size(&self) -> usize {
        (self.cells.len() + self.open_cells) * size_of::<Cell>() + self.text.len()
    }

    /// The bytes that `cell` takes, with what it points at.
    pub fn size_of(&self, cell: Cell) -> usize {
        let pointed_at = match cell.tag() {
            tag if tag.has_cells() => self.cells_of(cell).iter().map(|&it| self.size_of(it)).sum(),
            tag if tag.has_text() => self.text_of(cell).len(),
            _ => 0,
        };
        size_of::<Cell>() + pointed_at
    }

    /// Copies `cell`, and what it points at, out of `other`.
    pub fn copy(&mut self, other: &Arena, cell: Cell) -> Cell {
        self.copy_renumbered(other, cell, &|slot| slot)
    }

    /// As [`Self::copy`], with each reference to the slot that `new_slot` gives.
    pub fn copy_renumbered(
        &mut self,
        other: &Arena,
        cell: Cell,
        new_slot: &impl Fn(u32) -> u32,
    ) -> Cell {
        let mut copy = |&cell: &Cell| self.copy_renumbered(other, cell, new_slot);
        match cell.tag() {
            Tag::Ref => Cell::reference(new_slot(cell.slot())),
            Tag::List => {
                let copies: Vec<Cell> = other.cells_of(cell).iter().map(copy).collect();
                self.push_list(&copies)
            }
            tag @ (Tag::Typed | Tag::Spelled) => {
                let halves = other.cells_of(cell);
                let [first, second] = [copy(&halves[0]), copy(&halves[1])];
                self.push_pair(tag, first, second)
            }
            tag if tag.has_text() => self.push_text(tag, other.text_of(cell)),
            _ => cell,
        }
    }
}

/// The bytes that a file had for a value, where writing the value would give others.
impl Arena {
    /// Keeps text that is not understood, to be written back byte for byte.
    #[cold]
    pub fn push_bytes(&mut self, tag: Tag, bytes: &[u8]) -> Cell {
        if let Ok(text) = str::from_utf8(bytes) {
            return self.push_text(tag, text);
        }

        let guessed = express_schema_tables::encoding::decode_narrow(bytes);
        let text = self.push_text(tag, &guessed);
        self.push_spelled(text, bytes)
    }

    pub fn push_spelled(&mut self, value: Cell, bytes: &[u8]) -> Cell {
        let characters: String = bytes.iter().copied().map(char::from).collect();
        let spelling = self.push_text(Tag::String, &characters);
        self.push_pair(Tag::Spelled, value, spelling)
    }

    /// Whether `cell` would be written as `twin`, of `other`, would be.
    pub fn is_same(&self, cell: Cell, other: &Self, twin: Cell) -> bool {
        match cell.tag() {
            tag if tag != twin.tag() => false,
            tag if tag.has_text() => self.text_of(cell) == other.text_of(twin),
            tag if tag.has_cells() => {
                let own = self.cells_of(cell);
                let twins = other.cells_of(twin);
                let is_same = |(&cell, &twin): (&Cell, &Cell)| self.is_same(cell, other, twin);
                own.len() == twins.len() && own.iter().zip(twins).all(is_same)
            }
            _ => cell == twin,
        }
    }

    pub fn spelling_of(&self, spelled: Cell) -> impl Iterator<Item = u8> {
        let spelling = self.cells_of(spelled)[1];
        self.text_of(spelling).chars().map(|character| character as u8)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_of_every_length_come_back() {
        let mut arena = Arena::default();
        for length in [0, 1, LONG - 1, LONG, LONG + 1, 100_000] {
            let text = "x".repeat(length);
            let cell = arena.push_text(Tag::String, &text);
            assert_eq!(arena.text_of(cell), text);

            let items: Vec<Cell> = (0..length as u32).map(Cell::reference).collect();
            let cell = arena.push_list(&items);
            assert_eq!(arena.cells_of(cell), items);
        }
    }

    #[test]
    #[cfg(target_pointer_width = "64")]
    fn an_offset_past_32_bits_is_kept_apart_from_the_length() {
        let cell = run(Tag::List, OFFSET_MASK as usize, LONG - 1);
        assert_eq!(cell.tag(), Tag::List);
        assert_eq!((offset_of(cell), length_of(cell)), (OFFSET_MASK as usize, LONG - 1));
    }

    #[test]
    fn a_copy_takes_all_that_it_points_at() {
        let mut from = Arena::default();
        let big = from.push_integer(i64::MIN);
        let list = from.push_list(&[big]);
        let typed = from.push_typed("COUNTS", list);

        let mut to =
            Arena { cells: vec![Cell::UNSET; 3], text: "taken".into(), ..Arena::default() };
        let copy = to.copy(&from, typed);
        let View::Typed("COUNTS", list) = to.view(copy) else { panic!("{:?}", to.view(copy)) };
        assert!(matches!(to.view(to.cells_of(list)[0]), View::Integer(i64::MIN)));
    }
}
