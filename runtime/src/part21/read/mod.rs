//! Reading has two passes. The first turns text into cells, knowing only how many values each
//! entity has; the second links ids to slots and checks each value against its attribute. Both
//! divide among threads.

mod batch;
mod catalog;
mod code_page;
mod findings;
mod front_matter;
mod header;
mod input;
mod link;
mod locate;
mod parameters;
mod records;
mod runs;
mod scanner;
mod sections;
mod string;
mod words;

use std::fmt;
use std::path::Path;
use std::sync::Mutex;

use express_schema_tables::encoding::decode_wide;

use self::input::{Input, STRETCH};
use super::{Error, ErrorKind, File};
use crate::Schema;
use crate::typed::Registrable;

/// Text can triple when decoded, and offsets have 32 bits.
const MOST_BYTES: usize = 1 << 30;
/// With less than this each, threads cost more than they save.
const BYTES_PER_THREAD: usize = 1 << 20;
const MOST_THREADS: usize = 8;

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
    /// One for each unit.
    schemas: Vec<Schema>,
    is_strict: bool,
    threads: Option<usize>,
}

impl Reader {
    /// A reader for files of `schema`.
    pub fn new(schema: Schema) -> Self {
        Self { schemas: vec![schema], is_strict: false, threads: None }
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

    /// The most threads to use. The default is one for each core, up to eight. The result does not
    /// depend on it.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Reads a file from memory.
    ///
    /// # Errors
    /// If `bytes` are not an ISO 10303-21 file or are over 1 GiB, or the reader is strict and they
    /// have a problem.
    pub fn read(&self, bytes: impl AsRef<[u8]>) -> Result<File, Error> {
        self.read_bytes(bytes.as_ref())
    }

    /// Reads the file at `path`. It takes less memory than [`read`](Self::read), since it seldom
    /// holds more than a part of the text.
    ///
    /// # Errors
    /// As [`read`](Self::read), and if the file cannot be read.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<File, Error> {
        self.read_path(path.as_ref()).map_err(|error| error.at(path.as_ref()))
    }

    fn with(mut self, schema: Schema) -> Self {
        if self.schemas.iter().any(|known| known.unit == schema.unit) {
            return self;
        }
        self.schemas.push(schema);
        schema.unit.dependencies().map(|unit| unit.schema(0)).fold(self, Self::with)
    }

    fn read_path(&self, path: &Path) -> Result<File, Error> {
        let size = check_size(std::fs::metadata(path)?.len())?;
        if size > STRETCH {
            let disk = Mutex::new(std::fs::File::open(path)?);
            let input = Input::Disk(&disk, size);
            if let Some(file) = sections::stream(input, &self.schemas, self.threads_for(size))? {
                return self.admit(file);
            }
        }
        self.read_bytes(&std::fs::read(path)?)
    }

    fn read_bytes(&self, bytes: &[u8]) -> Result<File, Error> {
        check_size(bytes.len() as u64)?;
        let converted = decode_wide(bytes);
        let input = converted.as_deref().map_or(bytes, str::as_bytes);
        let threads = self.threads_for(input.len());
        self.admit(sections::read(input, &self.schemas, threads, converted.is_some())?)
    }

    fn threads_for(&self, bytes: usize) -> usize {
        let cores =
            || std::thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS);
        match bytes / BYTES_PER_THREAD {
            0 | 1 => 1,
            most => self.threads.unwrap_or_else(cores).clamp(1, most),
        }
    }

    fn admit(&self, file: File) -> Result<File, Error> {
        if self.is_strict && !file.problems.is_empty() {
            Err(Error::refused(file.problems))
        } else {
            Ok(file)
        }
    }
}

/// A derive's unit has no schema to name.
impl fmt::Debug for Reader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units: Vec<_> = self.schemas.iter().map(|schema| schema.unit).collect();
        f.debug_struct("Reader")
            .field("units", &units)
            .field("is_strict", &self.is_strict)
            .field("threads", &self.threads)
            .finish()
    }
}

fn check_size(bytes: u64) -> Result<usize, Error> {
    if bytes <= MOST_BYTES as u64 {
        return Ok(bytes as usize);
    }
    Err(Error::new(
        ErrorKind::TooLarge,
        format!("the file is over the limit of {} GiB", MOST_BYTES >> 30),
    ))
}

/// Runs `work` on each of `jobs`: the first on this thread, and the others on one each.
fn in_parallel<J: Send, R: Send>(jobs: Vec<J>, work: impl Fn(J) -> R + Sync) -> Vec<R> {
    use std::sync::{Mutex, PoisonError};
    // A job stays here until a thread takes it, so that it is not lost if none can be started.
    let jobs: Vec<Mutex<Option<J>>> = jobs.into_iter().map(|job| Mutex::new(Some(job))).collect();
    let run = |job: &Mutex<Option<J>>| {
        job.lock().unwrap_or_else(PoisonError::into_inner).take().map(&work)
    };
    std::thread::scope(|scope| {
        let start = |(at, job)| {
            (at > 0).then(move || {
                std::thread::Builder::new().spawn_scoped(scope, move || run(job)).ok()
            })?
        };
        let threads: Vec<_> = jobs.iter().enumerate().map(start).collect();
        let finish =
            |(thread, job): (Option<std::thread::ScopedJoinHandle<'_, Option<R>>>, _)| match thread
            {
                Some(thread) => {
                    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                }
                None => run(job),
            };
        threads.into_iter().zip(&jobs).filter_map(finish).collect()
    })
}
