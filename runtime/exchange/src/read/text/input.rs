//! The bytes of a file, which may be on disk and in memory only a stretch at a time.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// Small enough to stay in the processor's cache.
pub const STRETCH: usize = 256 << 10;

#[derive(Clone, Copy)]
pub enum Input<'a> {
    Memory(&'a [u8]),
    Disk { file: &'a Mutex<File>, length: usize },
}

/// Some of a file.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub bytes: &'a [u8],
    /// Where it starts in the file.
    pub origin: usize,
    /// Whether the file goes on. The text may then stop inside a string or a comment, which would
    /// look like broken syntax.
    pub is_partial: bool,
}

impl<'a> Input<'a> {
    pub fn len(self) -> usize {
        match self {
            Self::Memory(bytes) => bytes.len(),
            Self::Disk { length, .. } => length,
        }
    }

    pub fn window(self) -> Window<'a> {
        Window { input: self, buffer: Vec::new(), held: 0..0 }
    }
}

/// Remembers the last stretch that was asked for.
pub struct Window<'a> {
    input: Input<'a>,
    buffer: Vec<u8>,
    held: Range<usize>,
}

impl Window<'_> {
    /// Up to `length` bytes from `start`; fewer only at the end of the input.
    pub fn get(&mut self, start: usize, length: usize) -> io::Result<&[u8]> {
        let start = start.min(self.input.len());
        let text = self.around(start, length)?;
        let rest = &text.bytes[start - text.origin..];
        Ok(&rest[..length.min(rest.len())])
    }

    /// All the text that is at hand, which includes what [`Self::get`] would give.
    pub fn around(&mut self, start: usize, length: usize) -> io::Result<Text<'_>> {
        let (file, all) = match self.input {
            Input::Memory(bytes) => return Ok(Text { bytes, origin: 0, is_partial: false }),
            Input::Disk { file, length } => (file, length),
        };

        let end = all.min(start.saturating_add(length));
        if start < self.held.start || end > self.held.end {
            let wanted = start..end.max(all.min(start + STRETCH));
            // Nothing is held if reading fails.
            self.held = 0..0;
            if self.buffer.len() < wanted.len() {
                self.buffer = vec![0; wanted.len()];
            }
            read_at(file, start as u64, &mut self.buffer[..wanted.len()])?;
            self.held = wanted;
        }

        let bytes = &self.buffer[..self.held.len()];
        Ok(Text { bytes, origin: self.held.start, is_partial: self.held.end < all })
    }
}

fn read_at(file: &Mutex<File>, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
    file.seek(SeekFrom::Start(offset))?;
    file.read_exact(buffer)
}
