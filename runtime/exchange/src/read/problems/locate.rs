//! Gives each finding its line and column.

use std::io;
use std::ops::Range;

use express_schema_tables::encoding::decode_narrow;

use super::findings::Finding;
use crate::places::Places;
use crate::read::scan::scanner::Scanner;
use crate::read::scan::string::is_line_break;
use crate::read::scan::words;
use crate::read::text::input::{Input, STRETCH, Window};
use crate::{Problem, ProblemKind};

/// The byte that ends the lines of a file that starts with `text`. The first line end shows it.
pub fn line_end(text: &[u8]) -> u8 {
    let rest = text.iter().skip_while(|byte| !is_line_break(byte));
    let breaks: Vec<u8> = rest.copied().take_while(is_line_break).take(4).collect();
    if breaks.is_empty() || breaks.contains(&b'\n') { b'\n' } else { b'\r' }
}

/// The problems: first those that explain many others, then the rest in the order of the file.
pub fn locate(
    mut findings: Vec<Finding>,
    places: &Places,
    input: Input<'_>,
    line_end: u8,
) -> io::Result<Vec<Problem>> {
    if findings.is_empty() {
        return Ok(Vec::new());
    }

    // A finding about one value moves from its record to that value. The record is scanned once.
    let mut window = input.window();
    for same in findings.chunk_by_mut(|a, b| (a.offset, a.value) == (b.offset, b.value)) {
        let Some(value) = same[0].value else { continue };
        let record = window.get(same[0].offset, value.record_length)?;
        if let Some(span) = span_of_value(record, value.position) {
            same.iter_mut().for_each(|finding| finding.offset += span.start);
        }
    }
    findings.sort_by_key(|finding| finding.offset);

    // A byte order mark takes no column.
    let at = if window.get(0, 3)? == "\u{feff}".as_bytes() { 3 } else { 0 };
    let mut cursor = Cursor { window, places, line_end, at, line: 1, column: 1 };
    let mut problems = Vec::new();
    for Finding { kind, offset, id, attribute, message, .. } in findings {
        cursor.advance(offset.min(input.len()))?;
        let Cursor { line, column, .. } = cursor;
        problems.push(Problem { kind, line, column, id, attribute, message });
    }

    problems.sort_by_key(|problem| !explains_others(problem.kind));
    Ok(problems)
}

fn explains_others(kind: ProblemKind) -> bool {
    matches!(kind, ProblemKind::Truncated | ProblemKind::SchemaMismatch | ProblemKind::ShortNames)
}

/// Where the value at `position` is, if `record` is a simple one.
pub fn span_of_value(record: &[u8], position: usize) -> Option<Range<usize>> {
    if record.is_empty() {
        return None;
    }

    let mut scanner = Scanner::new(record, 0);
    scanner.record_id()?;
    scanner.peek();
    scanner.keyword().ok()?;
    if !scanner.eat(b'(') {
        return None;
    }

    for _ in 0..position {
        scanner.value(0).ok()?;
        if !scanner.eat(b',') {
            return None;
        }
    }

    scanner.peek();
    let start = scanner.at;
    scanner.value(0).ok()?;
    Some(start..scanner.at)
}

struct Cursor<'a> {
    window: Window<'a>,
    places: &'a Places,
    line_end: u8,
    at: usize,
    line: usize,
    column: usize,
}

impl Cursor<'_> {
    fn advance(&mut self, offset: usize) -> io::Result<()> {
        if let Some(place) = self.places.on_an_earlier_line(offset)
            && place.offset > self.at
        {
            self.at = place.offset;
            self.line = place.line_ends + 1;
        }

        while self.at < offset {
            // A stretch must not end inside a UTF-8 character.
            let text = self.window.get(self.at, (offset - self.at).min(STRETCH + 3))?;
            let rest = text.iter().skip(STRETCH).skip_while(|&byte| byte & 0xc0 == 0x80);
            let text = &text[..text.len() - rest.count()];

            let line_ends = words::count(text, self.line_end);
            if line_ends > 0 {
                self.line += line_ends;
                self.column = 1;
            }
            let last_line = text.rsplit(|&byte| byte == self.line_end).next().unwrap_or_default();
            self.column += decode_narrow(last_line).chars().count();
            self.at += text.len();
        }
        Ok(())
    }
}
