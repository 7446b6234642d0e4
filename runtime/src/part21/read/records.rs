//! The first pass: reads a run of records.

use express_schema_tables::encoding::decode_narrow;

use super::batch::{Batch, NO_SHAPE};
use super::catalog::{Catalog, Ranked};
use super::findings::Deviation;
use super::locate::Stride;
use super::scanner::{CommentEnd, Expected, Scanner, normal, starts_record};
use super::{string, words};
use crate::part21::ProblemKind;
use crate::population::Record;
use crate::schema::Renaming;
use crate::store::{Arena, Cell, Tag, View};

/// Some of a file.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub bytes: &'a [u8],
    /// Where it starts in the file.
    origin: usize,
    /// Whether it may stop inside a string or a comment, which would look like broken syntax.
    is_partial: bool,
    comment_end: CommentEnd,
}

impl<'a> Text<'a> {
    /// The text of `scanner`, which runs from `origin` to the end of the file.
    pub fn rest(scanner: &Scanner<'a>, origin: usize) -> Self {
        Self { bytes: scanner.input, origin, is_partial: false, comment_end: scanner.comment_end }
    }

    /// `bytes` up to their last `;`, so that no word or number is cut short.
    pub fn partial(bytes: &'a [u8], origin: usize) -> Self {
        let length = bytes.iter().rposition(|&byte| byte == b';').map_or(0, |last| last + 1);
        Self { bytes: &bytes[..length], origin, is_partial: true, comment_end: CommentEnd::UNKNOWN }
    }
}

/// Consecutive records, which may come in several texts.
pub struct Run<'u> {
    catalog: Catalog<'u>,
    batch: Batch,
}

impl<'u> Run<'u> {
    pub fn new(schemas: &'u [Ranked]) -> Self {
        Self { catalog: Catalog::new(schemas), batch: Batch::default() }
    }

    /// Reads records from `start` until the section ends, one would begin at or after `limit`, or
    /// a partial text has broken syntax. Returns where it stopped.
    pub fn read(&mut self, text: Text<'_>, start: usize, limit: usize) -> usize {
        let Self { catalog, batch } = self;
        let mut scanner = Scanner::new(text.bytes, start);
        scanner.arena = std::mem::take(&mut batch.arena);
        scanner.big_ids = std::mem::take(&mut batch.big_ids);
        scanner.comment_end = text.comment_end;
        batch.findings.origin = text.origin;
        let (parts, keywords) = Default::default();
        let mut reader = RecordReader { text, scanner, catalog, batch, parts, keywords };
        let end = reader.records(limit.min(text.bytes.len()));
        (reader.batch.arena, reader.batch.big_ids) = (reader.scanner.arena, reader.scanner.big_ids);
        reader.batch.comment_end = Some(reader.scanner.comment_end);
        if text.is_partial && end > 0 {
            reader.batch.findings.strides.push(Stride::new(&text.bytes[..end], text.origin, b'\n'));
        }
        end
    }

    pub fn into_batch(self) -> Batch {
        let shapes = self.catalog.plans.into_iter().map(|plan| plan.shape).collect();
        Batch { shapes, ..self.batch }
    }
}

fn ends_section(scanner: &mut Scanner<'_>) -> bool {
    scanner.is_at(&["ENDSEC", "END-ISO-10303-21", "DATA"])
}

/// Says what was expected at the scanner's position, and what is there.
pub fn complaint(scanner: &Scanner<'_>, expected: &str) -> String {
    let rest = &scanner.input[scanner.at.min(scanner.input.len())..];
    let line = rest[..rest.len().min(24)].split(string::is_line_break).next().unwrap_or_default();
    match rest {
        [] => format!("expected {expected}, found the end of the file"),
        [b'/', b'*', ..] => "this comment is never closed".to_owned(),
        _ => format!(
            "expected {expected}, found `{}`",
            decode_narrow(line).replace(char::is_control, " ")
        ),
    }
}

struct RecordReader<'a, 'u> {
    text: Text<'a>,
    scanner: Scanner<'a>,
    catalog: &'a mut Catalog<'u>,
    batch: &'a mut Batch,
    /// The keyword of each part of the current record, and where its values end on the stack.
    parts: Vec<(&'a [u8], usize)>,
    keywords: Vec<u8>,
}

impl RecordReader<'_, '_> {
    fn records(&mut self, limit: usize) -> usize {
        loop {
            let (first, start) = (self.scanner.peek(), self.scanner.at);
            let is_taken = match first {
                _ if start >= limit => false,
                b'#' => self.record(start),
                b';' => {
                    self.batch.findings.tolerate(Deviation::ExtraSemicolon, start, None);
                    self.scanner.eat(b';')
                }
                _ => !ends_section(&mut self.scanner) && self.fragment(start),
            };
            if !is_taken {
                return start;
            }
        }
    }

    /// Returns whether it was taken.
    #[inline]
    fn record(&mut self, start: usize) -> bool {
        let Some(id) = self.scanner.record_id() else {
            return self.fragment(start);
        };
        let (body, cells) = (self.scanner.at, self.scanner.arena.cells.len());
        if self.plain_record(id, start) {
            return true;
        }
        self.scanner.at = body;
        self.scanner.arena.cells.truncate(cells);
        let plan = match parts(&mut self.scanner, &mut self.parts) {
            Ok(is_complex) => self.plan(is_complex),
            Err(expected) => {
                self.scanner.arena.cells.truncate(cells);
                if self.text.is_partial {
                    return false;
                }
                self.recover(id, start, body, expected);
                return true;
            }
        };
        let mut parts = std::mem::take(&mut self.parts);
        self.finish(id, start, plan, &parts);
        parts.clear();
        self.parts = parts;
        true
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
        self.batch.offsets.push((self.text.origin + start) as u32);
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
        self.batch.offsets.push((self.text.origin + start) as u32);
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
                format!(
                    "`{}` takes {count} value{}, but has {}",
                    normal(keyword),
                    if *count == 1 { "" } else { "s" },
                    values.len()
                ),
            ),
            (None, None, None) => {
                if !plan.renamings.is_empty() {
                    scanner
                        .stack
                        .iter()
                        .for_each(|&cell| rename(&mut scanner.arena, cell, &plan.renamings));
                }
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
        self.batch.mention(&input[body..end]);
        self.batch.kept.push((self.batch.records.len() as u32, kept));
        self.batch.records.push(Record { id, start: 0, shape: NO_SHAPE });
        self.batch.offsets.push((self.text.origin + start) as u32);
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

    /// Keeps text that is no record. Returns whether it was taken.
    #[cold]
    fn fragment(&mut self, start: usize) -> bool {
        if self.text.is_partial {
            return false;
        }
        self.scanner.at = start;
        self.batch.findings.report(
            ProblemKind::Syntax,
            start,
            None,
            complaint(&self.scanner, "a record, `#id=...;`"),
        );
        self.scanner.at = self.scanner.end_of_junk(start);
        self.batch.mention(&self.text.bytes[start..self.scanner.at]);
        self.batch.fragments.push(decode_narrow(&self.scanner.input[start..self.scanner.at]));
        true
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

/// Gives the typed values in `cell` the names that a model stores.
fn rename(arena: &mut Arena, cell: Cell, renamings: &[Renaming<'_>]) {
    if let View::Typed(name, _) = arena.view(cell)
        && let Some(renaming) = renamings.iter().find(|renaming| renaming.written == name)
    {
        arena.cells[cell.index() as usize] = arena.push_text(Tag::String, renaming.stored);
    }
    if matches!(cell.tag(), Tag::List | Tag::Typed) {
        arena.range_of(cell).for_each(|at| rename(arena, arena.cells[at], renamings));
    }
}

fn join(parts: &[(&[u8], usize)], keywords: &mut Vec<u8>) {
    keywords.clear();
    for (keyword, _) in parts {
        keywords.extend_from_slice(keyword);
        keywords.push(b' ');
    }
}
