//! Gives each finding its line and column.

use std::io;

use express_schema_tables::encoding::decode_narrow;

use super::findings::Finding;
use super::input::{Input, STRETCH, Window};
use super::scanner::Scanner;
use super::string::is_line_break;
use crate::part21::Problem;

/// How far a stretch of text moves a position.
#[derive(Clone, Copy)]
pub struct Stride {
    start: usize,
    end: usize,
    lines: usize,
    /// The characters after its last line end.
    columns: usize,
}

impl Stride {
    pub fn new(text: &[u8], start: usize, line_end: u8) -> Self {
        let last_line = text.rsplit(|&byte| byte == line_end).next().unwrap_or_default();
        Self {
            start,
            end: start + text.len(),
            lines: count(text, |byte| byte == line_end),
            columns: if last_line.is_ascii() {
                last_line.len()
            } else {
                decode_narrow(last_line).chars().count()
            },
        }
    }
}

/// The problems, in the order of the file. `strides`, by line feeds, save reading their text again.
pub fn locate(
    mut findings: Vec<Finding>,
    strides: &[Stride],
    input: Input<'_>,
) -> io::Result<Vec<Problem>> {
    if findings.is_empty() {
        return Ok(Vec::new());
    }
    let mut window = input.window();
    for same in findings.chunk_by_mut(|a, b| (a.offset, a.value) == (b.offset, b.value)) {
        let Some(value) = same[0].value else { continue };
        let record = window.get(same[0].offset, value.record_length)?;
        let further = offset_of_value(record, value.position).unwrap_or(0);
        same.iter_mut().for_each(|finding| finding.offset += further);
    }
    findings.sort_by_key(|finding| finding.offset);
    let mut cursor = Cursor::new(window, strides, input.len())?;
    let problem = |Finding { kind, offset, id, attribute, message, .. }| {
        cursor.advance(offset.min(input.len()))?;
        Ok(Problem { kind, line: cursor.line, column: cursor.column, id, attribute, message })
    };
    findings.into_iter().map(problem).collect()
}

/// The offset of the value at `position`, if `record` is a simple one.
fn offset_of_value(record: &[u8], position: usize) -> Option<usize> {
    let mut scanner = Scanner::new(record, 0);
    record.first().and_then(|_| scanner.record_id())?;
    scanner.peek();
    scanner.keyword().ok().filter(|_| scanner.eat(b'('))?;
    for _ in 0..position {
        scanner.value(0).ok().filter(|_| scanner.eat(b','))?;
    }
    scanner.peek();
    Some(scanner.at)
}

struct Cursor<'a> {
    window: Window<'a>,
    /// Those that start at the position or later.
    strides: &'a [Stride],
    line_end: u8,
    at: usize,
    line: usize,
    column: usize,
}

impl<'a> Cursor<'a> {
    fn new(mut window: Window<'a>, strides: &'a [Stride], length: usize) -> io::Result<Self> {
        let at = if window.get(0, 3)? == "\u{feff}".as_bytes() { 3 } else { 0 };
        // The first line end shows what kind the file has.
        let mut is_return_alone = false;
        for start in (0..length).step_by(STRETCH) {
            let text = window.get(start, STRETCH)?;
            if let Some(first) = text.iter().position(is_line_break) {
                let mut breaks =
                    window.get(start + first, 4)?.iter().take_while(|byte| is_line_break(byte));
                is_return_alone = breaks.all(|&byte| byte == b'\r');
                break;
            }
        }
        let (line_end, strides) = if is_return_alone { (b'\r', &[][..]) } else { (b'\n', strides) };
        Ok(Self { window, strides, line_end, at, line: 1, column: 1 })
    }

    fn advance(&mut self, offset: usize) -> io::Result<()> {
        while self.at < offset {
            let stride = match self.strides.first() {
                Some(&known) if known.start == self.at && known.end <= offset => known,
                next => {
                    let next = next.map(|next| next.start).filter(|&start| start > self.at);
                    let length = next.unwrap_or(offset).min(offset) - self.at;
                    // A stretch must not end inside a UTF-8 character.
                    let text = self.window.get(self.at, length.min(STRETCH + 3))?;
                    let rest = text.iter().skip(STRETCH).skip_while(|&byte| byte & 0xc0 == 0x80);
                    Stride::new(&text[..text.len() - rest.count()], self.at, self.line_end)
                }
            };
            self.line += stride.lines;
            self.column = stride.columns + if stride.lines == 0 { self.column } else { 1 };
            self.at = stride.end;
            self.strides = &self.strides[self.strides.partition_point(|s| s.start < stride.end)..];
        }
        Ok(())
    }
}

/// Sums of bytes vectorise well, so it counts in blocks too short to overflow one.
fn count(bytes: &[u8], is_wanted: impl Fn(u8) -> bool) -> usize {
    let in_block = |block: &[u8]| {
        block.iter().fold(0u8, |sum, &byte| sum.wrapping_add(is_wanted(byte).into()))
    };
    bytes.chunks(128).map(|block| usize::from(in_block(block))).sum()
}
