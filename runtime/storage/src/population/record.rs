//! What a population holds for each slot, beside the cells.

use crate::store::OFFSET_BITS;

/// The id of an instance, its shape, and where its values are.
#[derive(Debug, Clone, Copy)]
pub struct Record {
    pub id: u64,
    /// The index of its shape, over the offset of its first cell. Sharing a word keeps a record to
    /// sixteen bytes.
    place: u64,
}

impl Record {
    /// How many shapes a record can tell apart.
    pub const MOST_SHAPES: usize = 1 << (64 - OFFSET_BITS);

    #[inline]
    pub fn new(id: u64, shape: u32, start: usize) -> Self {
        Self { id, place: u64::from(shape) << OFFSET_BITS | start as u64 }
    }

    /// The index of its shape.
    #[inline]
    pub fn shape(self) -> u32 {
        (self.place >> OFFSET_BITS) as u32
    }

    /// Where its values start among the cells.
    #[inline]
    pub fn start(self) -> usize {
        (self.place & ((1 << OFFSET_BITS) - 1)) as usize
    }
}

/// What has become of a slot. The first three are ordered by severity.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum State {
    /// Every value fits its attribute.
    Sound,
    /// It refers to an instance that is missing or of the wrong entity.
    Misdirected,
    /// Another value does not fit, or an entity is not known.
    Damaged,
    Reserved,
    /// Stands for an id that a file refers to and does not define.
    Missing,
    Removed,
    /// Stands in for the target of a required reference that cannot be had. It is in no model.
    Blank,
}

impl State {
    /// Whether the model counts it.
    #[inline]
    pub fn is_present(self) -> bool {
        self <= Self::Reserved
    }

    /// Whether it is present and has its values.
    #[inline]
    pub fn is_filled(self) -> bool {
        self <= Self::Damaged
    }
}
