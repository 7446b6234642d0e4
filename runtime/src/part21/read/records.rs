//! The first pass: reads a run of records.

use express_schema_tables::encoding::decode_narrow;

use super::batch::{Batch, NO_SHAPE};
use super::catalog::{Catalog, Ranked};
use super::findings::Deviation;
use super::scanner::{Expected, Scanner, normal, starts_record};
use super::{string, words};
use crate::part21::ProblemKind;
use crate::population::Record;
use crate::store::Cell;

/// Reads records from `start` until the section ends, or one would begin at or after `limit`.
pub fn read(input: &[u8], start: usize, limit: usize, units: &[Ranked]) -> Batch {
    let mut reader = RecordReader {
        scanner: Scanner::new(input, start),
        catalog: Catalog::new(units),
        batch: Batch::default(),
        parts: Vec::new(),
        keywords: Vec::new(),
    };
    loop {
        let first = reader.scanner.peek();
        let start = reader.scanner.at;
        match first {
            _ if start >= limit => break,
            b'#' => reader.record(start),
            b';' => {
                reader.batch.findings.tolerate(Deviation::ExtraSemicolon, start, None);
                reader.scanner.at += 1;
            }
            _ if ends_section(&mut reader.scanner) => break,
            _ => reader.fragment(start),
        }
    }
    let RecordReader { scanner, catalog, batch, .. } = reader;
    let shapes = catalog.plans.into_iter().map(|plan| plan.shape).collect();
    Batch { arena: scanner.arena, big_ids: scanner.big_ids, end: scanner.at, shapes, ..batch }
}

fn ends_section(scanner: &mut Scanner<'_>) -> bool {
    let start = scanner.at;
    let is_end = ["ENDSEC", "END-ISO-10303-21", "DATA"].iter().any(|word| scanner.eat_word(word));
    scanner.at = start;
    is_end
}

/// Says what was expected at the scanner's position, and what is there.
pub fn complaint(scanner: &Scanner<'_>, expected: &str) -> String {
    let rest = &scanner.input[scanner.at.min(scanner.input.len())..];
    let line = rest[..rest.len().min(24)]
        .split(|byte| matches!(byte, b'\r' | b'\n'))
        .next()
        .unwrap_or_default();
    match rest {
        [] => format!("expected {expected}, found the end of the file"),
        [b'/', b'*', ..] => "this comment is never closed".to_owned(),
        _ => format!(
            "expected {expected}, found `{}`",
            decode_narrow(line).replace(char::is_control, " ")
        ),
    }
}

struct RecordReader<'a> {
    scanner: Scanner<'a>,
    catalog: Catalog<'a>,
    batch: Batch,
    /// The keyword of each part of the current record, and where its values end on the stack.
    parts: Vec<(&'a [u8], usize)>,
    keywords: Vec<u8>,
}

impl<'a> RecordReader<'a> {
    #[inline]
    fn record(&mut self, start: usize) {
        self.scanner.at += 1;
        let Some(id) = self.scanner.unsigned().filter(|_| self.scanner.eat(b'=')) else {
            return self.fragment(start);
        };
        let (body, cells) = (self.scanner.at, self.scanner.arena.cells.len());
        if self.plain_record(id, start) {
            return;
        }
        self.scanner.at = body;
        self.scanner.arena.cells.truncate(cells);
        let plan = match parts(&mut self.scanner, &mut self.parts) {
            Ok(is_complex) => self.plan(is_complex),
            Err(expected) => {
                self.scanner.arena.cells.truncate(cells);
                return self.recover(id, start, body, expected);
            }
        };
        let mut parts = std::mem::take(&mut self.parts);
        self.finish(id, start, plan, &parts);
        parts.clear();
        self.parts = parts;
    }

    /// Takes the rest of a record if it is of an entity met lately and has nothing to report.
    #[inline(always)]
    fn plain_record(&mut self, id: u64, start: usize) -> bool {
        let scanner = &mut self.scanner;
        scanner.peek();
        let keyword =
            &scanner.input[scanner.at..words::next_punctuation(scanner.input, scanner.at)];
        let Some((plan, count)) = self.catalog.recall(keyword) else { return false };
        scanner.at += keyword.len();
        scanner.stack.clear();
        if scanner.values(0).is_err()
            || !scanner.eat(b';')
            || scanner.stack.len() != count
            || !scanner.deviations.is_empty()
            || id == 0
        {
            return false;
        }
        self.batch.records.push(Record {
            id,
            start: scanner.arena.cells.len() as u32,
            shape: plan,
        });
        self.batch.offsets.push(start as u32);
        scanner.arena.cells.extend_from_slice(&scanner.stack);
        true
    }

    fn plan(&mut self, is_complex: bool) -> u32 {
        if !is_complex {
            return self.catalog.simple(self.parts[0].0);
        }
        join(&self.parts, &mut self.keywords);
        self.catalog.find(&self.keywords, true)
    }

    /// Moves the values on the stack into an instance.
    fn finish(&mut self, id: u64, start: usize, index: u32, parts: &[(&[u8], usize)]) {
        let (plan, scanner) = (&mut self.catalog.plans[index as usize], &mut self.scanner);
        let (first, width) = (scanner.arena.cells.len(), plan.shape.slots.len());
        self.batch.records.push(Record { id, start: first as u32, shape: index });
        self.batch.offsets.push(start as u32);
        if let Some(message) = plan.ambiguity.take() {
            self.batch.findings.report(ProblemKind::AmbiguousEntity, start, Some(id), message);
        }
        plan.deviations.iter().for_each(|&deviation| scanner.deviate(deviation, start));
        if id == 0 {
            scanner.deviate(Deviation::ZeroId, start);
        }
        for (deviation, offset) in scanner.deviations.drain(..) {
            self.batch.findings.tolerate(deviation, offset, Some(id));
        }
        scanner.arena.cells.resize(first + width, Cell::UNSET);
        let starts = std::iter::once(0).chain(parts.iter().map(|part| part.1));
        let written =
            parts.iter().zip(starts).map(|(&(keyword, end), start)| (keyword, start..end));
        let miscounted = written
            .clone()
            .zip(&plan.parts)
            .find(|((_, values), (_, count))| values.len() != *count);
        let (kind, message) = match (&plan.unknown, &plan.fault, miscounted) {
            (Some(keyword), ..) => {
                self.batch.short_names += usize::from(keyword.len() <= 6);
                (ProblemKind::UnknownEntity, format!("the schema has no entity `{keyword:.200}`"))
            }
            (_, Some(fault), _) => (ProblemKind::AttributeCount, fault.clone()),
            (_, _, Some(((keyword, values), (_, count)))) => (
                ProblemKind::AttributeCount,
                format!("`{}` takes {count} values, but has {}", normal(keyword), values.len()),
            ),
            (None, None, None) => {
                for ((_, values), &(at, count)) in written.zip(&plan.parts) {
                    scanner.arena.cells[first + at..][..count]
                        .copy_from_slice(&scanner.stack[values]);
                }
                return;
            }
        };
        self.batch.findings.report(kind, start, Some(id), message);
        let part = |(keyword, values): (&[u8], std::ops::Range<usize>)| {
            let values = scanner.arena.push_list(&scanner.stack[values]);
            scanner.arena.push_typed(&normal(keyword), values)
        };
        let kept: Vec<Cell> = written.map(part).collect();
        self.batch.kept.push((self.batch.records.len() as u32 - 1, scanner.arena.push_list(&kept)));
    }

    /// Keeps a record whose syntax is broken, unless line breaks inside its tokens are all that is
    /// wrong: the standard lets a writer wrap lines anywhere.
    #[cold]
    fn recover(&mut self, id: u64, start: usize, body: usize, expected: Expected) {
        let (input, fault) = (self.scanner.input, self.scanner.at);
        let (message, end) =
            (complaint(&self.scanner, expected), self.scanner.end_of_junk(start).max(body));
        self.scanner.deviations.clear();
        self.scanner.at = end;
        self.parts.clear();
        if self.unwrap(id, start, &input[body..end]) {
            return;
        }
        let kept = self.scanner.verbatim(body);
        self.batch.kept.push((self.batch.records.len() as u32, kept));
        self.batch.records.push(Record { id, start: 0, shape: NO_SHAPE });
        self.batch.offsets.push(start as u32);
        match fault < end {
            true => self.batch.findings.report(ProblemKind::Syntax, fault, Some(id), message),
            false if fault >= input.len() => {
                self.batch.findings.report(ProblemKind::Syntax, end, Some(id), message)
            }
            false => self.batch.findings.report(
                ProblemKind::Syntax,
                start,
                Some(id),
                "a string or a bracket is not closed",
            ),
        }
    }

    fn unwrap(&mut self, id: u64, start: usize, body: &[u8]) -> bool {
        let joined = string::unwrapped(body);
        let (mut scanner, mut found) = (Scanner::new(&joined, 0), Vec::new());
        let Some(is_complex) = parts(&mut scanner, &mut found)
            .ok()
            .filter(|_| scanner.at == joined.len() && scanner.big_ids.is_empty())
        else {
            return false;
        };
        self.scanner.stack = scanner
            .stack
            .iter()
            .map(|&cell| self.scanner.arena.copy(&scanner.arena, cell))
            .collect();
        self.scanner.deviations =
            scanner.deviations.iter().map(|&(deviation, _)| (deviation, start)).collect();
        join(&found, &mut self.keywords);
        let plan =
            self.catalog.find(if is_complex { &self.keywords } else { found[0].0 }, is_complex);
        self.finish(id, start, plan, &found);
        true
    }

    #[cold]
    fn fragment(&mut self, start: usize) {
        self.scanner.at = start;
        self.batch.findings.report(
            ProblemKind::Syntax,
            start,
            None,
            complaint(&self.scanner, "a record, `#id=...;`"),
        );
        self.scanner.at = self.scanner.end_of_junk(start);
        self.batch.fragments.push(decode_narrow(&self.scanner.input[start..self.scanner.at]));
    }
}

/// Takes what follows a record's `=`, leaving all its values on the stack. Returns whether it is
/// complex.
fn parts<'a>(
    scanner: &mut Scanner<'a>,
    parts: &mut Vec<(&'a [u8], usize)>,
) -> Result<bool, Expected> {
    scanner.stack.clear();
    let is_complex = scanner.eat(b'(');
    loop {
        scanner.peek();
        let keyword = scanner.keyword()?;
        scanner.values(0)?;
        parts.push((keyword, scanner.stack.len()));
        if !is_complex || scanner.eat(b')') {
            break;
        }
    }
    let end = scanner.at;
    if !scanner.eat(b';') {
        if !starts_record(&scanner.input[scanner.at..]) && !ends_section(scanner) {
            return Err(&"`;`");
        }
        scanner.deviate(Deviation::MissingSemicolon, end);
    }
    Ok(is_complex)
}

fn join(parts: &[(&[u8], usize)], keywords: &mut Vec<u8>) {
    keywords.clear();
    for (keyword, _) in parts {
        keywords.extend_from_slice(keyword);
        keywords.push(b' ');
    }
}

/// The offset of the value at `position` in the simple record at `start`.
pub fn offset_of_value(input: &[u8], start: usize, position: usize) -> Option<usize> {
    let mut scanner = Scanner::new(input, start + 1);
    scanner.unsigned().filter(|_| scanner.eat(b'='))?;
    scanner.peek();
    scanner.keyword().ok().filter(|_| scanner.eat(b'('))?;
    for _ in 0..position {
        scanner.value(0).ok().filter(|_| scanner.eat(b','))?;
    }
    scanner.peek();
    Some(scanner.at)
}
