//! Reads and writes ISO 10303-21 files. It is internal to `express-schema`, whose module `part21`
//! is its public face.

#[cfg(feature = "compression")]
mod compression;
mod error;
mod file;
mod format;
mod header;
mod places;
mod problem;
mod read;
mod unread;
mod write;

pub use error::{Error, ErrorKind};
pub use file::{File, Layout};
pub use header::Header;
pub use problem::{Problem, ProblemKind};
pub use read::{Options, quoted_number, read_header};
pub use write::Content;
