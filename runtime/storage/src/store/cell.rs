//! One value in eight bytes.

use express_schema_tables::Column;

use crate::Logical;

/// One value. A real is its own bits; anything else hides in the bits of a negative NaN, as a
/// four-bit [`Tag`] over a 48-bit payload.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cell(u64);

/// What a [`Cell`] holds. The order matters: see [`Tag::has_text`] and [`Tag::has_cells`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tag {
    Real,
    Unset,
    Derived,
    Logical,
    Integer,
    /// The payload is the slot of an instance.
    Ref,
    /// Decimal text, for the few that do not fit the payload.
    BigInteger,
    String,
    /// Text, in the form of ISO 10303-21.
    Binary,
    Enumeration,
    /// One value of a file that was not understood.
    Verbatim,
    /// As `Verbatim`, for all that is left of a record. The cells after it are [`Cell::LOST`].
    Rest,
    List,
    /// Two cells: the name, as a string, and the value.
    Typed,
    /// Two cells: a value, and the bytes that a file had for it, as a string with a character for
    /// each. It reads as the value and is written as the bytes.
    Spelled,
}

impl Tag {
    /// Whether the payload is a place in the arena's text.
    #[inline]
    pub fn has_text(self) -> bool {
        (Self::BigInteger..Self::List).contains(&self)
    }

    /// Whether the payload is a place among the arena's cells.
    #[inline]
    pub fn has_cells(self) -> bool {
        self >= Self::List
    }
}

const PAYLOAD_BITS: u32 = 48;
const PAYLOAD_MASK: u64 = (1 << PAYLOAD_BITS) - 1;
/// The top sixteen bits of negative infinity, the last that are a real's.
const REALS: u64 = 0xfff0;
/// The one NaN that is stored. It is positive, so it cannot be taken for a tag.
const NAN: u64 = 0x7ff8 << PAYLOAD_BITS;

impl Cell {
    pub const UNSET: Self = Self::new(Tag::Unset, 0);
    /// The place of a value that a record lacks, or that lies in text which could not be scanned.
    pub const LOST: Self = Self::new(Tag::Unset, 1);
    pub const DERIVED: Self = Self::new(Tag::Derived, 0);

    #[inline]
    pub const fn new(tag: Tag, payload: u64) -> Self {
        Self((REALS + tag as u64) << PAYLOAD_BITS | payload)
    }

    /// What `column` holds when it has been given no value.
    #[inline]
    pub fn empty_for(column: &Column) -> Self {
        if column.derived_by.is_some() { Self::DERIVED } else { Self::UNSET }
    }

    #[inline]
    pub fn real(value: f64) -> Self {
        Self(if value.is_nan() { NAN } else { value.to_bits() })
    }

    /// `None` if `value` needs more bits than the payload has.
    #[inline]
    pub fn small_integer(value: i64) -> Option<Self> {
        let cell = Self::new(Tag::Integer, value as u64 & PAYLOAD_MASK);
        (cell.as_integer() == value).then_some(cell)
    }

    #[inline]
    pub fn logical(value: Logical) -> Self {
        Self::new(Tag::Logical, value as u64)
    }

    #[inline]
    pub fn reference(slot: u32) -> Self {
        Self::new(Tag::Ref, slot.into())
    }

    #[inline]
    pub fn tag(self) -> Tag {
        match (self.0 >> PAYLOAD_BITS).saturating_sub(REALS) {
            0 => Tag::Real,
            1 => Tag::Unset,
            2 => Tag::Derived,
            3 => Tag::Logical,
            4 => Tag::Integer,
            5 => Tag::Ref,
            6 => Tag::BigInteger,
            7 => Tag::String,
            8 => Tag::Binary,
            9 => Tag::Enumeration,
            10 => Tag::Verbatim,
            11 => Tag::Rest,
            12 => Tag::List,
            13 => Tag::Typed,
            _ => Tag::Spelled,
        }
    }

    /// Quicker than comparing with [`tag`](Self::tag).
    #[inline]
    pub fn is(self, tag: Tag) -> bool {
        let top = self.0 >> PAYLOAD_BITS;
        if tag == Tag::Real { top <= REALS } else { top == REALS + tag as u64 }
    }

    #[inline]
    pub fn payload(self) -> u64 {
        self.0 & PAYLOAD_MASK
    }

    #[inline]
    pub fn as_real(self) -> f64 {
        f64::from_bits(self.0)
    }

    #[inline]
    pub fn as_integer(self) -> i64 {
        // Shifting up and back down spreads the sign over the tag.
        let tag_bits = 64 - PAYLOAD_BITS;
        (self.0 << tag_bits) as i64 >> tag_bits
    }

    #[inline]
    pub fn as_logical(self) -> Logical {
        match self.payload() {
            0 => Logical::False,
            1 => Logical::Unknown,
            _ => Logical::True,
        }
    }

    /// The same cell with `by` added to its payload, which must have room for that.
    #[inline]
    pub fn shifted(self, by: u64) -> Self {
        Self(self.0 + by)
    }

    /// The slot that a reference points at.
    #[inline]
    pub fn slot(self) -> u32 {
        self.0 as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_tag_comes_back_with_any_payload() {
        use Tag::*;
        let tags = [
            Unset,
            Derived,
            Logical,
            Integer,
            Ref,
            BigInteger,
            String,
            Binary,
            Enumeration,
            Verbatim,
            Rest,
            List,
            Typed,
            Spelled,
        ];
        for tag in tags {
            for payload in [0, 1, PAYLOAD_MASK] {
                let cell = Cell::new(tag, payload);
                assert_eq!((cell.tag(), cell.payload()), (tag, payload));
                assert!(cell.is(tag) && !cell.is(Real));
            }
        }
    }

    #[test]
    fn no_real_is_taken_for_a_tag() {
        for value in [0.0, -0.0, f64::MIN, 5e-324, f64::INFINITY, f64::NEG_INFINITY] {
            let cell = Cell::real(value);
            assert!(cell.is(Tag::Real) && cell.tag() == Tag::Real);
            assert_eq!(cell.as_real().to_bits(), value.to_bits());
        }

        let disguised = Cell::real(Cell::reference(7).as_real());
        assert!(disguised.tag() == Tag::Real && disguised.as_real().is_nan());
    }

    #[test]
    fn small_integers_have_48_bits() {
        for value in [0, -1, (1 << 47) - 1, -(1 << 47)] {
            assert_eq!(Cell::small_integer(value).map(Cell::as_integer), Some(value));
        }
        for value in [1 << 47, -(1 << 47) - 1, i64::MIN, i64::MAX] {
            assert_eq!(Cell::small_integer(value), None);
        }
    }
}
