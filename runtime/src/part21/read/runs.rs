//! Divides a section's records among threads, and takes them from memory or from disk.

use std::io;

use super::batch::Batch;
use super::catalog::Ranked;
use super::in_parallel;
use super::input::{Input, STRETCH};
use super::records::{Run, Text};
use super::scanner::starts_record;

/// A record that is longer than this ends the streaming.
const LONGEST_STRETCH: usize = 64 * STRETCH;

/// Adds the records from `start` in `text`, which reaches the end of the file, to `all`. Returns
/// where the section ends.
pub fn read(
    text: Text<'_>,
    start: usize,
    threads: usize,
    schemas: &[Ranked],
    all: &mut Batch,
) -> usize {
    let read_run = |(start, limit)| {
        let mut run = Run::new(schemas);
        (run.read(text, start, limit), run.into_batch())
    };
    let runs = divide(Input::Memory(text.bytes), start, threads);
    let mut at = start;
    for (&(start, limit), read) in runs.iter().zip(in_parallel(runs.clone(), read_run)) {
        let (end, batch) = if start == at { read } else { read_run((at, limit)) };
        all.append(batch);
        at = end;
    }
    at
}

/// As [`read`], a stretch at a time. It stops early at broken syntax, since where that ends may
/// depend on any of the text after it.
pub fn stream(
    input: Input<'_>,
    start: usize,
    threads: usize,
    schemas: &[Ranked],
    all: &mut Batch,
) -> io::Result<usize> {
    let runs = divide(input, start, threads);
    let streamed =
        in_parallel(runs.clone(), |(start, limit)| stream_run(input, start, limit, schemas));
    let mut at = start;
    for (&(start, _), read) in runs.iter().zip(streamed) {
        if start != at {
            break;
        }
        let (end, batch) = read?;
        all.append(batch);
        at = end;
    }
    Ok(at)
}

fn stream_run(
    input: Input<'_>,
    mut at: usize,
    limit: usize,
    schemas: &[Ranked],
) -> io::Result<(usize, Batch)> {
    let (mut run, mut window, mut length) = (Run::new(schemas), input.window(), STRETCH);
    while at < limit {
        let text = Text::partial(window.get(at, length)?, at);
        match run.read(text, 0, limit - at) {
            0 if length == LONGEST_STRETCH || at + length >= input.len() => break,
            0 => length *= 2,
            taken => (at, length) = (at + taken, STRETCH),
        }
    }
    Ok((at, run.into_batch()))
}

/// Cuts the input from `start` into at most `count` runs, each beginning where a record seems to.
/// If that is really inside a string or a comment, the run before it will not end there.
fn divide(input: Input<'_>, start: usize, count: usize) -> Vec<(usize, usize)> {
    let (share, mut window) = ((input.len() - start) / count, input.window());
    let mut first_record = |from: usize| {
        // Whoever reads this part will meet the error again.
        let text = window.get(from, STRETCH).ok()?;
        let follows_record = |at: usize| text[..at].trim_ascii_end().ends_with(b";");
        Some(from + (0..text.len()).find(|&at| starts_record(&text[at..]) && follows_record(at))?)
    };
    let cut = |run: usize| {
        let (from, to) = (start + run * share, start + (run + 1) * share);
        (from..to).step_by(STRETCH).find_map(&mut first_record).filter(|&at| at < to)
    };
    let cuts: Vec<usize> =
        std::iter::once(start).chain((1..count).filter_map(cut)).chain([input.len()]).collect();
    cuts.windows(2).map(|pair| (pair[0], pair[1])).collect()
}
