//! The public face of reading.

use std::fmt;
use std::path::Path;

use super::options::{MOST_BYTES, Options};
use super::source;
use crate::Schema;
use crate::part21::{Error, ErrorKind, File};
use crate::typed::Registrable;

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
    is_strict: bool,
    /// What is wrong with an option. It is told when a file is read.
    mistake: Option<String>,
}

impl Reader {
    /// A reader for files of `schema`.
    pub fn new(schema: Schema) -> Self {
        Self { options: Options::new(vec![schema]), is_strict: false, mistake: None }
    }

    /// Adds the schema of another macro call, for a file that has instances of both.
    pub fn schema(self, schema: Schema) -> Self {
        self.with(schema)
    }

    /// Adds an entity or an extension that the application derives, and the entities that it
    /// refers to.
    pub fn register<T: Registrable>(self) -> Self {
        self.with(T::UNIT.schema(0))
    }

    /// Whether to refuse a file that has any problem. The default is not to.
    pub fn strict(self, is_strict: bool) -> Self {
        Self { is_strict, ..self }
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
        self.options.size_limit = bytes.min(MOST_BYTES);
        self
    }

    /// The encoding of text that a file holds without escapes, such as `"gbk"`, `"shift_jis"`,
    /// `"cp1251"` or `"cp949"`. The default is to guess. If the name is not known, reading fails.
    #[cfg(feature = "encodings")]
    pub fn encoding(mut self, name: impl AsRef<str>) -> Self {
        let name = name.as_ref();
        self.options.encoding = super::encoding::Encoding::named(name);
        if self.options.encoding.is_none() {
            self.mistake = Some(format!(
                "`{name}` is not an encoding that an exchange file can have; names are those of \
                 the WHATWG Encoding Standard, such as `gbk`, `shift_jis` or `windows-1251`"
            ));
        }
        self
    }

    /// Adds short names for entities and types. Each line of `table` has a name and its short form
    /// with a comma or space between them, as in `CARTESIAN_POINT,CRTPNT`, or is a comment that
    /// starts with `#`. If one is neither, reading fails. Files are written with the full names.
    pub fn short_names(mut self, table: impl AsRef<str>) -> Self {
        if let Err(mistake) = self.options.short_names.add(table.as_ref()) {
            self.mistake = Some(mistake);
        }
        self
    }

    /// Reads a file from memory.
    ///
    /// # Errors
    /// If `bytes` are not an ISO 10303-21 file, plain or compressed, or are over the
    /// [limit](Self::size_limit); if an option is not valid; or if the reader is strict and they
    /// have a problem.
    pub fn read(&self, bytes: impl AsRef<[u8]>) -> Result<File, Error> {
        self.check_options()?;
        self.admit(source::read(bytes.as_ref().into(), &self.options)?)
    }

    /// Reads the file at `path`. It takes less memory than [`read`](Self::read), since it seldom
    /// holds more than a part of the text.
    ///
    /// # Errors
    /// As [`read`](Self::read), and if the file cannot be read.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<File, Error> {
        self.check_options()?;
        let file = source::open(path.as_ref(), &self.options);
        file.and_then(|file| self.admit(file)).map_err(|error| error.at(path.as_ref()))
    }

    fn with(mut self, schema: Schema) -> Self {
        if !schema.enter(&mut self.options.schemas) {
            return self;
        }
        schema.unit.dependencies().map(|unit| unit.schema(0)).fold(self, Self::with)
    }

    fn check_options(&self) -> Result<(), Error> {
        match &self.mistake {
            Some(mistake) => Err(Error::new(ErrorKind::InvalidOption, mistake)),
            None => Ok(()),
        }
    }

    fn admit(&self, file: File) -> Result<File, Error> {
        if self.is_strict && !file.problems.is_empty() {
            return Err(Error::refused(file.problems));
        }
        Ok(file)
    }
}

/// A derive's unit has no schema to name.
impl fmt::Debug for Reader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units: Vec<_> = self.options.schemas.iter().map(|schema| schema.unit).collect();
        f.debug_struct("Reader")
            .field("units", &units)
            .field("is_strict", &self.is_strict)
            .field("keeps_text", &self.options.keeps_text)
            .field("threads", &self.options.threads)
            .field("size_limit", &self.options.size_limit)
            .field("encoding", &self.options.encoding)
            .finish_non_exhaustive()
    }
}
