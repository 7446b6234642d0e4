//! Files in gzip and ZIP. Reading tells them by their content, and saving by their names.

mod archive;
pub mod gzip;
mod listing;
mod names;
mod pack;
mod zip;

use std::io;

pub use archive::Archive;
pub use pack::pack;
pub use zip::Zip;

use crate::{Error, ErrorKind};

/// A decoder's errors come as the system's do, but are about the content.
fn blame(what: &str, error: Error) -> Error {
    let source = std::error::Error::source(&error).and_then(|it| it.downcast_ref::<io::Error>());
    let is_corrupt = source.is_some_and(|source| {
        source.raw_os_error().is_none() && source.kind() != io::ErrorKind::OutOfMemory
    });
    if is_corrupt { refuse(format!("the {what} is corrupt: {error}")) } else { error }
}

fn refuse(message: String) -> Error {
    Error::new(ErrorKind::NotPart21, message)
}
