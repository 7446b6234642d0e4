//! An exchange file in memory.

use std::io::Write;
use std::path::Path;

use express_schema_exchange::{Content, Layout};

use super::{Error, Header, Problem};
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
        self.content().write(&mut writer)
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
        self.content().save(path.as_ref())
    }

    fn content(&self) -> Content<'_> {
        Content { header: &self.header, population: &self.model.population, layout: &self.layout }
    }
}
