//! Reads the records of a section a stretch at a time, on as many threads as it is given.
//!
//! The section is cut into chunks. A thread guesses where the first record of a chunk starts, and
//! reads the chunk into a small harvest. The calling thread joins the harvests in order, and reads
//! again any whose guess was really inside a string or a comment. So the result is the same for any
//! number of threads.

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, sync_channel};
use std::sync::{Mutex, PoisonError};

use super::catalog::{Catalog, Lookup, Ranked};
use super::harvest::Harvest;
use super::records::{Halt, RecordReader};
use crate::places::Places;
use crate::read::scan::scanner::{CommentEnd, Scanner, starts_record};
use crate::read::text::input::{Input, STRETCH, Text, Window};

/// What is read past the end of a chunk, in the hope that its last record ends there.
const OVERLAP: usize = 16 << 10;
const CHUNK: usize = STRETCH - OVERLAP;

/// A `DATA` section whose records are to be read.
#[derive(Clone, Copy)]
pub struct Section<'a> {
    pub input: Input<'a>,
    pub start: usize,
    pub line_end: u8,
    pub lookup: &'a Lookup<'a>,
    pub schemas: &'a [Ranked],
}

/// All the records of a file so far.
pub struct Records<'a> {
    pub harvest: Harvest,
    pub places: Places,
    /// It outlives a section, so that the next does not search the same text again.
    source: Source<'a>,
}

/// Where one thread gets its text.
struct Source<'a> {
    window: Window<'a>,
    /// What has been learnt of the text that lies at `searched` in the file.
    comment_end: CommentEnd,
    searched: Range<usize>,
}

/// Where reading stopped, and why.
#[derive(Clone, Copy)]
struct Stop {
    at: usize,
    halt: Halt,
}

/// What a thread has made of a chunk.
struct Guess {
    start: usize,
    stop: Stop,
    harvest: Harvest,
}

/// The chunks of a section, which threads take in turn.
struct Chunks<'a> {
    section: Section<'a>,
    next: AtomicUsize,
    /// Harvests that have been emptied. Their memory is still in the cache.
    spare: Mutex<Vec<Harvest>>,
}

type Finished = (usize, Option<Guess>);

impl<'a> Records<'a> {
    pub fn new(input: Input<'a>) -> Self {
        Self { harvest: Harvest::default(), places: Places::default(), source: Source::new(input) }
    }

    /// Adds the records of `section`, and returns where it ends.
    pub fn read(&mut self, section: Section<'_>, threads: usize) -> io::Result<usize> {
        let mut catalog = Catalog::new(section.lookup, section.schemas);
        if threads == 1 {
            return Ok(self.read_on(section, &mut catalog, section.start..usize::MAX)?.at);
        }

        let chunks = Chunks { section, next: AtomicUsize::new(0), spare: Mutex::default() };
        std::thread::scope(|scope| {
            let (sender, receiver) = sync_channel::<Finished>(2 * threads);
            for _ in 1..threads {
                let sender = sender.clone();
                let chunks = &chunks;
                let help = move || {
                    let mut source = Source::new(section.input);
                    let mut catalog = Catalog::new(section.lookup, section.schemas);
                    while let Some(finished) = chunks.read_next(&mut source, &mut catalog)
                        && sender.send(finished).is_ok()
                    {}
                };
                // If a thread cannot be had, the others do its share.
                drop(std::thread::Builder::new().spawn_scoped(scope, help));
            }
            drop(sender);

            self.join(&chunks, &mut catalog, receiver)
        })
    }

    /// Joins the chunks in order, and reads some itself while it would otherwise wait.
    fn join(
        &mut self,
        chunks: &Chunks<'_>,
        catalog: &mut Catalog<'_>,
        receiver: Receiver<Finished>,
    ) -> io::Result<usize> {
        /// Past this many, it waits for the chunk that is late and spends no more memory.
        const MOST_EARLY: usize = 16;

        let mut early: BTreeMap<usize, Option<Guess>> = BTreeMap::new();
        let mut stop = Stop { at: chunks.section.start, halt: Halt::Limit };
        let mut index = 0;
        while stop.halt != Halt::SectionEnd {
            let guess = loop {
                if let Some(guess) = early.remove(&index) {
                    break guess;
                }

                let mut finished = receiver.try_recv().ok();
                if finished.is_none() && early.len() < MOST_EARLY {
                    finished = chunks.read_next(&mut self.source, catalog);
                }
                let Some((index, guess)) = finished.or_else(|| receiver.recv().ok()) else {
                    break None;
                };
                early.insert(index, guess);
            };

            if let Some(mut guess) = guess.filter(|guess| guess.start == stop.at) {
                self.harvest.absorb(&mut guess.harvest);
                self.harvest.move_starts(&mut self.places);
                chunks.spare.lock().unwrap_or_else(PoisonError::into_inner).push(guess.harvest);
                stop = guess.stop;
            }

            let limit = chunks.range(index).end;
            if stop.at < limit && stop.halt != Halt::SectionEnd {
                stop = self.read_on(chunks.section, catalog, stop.at..limit)?;
            }
            index += 1;
        }
        Ok(stop.at)
    }

    /// Reads the records that start in `range`, with as much text at hand as they need.
    fn read_on(
        &mut self,
        section: Section<'_>,
        catalog: &mut Catalog<'_>,
        range: Range<usize>,
    ) -> io::Result<Stop> {
        let mut at = range.start;
        let mut length = STRETCH;
        loop {
            let stretch = at..range.end.min(at + CHUNK);
            let stop = self.source.read(section, catalog, &mut self.harvest, stretch, length)?;
            self.harvest.move_starts(&mut self.places);
            if stop.halt == Halt::SectionEnd || stop.at >= range.end {
                return Ok(stop);
            }

            length = if stop.at == at { length.saturating_mul(2) } else { STRETCH };
            at = stop.at;
        }
    }
}

impl Chunks<'_> {
    fn range(&self, index: usize) -> Range<usize> {
        let start = self.section.start + index * CHUNK;
        start..start + CHUNK
    }

    /// Reads the next chunk that no thread has taken. `None` if there is none.
    fn read_next(&self, source: &mut Source<'_>, catalog: &mut Catalog<'_>) -> Option<Finished> {
        let index = self.next.fetch_add(1, Ordering::Relaxed);
        let range = self.range(index);
        (range.start < self.section.input.len())
            .then(|| (index, self.guess(range, source, catalog)))
    }

    /// `None` if no record seems to start in `range`, or it cannot be read. Whoever joins the
    /// chunks then reads it, and meets any error again.
    fn guess(
        &self,
        range: Range<usize>,
        source: &mut Source<'_>,
        catalog: &mut Catalog<'_>,
    ) -> Option<Guess> {
        // The `;` before the first record may lie in the chunk before.
        const BEHIND: usize = 64;

        let from = range.start.saturating_sub(BEHIND);
        let text = source.window.get(from, STRETCH).ok()?;
        let is_record = |&at: &usize| {
            starts_record(&text[at - from..]) && text[..at - from].trim_ascii_end().ends_with(b";")
        };
        let start = match range.start == self.section.start {
            true => range.start,
            false => (range.start..range.end.min(from + text.len())).find(is_record)?,
        };

        let spare = self.spare.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let mut harvest = spare.unwrap_or_default();
        let held = from + STRETCH - start;
        let stop = source.read(self.section, catalog, &mut harvest, start..range.end, held).ok()?;
        Some(Guess { start, stop, harvest })
    }
}

impl<'a> Source<'a> {
    fn new(input: Input<'a>) -> Self {
        Self { window: input.window(), comment_end: CommentEnd::UNKNOWN, searched: 0..0 }
    }

    /// Reads into `harvest` the records that start in `range`, with at least `length` bytes at hand.
    fn read(
        &mut self,
        section: Section<'_>,
        catalog: &mut Catalog<'_>,
        harvest: &mut Harvest,
        range: Range<usize>,
        length: usize,
    ) -> io::Result<Stop> {
        let text = whole_tokens(self.window.around(range.start, length)?, range.start);
        let extent = text.origin..text.origin + text.bytes.len();

        let mut scanner = Scanner::new(text.bytes, range.start - text.origin);
        scanner.line_end = section.line_end;
        if self.searched == extent {
            scanner.comment_end = self.comment_end;
        }

        let mut reader = RecordReader::new(text, scanner, catalog, harvest);
        let halt = reader.records(range.end - text.origin);
        let scanner = reader.finish();

        self.comment_end = scanner.comment_end;
        self.searched = extent;
        Ok(Stop { at: text.origin + scanner.at, halt })
    }
}

/// Cuts a partial text after its last `;` from `start` on, so that no word or number is cut short.
fn whole_tokens(text: Text<'_>, start: usize) -> Text<'_> {
    if !text.is_partial {
        return text;
    }

    let start = start - text.origin;
    let length = text.bytes[start..].iter().rposition(|&byte| byte == b';').map_or(0, |at| at + 1);
    Text { bytes: &text.bytes[..start + length], ..text }
}
