//! An exchange file in memory.

use std::collections::BTreeMap;
use std::io::Write;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::places::Places;
use super::{Error, Header, Problem, write};
use crate::{Model, Schema};

/// An exchange file in memory.
#[derive(Debug, Clone)]
pub struct File {
    /// Its header.
    pub header: Header,
    /// Every record of every `DATA` section.
    pub model: Model,
    /// What was wrong when it was read: first what concerns the whole file, then in file order.
    pub problems: Vec<Problem>,
    pub(super) layout: Layout,
}

/// The parts of a file that are neither header nor model, kept to be written back.
#[derive(Debug, Clone, Default)]
pub(super) struct Layout {
    /// The header as it was read, and the text of each required record that it does not hold in
    /// full. That text is written back unless the record's fields have been changed.
    pub read_header: Header,
    pub kept_records: [Option<Vec<u8>>; 3],
    /// The bytes of each string of the header whose encoding is a guess.
    pub header_spellings: BTreeMap<String, Vec<u8>>,
    /// The other records of the header.
    pub other_records: Vec<Vec<u8>>,
    /// The sections before the data, such as `ANCHOR` and `REFERENCE`.
    pub front_matter: Vec<FrontMatter>,
    pub sections: Vec<Section>,
    /// What follows the end of the file proper, such as a signature.
    pub back_matter: Vec<u8>,
    /// The ZIP archive that the file was in.
    #[cfg(feature = "compression")]
    pub archive: Option<Arc<super::compression::Archive>>,
    /// Where the record of each slot was.
    pub places: Places,
    /// That of the references to the instances which were read.
    pub stamp: Option<std::num::NonZeroU32>,

    /// The whole text, if the reader was told to keep it. The fields after this serve only that.
    pub kept_text: Option<Arc<write::KeptText>>,
    /// Where each required record of the header is.
    pub header_records: [Option<Range<usize>>; 3],
    /// Where the header's `ENDSEC` is, and `END-ISO-10303-21`, or where they should be.
    pub end_of_header: usize,
    pub end_of_sections: usize,
    /// By slot, the id that the text gives a record although an earlier one has it.
    pub taken_ids: BTreeMap<u32, u64>,
}

#[derive(Debug, Clone)]
pub(super) struct FrontMatter {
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
pub(super) struct Section {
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

impl File {
    /// A file for a model that was built in code, with [`Header::new`].
    pub fn new(schema: Schema, mut model: Model) -> Self {
        // The rules and the links of a call with `extern` hold even if none of its entities is used.
        if !schema.unit.is_plain() {
            model.population.register(schema.unit);
        }
        Self { header: Header::new(schema), model, problems: Vec::new(), layout: Layout::default() }
    }

    /// Writes the file. It buffers for itself. If the reader [kept its text](super::Reader::keep_text),
    /// only what has been changed differs from that.
    ///
    /// # Errors
    /// If `writer` fails, or the program has stored NaN or an infinity, or the model holds a
    /// reservation that was never filled or two entities that a reader could not tell apart.
    pub fn write(&self, mut writer: impl Write) -> Result<(), Error> {
        write::write(&self.header, &self.model.population, &self.layout, &mut writer)
    }

    /// Writes the file to `path`. Whatever is there is replaced only once all has been written. On
    /// Unix it keeps its owner, permissions, extended attributes and links.
    ///
    /// With the feature `compression`, a name that ends in `.stpZ` or `.gz` gives gzip, and one that
    /// ends in `.ifcZIP` or `.zip` gives ZIP. A ZIP gets the other entries, such as textures, of the
    /// archive that the file was read from. If there are none, it keeps those that it has.
    ///
    /// # Errors
    /// As [`write`](Self::write).
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        #[cfg(feature = "compression")]
        let fill = |out: &mut dyn Write| super::compression::pack(self, path, out);
        #[cfg(not(feature = "compression"))]
        let fill = |out: &mut dyn Write| self.write(out);

        write::replace(path, fill).map_err(|error| error.at(path))
    }
}
