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
//! a [`Problem`], and the record is kept and written back. [`Model`] says what typed access does
//! near such a record.

mod error;
mod file;
mod header;
mod problem;
mod read;
mod write;

use std::path::Path;

pub use error::{Error, ErrorKind};
pub use file::File;
pub use header::Header;
pub use problem::{Problem, ProblemKind};
pub use read::Reader;

pub use crate::typed::Registrable;
use crate::{Model, Schema};

/// Reads a file from memory. [`Reader`] has more options.
///
/// # Errors
/// If `bytes` are not an ISO 10303-21 file, or are over 1 GiB.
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
    write::write(&Header::new(schema), &model.population, &file::Layout::default(), &mut writer)
}
