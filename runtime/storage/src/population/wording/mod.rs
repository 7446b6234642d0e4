//! How a file worded a record, wherever the record's values alone would give other text.
//!
//! Nearly no record has a wording. What belongs to one value, at any depth, stays in that value's
//! cell and moves with it: text that was not understood, and the bytes of a guessed encoding.
//!
//! Invariants: only [`Population::apply`] changes a wording once it is stored; a record that lacks
//! a value has one; a value as written has the same references as the value.

mod revise;
mod version;

use std::sync::Arc;

pub(super) use revise::Revision;
pub use version::{Mending, Part, Version};

use super::Population;
use crate::schema::EntityKey;
use crate::store::Cell;

#[derive(Debug, Clone, Default)]
pub struct Wording {
    /// The text after the `=`, if its syntax is broken. It is written in place of the record
    /// until any value is changed.
    pub broken_text: Option<Cell>,
    /// Whether it is written in parts, though its known entities may have one leaf.
    pub is_complex: bool,
    /// For a record of another edition whose parts are not those of its shape: the supertypes
    /// without attributes that it has no part for.
    pub absent_parts: Option<Arc<[EntityKey]>>,
    pub extras: Vec<Extra>,
    /// In the order of their positions.
    pub mends: Vec<Mend>,
    /// What the record was before its first change, if the text of its file is kept.
    pub as_read: Option<Box<AsRead>>,
}

/// Values that no attribute takes.
#[derive(Debug, Clone, Copy)]
pub struct Extra {
    /// The part whose last attribute they follow. `None` for a part that is unknown or repeated.
    pub after: Option<EntityKey>,
    /// A list, with the part's keyword for its type name if there is no `after`.
    pub values: Cell,
}

/// What the reader did to make one value fit its attribute. It lasts until the value is replaced,
/// even if a change to a part of that has left it with nothing to say.
#[derive(Debug, Clone, Copy)]
pub struct Mend {
    pub position: usize,
    pub liberty: Option<Liberty>,
    /// The value as a file of another edition had it. There it may be right: IFC2X3 has plain
    /// values where IFC4 has selects. Without it, a valid file would be saved as an invalid one.
    pub written: Option<Cell>,
}

#[derive(Debug, Clone)]
pub struct AsRead {
    cells: Vec<Cell>,
    wording: Wording,
}

/// A way in which a file breaks its schema and still has one plain meaning. The value is stored as
/// what it means, and validation reports it until the program sets it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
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

impl Population {
    /// That of the record in `slot`, which says nothing if the record needs none.
    #[inline]
    pub fn wording(&self, slot: u32) -> &Wording {
        self.wordings.get(&slot).unwrap_or(&PLAIN)
    }

    /// Whether the values of the record in `slot` are all that there is to write.
    #[inline]
    pub fn is_plain(&self, slot: u32) -> bool {
        !self.wordings.contains_key(&slot)
    }

    /// The slots that are not plain, in order.
    pub fn worded_slots(&self) -> Vec<u32> {
        let mut slots: Vec<u32> = self.wordings.keys().copied().collect();
        slots.sort_unstable();
        slots
    }

    /// Whether no record has a wording.
    pub fn is_all_plain(&self) -> bool {
        self.wordings.is_empty()
    }
}

static PLAIN: Wording = Wording {
    broken_text: None,
    is_complex: false,
    absent_parts: None,
    extras: Vec::new(),
    mends: Vec::new(),
    as_read: None,
};

impl Wording {
    /// Whether the record is broken, or has a part that is not understood. Surplus values alone
    /// leave an instance sound.
    pub fn is_damaging(&self) -> bool {
        self.broken_text.is_some() || self.has_foreign_part()
    }

    /// Whether it has a part that is unknown or repeated.
    pub fn has_foreign_part(&self) -> bool {
        self.extras.iter().any(|extra| extra.after.is_none())
    }

    /// Whether a record with these `cells` can do without it.
    pub fn is_needless(&self, cells: &[Cell]) -> bool {
        !self.is_irregular(cells)
            && self.absent_parts.is_none()
            && self.mends.is_empty()
            && self.as_read.is_none()
    }

    /// Whether a record with these `cells` does not match its attributes value for value.
    pub fn is_irregular(&self, cells: &[Cell]) -> bool {
        self.broken_text.is_some() || !self.extras.is_empty() || cells.contains(&Cell::LOST)
    }

    pub fn mend(&self, position: usize) -> Option<&Mend> {
        self.mends.iter().find(|mend| mend.position == position)
    }

    /// The mend at `position`, which is added if there is none.
    pub fn mend_mut(&mut self, position: usize) -> &mut Mend {
        let index = self.mends.partition_point(|mend| mend.position < position);
        if self.mend(position).is_none() {
            // Most records have one, and a file may have millions of them.
            self.mends.reserve_exact(1);
            self.mends.insert(index, Mend { position, liberty: None, written: None });
        }
        &mut self.mends[index]
    }

    /// The liberties that the file took, each with its position.
    pub fn liberties(&self) -> impl Iterator<Item = (usize, Liberty)> {
        self.mends.iter().filter_map(|mend| Some((mend.position, mend.liberty?)))
    }

    /// Itself for a copy of its record, with each cell as `copy` gives it. A copy has no past.
    pub fn copied(&self, mut copy: impl FnMut(Cell) -> Cell) -> Self {
        let mut copied = Self { as_read: None, ..self.clone() };
        copied.move_cells(&mut copy);
        copied
    }

    /// Gives each of its cells the place that `moved` says.
    pub fn move_cells(&mut self, moved: &mut dyn FnMut(Cell) -> Cell) {
        let extras = self.extras.iter_mut().map(|extra| &mut extra.values);
        let written = self.mends.iter_mut().filter_map(|mend| mend.written.as_mut());
        for cell in self.broken_text.iter_mut().chain(extras).chain(written) {
            *cell = moved(*cell);
        }

        if let Some(as_read) = &mut self.as_read {
            as_read.cells.iter_mut().for_each(|cell| *cell = moved(*cell));
            as_read.wording.move_cells(moved);
        }
    }
}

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
