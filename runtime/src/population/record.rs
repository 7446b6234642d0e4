//! What a population holds for each slot, beside the cells.

use std::sync::Arc;

use express_schema_tables::EntityId;

use crate::store::{Cell, OFFSET_BITS};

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
    #[cfg(feature = "part21")]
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

/// What has become of a slot. The first three are ordered by gravity.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum State {
    /// Every value fits its attribute.
    Sound,
    /// It refers to an instance that is missing or of the wrong entity.
    Astray,
    /// Another value does not fit, or an entity is not known.
    Damaged,
    Reserved,
    /// Stands for an id that a file refers to and does not define.
    #[cfg_attr(not(feature = "part21"), allow(dead_code))]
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

/// What a file said in a record beyond the values of its attributes.
#[derive(Debug, Clone, Default)]
pub struct Leftover {
    /// The text after the `=`, if its syntax is broken. It is written in place of the record
    /// until any value is changed.
    pub original: Option<Cell>,
    /// Whether it is written in parts, though its known entities may have one leaf.
    #[cfg(feature = "part21")]
    pub is_complex: bool,
    pub extras: Vec<Extra>,
}

/// Values that no attribute takes.
#[derive(Debug, Clone, Copy)]
pub struct Extra {
    /// The part whose last attribute they follow. `None` for a part that is unknown or repeated.
    pub after: Option<EntityId>,
    /// A list, with the part's keyword for its type name if there is no `after`.
    pub values: Cell,
}

impl Leftover {
    /// Whether the record is broken, or has a part that is not understood. Surplus values alone
    /// leave an instance sound.
    pub fn is_damaging(&self) -> bool {
        self.original.is_some() || self.has_foreign_part()
    }

    /// Whether it has a part that is unknown or repeated.
    pub fn has_foreign_part(&self) -> bool {
        self.extras.iter().any(|extra| extra.after.is_none())
    }

    /// Its cells, for moving them to another arena.
    pub fn cells_mut(&mut self) -> impl Iterator<Item = &mut Cell> {
        let extras = self.extras.iter_mut().map(|extra| &mut extra.values);
        self.original.iter_mut().chain(extras)
    }
}

/// Says that a record is written in parts, and names the supertypes without attributes that it has
/// no part for. They are names since linking renumbers entities.
pub type AbsentParts = Arc<[&'static str]>;

/// A way in which a file breaks its schema and still has one plain meaning. The value is stored as
/// what it means, and validation reports it until the program sets it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(feature = "part21"), allow(dead_code))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum Liberty {
    SpeltLogical,
    StarForUnset,
    QuotedNumber,
    NeedlessType,
    BareValue,
    LoneValue,
    LeftOut,
}

#[cfg(any(feature = "part21", feature = "rules"))]
impl Liberty {
    pub fn describe(self) -> &'static str {
        match self {
            Self::SpeltLogical => "a logical is spelt out, as in `.TRUE.` for `.T.`",
            Self::StarForUnset => "`*` stands for `$` in an attribute that is not derived",
            Self::QuotedNumber => "a number is written as a string",
            Self::NeedlessType => "a value bears the name of a type where there is no select",
            Self::BareValue => "a value in a select lacks the name of the one type that takes it",
            Self::LoneValue => "one value stands for a list of it",
            Self::LeftOut => "a record leaves out optional values at its end",
        }
    }
}
