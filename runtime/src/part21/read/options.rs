//! What a [`Reader`](super::Reader) has been told.

use super::encoding::Encoding;
use super::short_names::ShortNames;
use crate::Schema;

/// Text can triple when decoded, and the arena's offsets have 36 bits.
pub const MOST_BYTES: u64 = 16 << 30;

/// With less than this each, threads cost more than they save.
const BYTES_PER_THREAD: usize = 1 << 20;
const MOST_THREADS: usize = 8;

#[derive(Clone)]
pub struct Options {
    /// One for each unit.
    pub schemas: Vec<Schema>,
    pub threads: Option<usize>,
    pub size_limit: u64,
    pub encoding: Option<Encoding>,
    pub short_names: ShortNames,
    pub keeps_text: bool,
}

impl Options {
    /// The names of all the schemas that it reads with.
    pub fn schema_names(&self) -> Vec<&'static str> {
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
        }
    }

    pub fn threads_for(&self, bytes: usize) -> usize {
        let cores =
            || std::thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS);
        match bytes / BYTES_PER_THREAD {
            0 | 1 => 1,
            most => self.threads.unwrap_or_else(cores).clamp(1, most),
        }
    }
}
