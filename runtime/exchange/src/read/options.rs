//! What a reader has been told, and the ways to start it.

use std::fmt;
use std::path::Path;

use express_schema_storage::schema::Schema;

use super::short_names::ShortNames;
use super::text::encoding::Encoding;
use super::text::source;
use crate::{Error, ErrorKind, File};

/// Text can triple when decoded, and the arena's offsets have 36 bits.
const MOST_BYTES: u64 = 16 << 30;

/// With less than this each, threads cost more than they save.
const BYTES_PER_THREAD: usize = 1 << 20;
const MOST_THREADS: usize = 8;

#[derive(Clone)]
pub struct Options {
    /// One for each unit.
    pub(crate) schemas: Vec<Schema>,
    pub threads: Option<usize>,
    pub(crate) size_limit: u64,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) short_names: ShortNames,
    pub keeps_text: bool,
    pub is_strict: bool,
    /// What is wrong with an option. It is told when a file is read.
    pub(crate) mistake: Option<String>,
}

impl Options {
    /// The names of all the schemas that it reads with.
    pub(crate) fn schema_names(&self) -> Vec<&'static str> {
        self.schemas.iter().flat_map(|schema| schema.unit.schema_names()).collect()
    }

    pub fn new(schemas: Vec<Schema>) -> Self {
        Self {
            schemas,
            threads: None,
            size_limit: MOST_BYTES,
            encoding: None,
            short_names: ShortNames::default(),
            keeps_text: false,
            is_strict: false,
            mistake: None,
        }
    }

    /// Adds `schema`, and those whose types it mentions.
    pub fn with(mut self, schema: Schema) -> Self {
        if !schema.enter(&mut self.schemas) {
            return self;
        }
        schema.unit.dependencies().map(|unit| unit.schema(0)).fold(self, Self::with)
    }

    pub fn limit_size(&mut self, bytes: u64) {
        self.size_limit = bytes.min(MOST_BYTES);
    }

    #[cfg(feature = "encodings")]
    pub fn set_encoding(&mut self, name: &str) {
        self.encoding = Encoding::named(name);
        if self.encoding.is_none() {
            self.mistake = Some(format!(
                "`{name}` is not an encoding that an exchange file can have; names are those of \
                 the WHATWG Encoding Standard, such as `gbk`, `shift_jis` or `windows-1251`"
            ));
        }
    }

    pub fn add_short_names(&mut self, table: &str) {
        if let Err(mistake) = self.short_names.add(table) {
            self.mistake = Some(mistake);
        }
    }

    pub fn read(&self, bytes: &[u8]) -> Result<File, Error> {
        self.check()?;
        self.admit(source::read(bytes.into(), self)?)
    }

    pub fn open(&self, path: &Path) -> Result<File, Error> {
        self.check()?;
        source::open(path, self).and_then(|file| self.admit(file)).map_err(|error| error.at(path))
    }

    fn check(&self) -> Result<(), Error> {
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

    pub(crate) fn threads_for(&self, bytes: usize) -> usize {
        let cores =
            || std::thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS);
        match bytes / BYTES_PER_THREAD {
            0 | 1 => 1,
            most => self.threads.unwrap_or_else(cores).clamp(1, most),
        }
    }
}

/// It is shown as the reader that has it. A derive's unit has no schema to name.
impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units: Vec<_> = self.schemas.iter().map(|schema| schema.unit).collect();
        f.debug_struct("Reader")
            .field("units", &units)
            .field("is_strict", &self.is_strict)
            .field("keeps_text", &self.keeps_text)
            .field("threads", &self.threads)
            .field("size_limit", &self.size_limit)
            .field("encoding", &self.encoding)
            .finish_non_exhaustive()
    }
}
