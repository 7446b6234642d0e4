//! Reads and writes gzip.

use std::io::{self, Read, Write};

use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;

use super::blame;
use crate::{Content, Error};

pub fn write(file: Content<'_>, out: &mut dyn Write) -> Result<(), Error> {
    let mut encoder = GzEncoder::new(out, Compression::default());
    file.write(&mut encoder)?;
    encoder.finish()?;
    Ok(())
}

/// Gives what there is of gzip data that is cut short or has padding after it.
pub struct Decoder<R> {
    inner: MultiGzDecoder<R>,
    has_read: bool,
    pub is_cut_short: bool,
}

impl<R: Read> Decoder<R> {
    pub fn new(packed: R) -> Self {
        Self { inner: MultiGzDecoder::new(packed), has_read: false, is_cut_short: false }
    }

    /// Lets `take` read as much as it wants of the text.
    pub fn text<T>(
        &mut self,
        take: impl FnOnce(&mut dyn Read) -> Result<T, Error>,
    ) -> Result<T, Error> {
        take(self).map_err(|error| blame("gzip data", error))
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.inner.read(buffer) {
            Ok(length) => {
                self.has_read = true;
                Ok(length)
            }
            Err(error) if !self.has_read || error.raw_os_error().is_some() => Err(error),
            // There is no header while the next member's is being looked for.
            Err(_) if self.inner.header().is_none() => Ok(0),
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                self.is_cut_short = true;
                Ok(0)
            }
            Err(error) => Err(error),
        }
    }
}
