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
    /// A file and its length.
    Disk(&'a Mutex<File>, usize),
}

impl<'a> Input<'a> {
    pub fn len(self) -> usize {
        match self {
            Self::Memory(bytes) => bytes.len(),
            Self::Disk(_, length) => length,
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
        let all = self.input.len();
        let (start, end) = (start.min(all), all.min(start + length));
        let file = match self.input {
            Input::Memory(bytes) => return Ok(&bytes[start..end]),
            Input::Disk(file, _) => file,
        };
        if start < self.held.start || end > self.held.end {
            self.held = start..end.max(all.min(start + STRETCH));
            if self.buffer.len() < self.held.len() {
                self.buffer = vec![0; self.held.len()];
            }
            let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
            file.seek(SeekFrom::Start(start as u64))?;
            file.read_exact(&mut self.buffer[..self.held.len()])?;
        }
        Ok(&self.buffer[start - self.held.start..end - self.held.start])
    }
}
