use std::io::Write;
use std::ops::Range;
use std::path::Path;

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
    pub malformed_records: [Option<String>; 3],
    /// The other records of the header.
    pub other_records: Vec<String>,
    /// The sections before the data, such as `ANCHOR` and `REFERENCE`.
    pub front_matter: Vec<FrontMatter>,
    pub sections: Vec<Section>,
    /// What follows the end of the file proper, such as a signature.
    pub back_matter: Vec<u8>,
}

#[derive(Debug, Clone)]
pub(super) struct FrontMatter {
    pub text: Vec<u8>,
    /// Each `#id` that an anchor has for its value, with its place in the text.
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
    pub fragments: Vec<String>,
}

impl File {
    /// A file for a model that was built in code, with [`Header::new`].
    pub fn new(schema: Schema, model: Model) -> Self {
        Self { header: Header::new(schema), model, problems: Vec::new(), layout: Layout::default() }
    }

    /// Writes the file. It buffers for itself.
    ///
    /// # Errors
    /// If `writer` fails, or the model holds NaN, an infinity, a reservation that was never
    /// filled, or two entities that a reader could not tell apart.
    pub fn write(&self, mut writer: impl Write) -> Result<(), Error> {
        write::write(&self.header, &self.model.population, &self.layout, &mut writer)
    }

    /// Writes the file to `path`. Whatever is there is replaced only once all has been written.
    ///
    /// # Errors
    /// As [`write`](Self::write).
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        write::replace(path.as_ref(), |file| self.write(file))
            .map_err(|error| error.at(path.as_ref()))
    }
}
