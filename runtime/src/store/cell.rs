use crate::base::Logical;

/// One value. A real is its own bits; anything else hides in the bits of a negative NaN, as a
/// four-bit [`Tag`] over a 48-bit payload.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cell(u64);

/// What a [`Cell`] holds. From `BigInteger` on, the payload is a place in the arena.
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
    Verbatim,
    List,
    /// Two cells: the name, as a string, and the value.
    Typed,
}

const PAYLOAD_BITS: u32 = 48;
/// The top sixteen bits of negative infinity, the last that are a real's.
const REALS: u64 = 0xfff0;

impl Cell {
    pub const UNSET: Self = Self::new(Tag::Unset, 0);
    pub const DERIVED: Self = Self::new(Tag::Derived, 0);

    #[inline]
    pub const fn new(tag: Tag, payload: u64) -> Self {
        Self((REALS + tag as u64) << PAYLOAD_BITS | payload)
    }

    #[inline]
    pub fn real(value: f64) -> Self {
        Self(if value.is_nan() { 0x7ff8 << PAYLOAD_BITS } else { value.to_bits() })
    }

    #[inline]
    pub fn small_integer(value: i64) -> Option<Self> {
        let cell = Self::new(Tag::Integer, value as u64 & ((1 << PAYLOAD_BITS) - 1));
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
            11 => Tag::List,
            _ => Tag::Typed,
        }
    }

    /// Quicker than comparing with [`tag`](Self::tag), for any tag but `Real`.
    #[cfg(feature = "part21")]
    #[inline]
    pub fn is(self, tag: Tag) -> bool {
        self.0 >> PAYLOAD_BITS == REALS + tag as u64
    }

    #[inline]
    pub fn payload(self) -> u64 {
        self.0 & ((1 << PAYLOAD_BITS) - 1)
    }

    #[inline]
    pub fn as_real(self) -> f64 {
        f64::from_bits(self.0)
    }

    #[inline]
    pub fn as_integer(self) -> i64 {
        (self.0 << (64 - PAYLOAD_BITS)) as i64 >> (64 - PAYLOAD_BITS)
    }

    #[inline]
    pub fn as_logical(self) -> Logical {
        match self.payload() {
            0 => Logical::False,
            1 => Logical::Unknown,
            _ => Logical::True,
        }
    }

    /// The slot of a reference, or the offset of anything in the arena.
    #[inline]
    pub fn index(self) -> u32 {
        self.0 as u32
    }
}
