//! Writes a ZIP archive around a model.
//!
//! The other entries are copied as bytes, so any method of compression or encryption survives.
//! rawzip's writer cannot do that: it makes its own flags, dates and attributes.

use std::fmt;
use std::io::{self, BufWriter, Write};

use flate2::write::DeflateEncoder;
use flate2::{Compression, CrcWriter};

use super::listing::{self, Listing};
use crate::{Content, Error};

/// All of an archive but the text of its model.
pub struct Archive {
    /// The entries before the model's, and those after it.
    pub(super) before: Vec<u8>,
    pub(super) after: Vec<u8>,
    /// Where `after` was in the archive.
    pub(super) after_offset: u64,
    pub(super) listings: Vec<Listing>,
    /// The index of the model's listing.
    pub(super) model: usize,
    pub(super) comment: Vec<u8>,
}

impl Archive {
    /// An archive of only a model, under `name`.
    pub fn new(name: &str) -> Self {
        Self {
            before: Vec::new(),
            after: Vec::new(),
            after_offset: 0,
            listings: vec![Listing::new(name)],
            model: 0,
            comment: Vec::new(),
        }
    }

    pub fn has_other_entries(&self) -> bool {
        self.listings.len() > 1
    }

    /// Writes the archive, with `file` for its model.
    pub fn write(&self, file: Content<'_>, out: &mut dyn Write) -> Result<(), Error> {
        let mut out = Counting::new(BufWriter::new(out));
        out.write_all(&self.before)?;
        let model = self.write_model(file, &mut out)?;
        let after_offset = out.count;
        out.write_all(&self.after)?;

        let directory_start = out.count;
        for (index, old) in self.listings.iter().enumerate() {
            let record = match old.offset.checked_sub(self.after_offset) {
                _ if index == self.model => model.directory_record(model.offset),
                Some(distance) => old.directory_record(after_offset.saturating_add(distance)),
                None => old.directory_record(old.offset),
            };
            out.write_all(&record?)?;
        }

        let directory = directory_start..out.count;
        out.write_all(&listing::end_of_directory(directory, self.listings.len(), &self.comment))?;
        Ok(out.flush()?)
    }

    fn write_model(
        &self,
        file: Content<'_>,
        out: &mut Counting<impl Write>,
    ) -> Result<Listing, Error> {
        let mut listing = self.listings[self.model].for_new_text(&file.header.time_stamp);
        listing.offset = out.count;
        out.write_all(&listing.local_header())?;

        let start = out.count;
        let encoder = DeflateEncoder::new(&mut *out, Compression::default());
        let mut text = CrcWriter::new(encoder);
        file.write(&mut text)?;

        listing.checksum = text.crc().sum();
        listing.size = text.get_ref().total_in();
        text.into_inner().finish()?;
        listing.packed_size = out.count - start;

        out.write_all(&listing.data_descriptor())?;
        Ok(listing)
    }
}

/// It leaves out the bytes, of which there may be millions.
impl fmt::Debug for Archive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Archive").field("entries", &self.listings.len()).finish_non_exhaustive()
    }
}

/// A writer that knows its position, which a pipe cannot tell.
struct Counting<W> {
    inner: W,
    count: u64,
}

impl<W> Counting<W> {
    fn new(inner: W) -> Self {
        Self { inner, count: 0 }
    }
}

impl<W: Write> Write for Counting<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.inner.write(bytes)?;
        self.count += written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}
