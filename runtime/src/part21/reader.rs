//! The public face of reading.

use std::fmt;
use std::path::Path;

use express_schema_exchange::{self as exchange, Options};

use super::{Error, File};
use crate::typed::Registrable;
use crate::{Model, Schema};

/// Reads files with options.
///
/// ```
/// use express_schema::{Entity, express_schema, part21::Reader};
///
/// express_schema!("Certification_mim.exp");
///
/// #[derive(Entity)]
/// struct Batch { number: String }
///
/// let reader = Reader::new(certification_mim::SCHEMA).register::<Batch>().strict(true);
/// assert!(reader.read("ISO-10303-21; HEADER;").is_err());
/// ```
#[derive(Clone)]
#[must_use]
pub struct Reader {
    options: Options,
}

impl Reader {
    /// A reader for files of `schema`.
    pub fn new(schema: Schema) -> Self {
        Self { options: Options::new(vec![schema]) }
    }

    /// Adds the schema of another macro call, for a file that has instances of both.
    pub fn schema(self, schema: Schema) -> Self {
        Self { options: self.options.with(schema) }
    }

    /// Adds an entity or an extension that the application derives, and the entities that it
    /// refers to.
    pub fn register<T: Registrable>(self) -> Self {
        self.schema(T::UNIT.schema(0))
    }

    /// Whether to refuse a file that has any problem. The default is not to.
    pub fn strict(mut self, is_strict: bool) -> Self {
        self.options.is_strict = is_strict;
        self
    }

    /// Whether to keep the file's text, so that all that is not changed is saved byte for byte:
    /// comments, spacing, line ends, encoding, the spelling of numbers and the order of records.
    /// It takes as much more memory as the text is long. The default is to write each record anew.
    ///
    /// ```
    /// use express_schema::{express_schema, part21::Reader};
    ///
    /// express_schema!(inline = "SCHEMA s; ENTITY wall; name : STRING; height : REAL; END_ENTITY; END_SCHEMA;");
    ///
    /// let text = "ISO-10303-21; DATA; #1= WALL('north', 2.50); /* checked */ ENDSEC; END-ISO-10303-21;";
    /// let mut file = Reader::new(s::SCHEMA).keep_text(true).read(text)?;
    /// let wall = file.model.by_id(1).unwrap().to_ref();
    /// file.model.set_attribute(wall, "name", "south")?;
    ///
    /// let mut saved = Vec::new();
    /// file.write(&mut saved)?;
    /// assert_eq!(saved, text.replace("north", "south").as_bytes());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn keep_text(mut self, keeps_text: bool) -> Self {
        self.options.keeps_text = keeps_text;
        self
    }

    /// The most threads to use. The default is one for each core, up to eight. The result does not
    /// depend on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.options.threads = Some(threads);
        self
    }

    /// The most bytes of text to read, counted after unpacking. The default, and the highest that
    /// it can be, is 16 GiB.
    pub fn size_limit(mut self, bytes: u64) -> Self {
        self.options.limit_size(bytes);
        self
    }

    /// The encoding of text that a file holds without escapes, such as `"gbk"`, `"shift_jis"`,
    /// `"cp1251"` or `"cp949"`. The default is to guess. If the name is not known, reading fails.
    #[cfg(feature = "encodings")]
    pub fn encoding(mut self, name: impl AsRef<str>) -> Self {
        self.options.set_encoding(name.as_ref());
        self
    }

    /// Adds short names for entities and types. Each line of `table` has a name and its short form
    /// with a comma or space between them, as in `CARTESIAN_POINT,CRTPNT`, or is a comment that
    /// starts with `#`. If one is neither, reading fails. Files are written with the full names.
    pub fn short_names(mut self, table: impl AsRef<str>) -> Self {
        self.options.add_short_names(table.as_ref());
        self
    }

    /// Reads a file from memory.
    ///
    /// # Errors
    /// If `bytes` are not an ISO 10303-21 file, plain or compressed, or are over the
    /// [limit](Self::size_limit); if an option is not valid; or if the reader is strict and they
    /// have a problem.
    pub fn read(&self, bytes: impl AsRef<[u8]>) -> Result<File, Error> {
        self.options.read(bytes.as_ref()).map(typed)
    }

    /// Reads the file at `path`. It takes less memory than [`read`](Self::read), since it seldom
    /// holds more than a part of the text.
    ///
    /// # Errors
    /// As [`read`](Self::read), and if the file cannot be read.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<File, Error> {
        self.options.open(path.as_ref()).map(typed)
    }
}

fn typed(file: exchange::File) -> File {
    let exchange::File { header, population, problems, layout } = file;
    File { header, model: Model { population }, problems, layout }
}

impl fmt::Debug for Reader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.options.fmt(f)
    }
}
