//! Reads and writes STEP and IFC files (ISO 10303-21).
//!
//! ```
//! use express_schema::{Model, express_schema, part21};
//!
//! express_schema!("Certification_mim.exp");
//! use certification_mim::*;
//!
//! let mut model = Model::new();
//! model.insert(CertificationType { description: "conformity".into() });
//! let mut bytes = Vec::new();
//! part21::File::new(SCHEMA, model).write(&mut bytes)?;
//!
//! let file = part21::read(SCHEMA, &bytes)?;
//! assert!(file.problems.is_empty());
//! assert_eq!(file.model.all::<CertificationType>().next().unwrap().description(), "conformity");
//! # Ok::<(), part21::Error>(())
//! ```
//!
//! Reading fails only if the input is not such a file at all. Anything else that is wrong becomes
//! a [`Problem`], and the record is kept and written back. A fault costs only
//! [the value that it is in](Model#faulty-values).

mod file;
mod reader;
#[cfg(feature = "rules")]
mod validation;

use std::path::Path;

use express_schema_exchange::{Content, Layout};
pub use express_schema_exchange::{Error, ErrorKind, Header, Problem, ProblemKind, read_header};
pub use file::File;
pub use reader::Reader;

pub use crate::typed::Registrable;
use crate::{Model, Schema};

/// Reads a file from memory. [`Reader`] has more options.
///
/// # Errors
/// If `bytes` are not an ISO 10303-21 file, plain or compressed, or are over 16 GiB of text.
pub fn read(schema: Schema, bytes: impl AsRef<[u8]>) -> Result<File, Error> {
    Reader::new(schema).read(bytes)
}

/// Reads the file at `path`.
///
/// # Errors
/// As [`read()`], and if the file cannot be read.
pub fn open(schema: Schema, path: impl AsRef<Path>) -> Result<File, Error> {
    Reader::new(schema).open(path)
}

/// Writes a model that is only borrowed, with the header of [`File::new`].
///
/// # Errors
/// As [`File::write`].
pub fn write(schema: Schema, model: &Model, mut writer: impl std::io::Write) -> Result<(), Error> {
    let header = &Header::new(schema);
    let layout = &Layout::new(schema);
    Content { header, population: &model.population, layout }.write(&mut writer)
}
