//! A file that has been read.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use express_schema_storage::population::Population;
use express_schema_storage::schema::Schema;

use crate::places::Places;
use crate::{Header, Problem, write};

/// What the reader makes of a file.
pub struct File {
    pub header: Header,
    pub population: Population,
    pub problems: Vec<Problem>,
    pub layout: Layout,
}

/// The parts of a file that are neither header nor model, kept to be written back.
#[derive(Debug, Clone, Default)]
pub struct Layout {
    /// The schema that a new file is made for, which its model may not have met.
    pub(crate) made_for: Option<Schema>,
    /// The header as it was read, and the text of each required record that it does not hold in
    /// full. That text is written back unless the record's fields have been changed.
    pub(crate) read_header: Header,
    pub(crate) kept_records: [Option<Vec<u8>>; 3],
    /// The bytes of each string of the header whose encoding is a guess.
    pub(crate) header_spellings: BTreeMap<String, Vec<u8>>,
    /// The other records of the header.
    pub(crate) other_records: Vec<Vec<u8>>,
    /// The sections before the data, such as `ANCHOR` and `REFERENCE`.
    pub(crate) front_matter: Vec<FrontMatter>,
    pub(crate) sections: Vec<Section>,
    /// What follows the end of the file proper, such as a signature.
    pub(crate) back_matter: Vec<u8>,
    /// The ZIP archive that the file was in.
    #[cfg(feature = "compression")]
    pub(crate) archive: Option<Arc<crate::compression::Archive>>,
    /// Where the record of each slot was.
    pub(crate) places: Places,
    /// That of the references to the instances which were read.
    pub(crate) stamp: Option<std::num::NonZeroU32>,

    /// The whole text, if the reader was told to keep it. The fields after this serve only that.
    pub(crate) kept_text: Option<Arc<write::KeptText>>,
    /// Where each required record of the header is.
    pub(crate) header_records: [Option<Range<usize>>; 3],
    /// Where the header's `ENDSEC` is, and `END-ISO-10303-21`, or where they should be.
    pub(crate) end_of_header: usize,
    pub(crate) end_of_sections: usize,
    /// By slot, the id that the text gives a record although an earlier one has it.
    pub(crate) taken_ids: BTreeMap<u32, u64>,
}

#[derive(Debug, Clone)]
pub(crate) struct FrontMatter {
    /// Where it is in the file.
    pub start: usize,
    /// Whether the file ends inside it, so that it must be closed before anything can follow.
    pub is_cut_short: bool,
    pub text: Vec<u8>,
    /// Each record's `#id` that an anchor has for its value, with its place in the text.
    pub references: Vec<(Range<usize>, u64)>,
}

/// A `DATA` section.
#[derive(Debug, Clone, Default)]
pub(crate) struct Section {
    /// Its name and schema in brackets, if it has them.
    pub parameters: String,
    /// Those whose keywords it was read with.
    pub schemas: Vec<Schema>,
    /// The ids of its records, in order. Left empty if it is the only section.
    pub ids: Vec<u64>,
    /// Text that is not a record.
    pub fragments: Vec<Vec<u8>>,
    /// The slots that its records were read into.
    pub records: Range<usize>,
    /// Where its `DATA` ends, if no parameters follow, and where its last record is followed by
    /// something else.
    pub bare_keyword_end: Option<usize>,
    pub end: usize,
}

impl Layout {
    /// That of a new file of `schema`.
    pub fn new(schema: Schema) -> Self {
        Self { made_for: Some(schema), ..Self::default() }
    }

    /// The line on which the record with `id` starts, if it is one that was read into `population`.
    pub fn line_of(&self, population: &Population, id: u64) -> Option<usize> {
        let slot = population.slot_with_id(id)?;

        // The program may have put another model in the place of the one that was read.
        if Some(population.reference(slot).stamp) != self.stamp {
            return None;
        }
        Some(self.places.get(slot as usize)?.line_ends + 1)
    }
}
