//! The first pass: finds the records in a text, and copies those that are plain.

use std::ops::Range;

use express_schema_storage::population::Record;
use express_schema_tables::encoding::decode_narrow;

use super::catalog::Catalog;
use super::harvest::Harvest;
use crate::ProblemKind;
use crate::places::Place;
use crate::read::problems::findings::Deviation;
use crate::read::scan::scanner::{Expected, Scanner, starts_record};
use crate::read::scan::{string, words};
use crate::read::text::input::Text;

/// Why reading stopped.
#[derive(Clone, Copy, PartialEq)]
pub enum Halt {
    /// The next record starts at or after the limit.
    Limit,
    SectionEnd,
    /// The text is partial, and how its next record ends depends on what follows.
    NeedsMore,
}

pub struct RecordReader<'a, 'u> {
    pub text: Text<'a>,
    pub scanner: Scanner<'a>,
    pub catalog: &'a mut Catalog<'u>,
    pub harvest: &'a mut Harvest,
    /// Room for the parts of a record.
    parts: Vec<ScannedPart<'a>>,
    /// The records whose `&SCOPE` is open, outermost first.
    scopes: Vec<Head>,
    /// The last ambiguity that was reported. Each needs reporting only once.
    pub ambiguity: Option<String>,
}

/// The `#id=` of a record.
#[derive(Clone, Copy)]
pub struct Head {
    pub id: u64,
    /// Where the record starts in the text.
    pub start: usize,
    pub line_ends: usize,
}

/// A keyword of a record with its values.
pub struct ScannedPart<'a> {
    pub keyword: &'a [u8],
    /// On the scanner's stack.
    pub values: Range<usize>,
}

impl<'a, 'u> RecordReader<'a, 'u> {
    pub fn new(
        text: Text<'a>,
        mut scanner: Scanner<'a>,
        catalog: &'a mut Catalog<'u>,
        harvest: &'a mut Harvest,
    ) -> Self {
        scanner.arena = std::mem::take(&mut harvest.arena);
        scanner.big_ids = std::mem::take(&mut harvest.big_ids);
        scanner.line_ends = harvest.line_ends;
        harvest.findings.origin = text.origin;
        Self {
            text,
            scanner,
            catalog,
            harvest,
            parts: Vec::new(),
            scopes: Vec::new(),
            ambiguity: None,
        }
    }

    /// Gives the harvest back what it lent. The scanner is where reading stopped.
    pub fn finish(mut self) -> Scanner<'a> {
        self.harvest.arena = std::mem::take(&mut self.scanner.arena);
        self.harvest.big_ids = std::mem::take(&mut self.scanner.big_ids);
        self.harvest.line_ends = self.scanner.line_ends;
        self.harvest.has_raw_text |= self.scanner.has_raw_text;
        self.scanner
    }

    /// Reads the records that start before `limit`.
    pub fn records(&mut self, limit: usize) -> Halt {
        loop {
            let first = self.scanner.peek();
            let start = self.scanner.at;
            let line_ends = self.scanner.line_ends;
            if !self.scanner.deviations.is_empty() {
                self.tolerate(None);
            }
            if start >= limit && self.scopes.is_empty() {
                return Halt::Limit;
            }

            let cells = self.scanner.arena.cells.len();
            if first == b'#' && self.plain_record(Place { offset: start, line_ends }) {
                continue;
            }

            self.scanner.at = start;
            self.scanner.arena.cells.truncate(cells);
            self.scanner.deviations.clear();
            let outcome = self.statement(first, line_ends);
            self.scanner.deviations.clear();
            if outcome.is_err() {
                self.scanner.at = start;
                self.scanner.arena.cells.truncate(cells);
            }

            // The scanner has gone back and forth, so its own count is no good.
            let taken = &self.text.bytes[start..self.scanner.at];
            self.scanner.line_ends = line_ends + words::count(taken, self.scanner.line_end);
            if let Err(halt) = outcome {
                return halt;
            }
        }
    }

    /// Takes a record if it is of an entity met lately and has nothing to report.
    #[inline(always)]
    fn plain_record(&mut self, start: Place) -> bool {
        let scanner = &mut self.scanner;
        scanner.at += 1;
        let Some(id @ 1..) = scanner.unsigned() else { return false };
        if !scanner.eat(b'=') {
            return false;
        }

        scanner.peek();
        let keyword_end = words::next_punctuation(scanner.input, scanner.at);
        let Some(plain) = self.catalog.recall(&scanner.input[scanner.at..keyword_end]) else {
            return false;
        };

        scanner.at = keyword_end;
        scanner.stack.clear();
        if scanner.values(0).is_err()
            || !scanner.eat(b';')
            || scanner.stack.len() != plain.width as usize
            || !scanner.deviations.is_empty()
        {
            return false;
        }

        self.harvest.records.push(Record::new(id, plain.number, scanner.arena.cells.len()));
        self.harvest.starts.push(Place { offset: self.text.origin + start.offset, ..start });
        scanner.arena.cells.extend_from_slice(&scanner.stack);
        true
    }

    /// Takes whatever begins with `first`, at the position.
    #[inline(never)]
    fn statement(&mut self, first: u8, line_ends: usize) -> Result<(), Halt> {
        let start = self.scanner.at;
        if start == self.text.bytes.len() && self.text.is_partial {
            return Err(Halt::NeedsMore);
        }

        if first == b'#' {
            return match self.scanner.record_id() {
                Some(id) => self.record(Head { id, start, line_ends }),
                None => self.fragment(start),
            };
        }
        if first == b';' {
            self.harvest.findings.tolerate(Deviation::ExtraSemicolon, start, None);
            self.scanner.at += 1;
            return Ok(());
        }
        if start == self.text.bytes.len() || ends_section(&mut self.scanner) {
            self.abandon_scopes();
            return Err(Halt::SectionEnd);
        }

        if !self.scopes.is_empty()
            && self.scanner.eat_word("ENDSCOPE")
            && let Some(Head { id, .. }) = self.scopes.pop()
        {
            self.scanner.skip_export_list();
            return self.record(Head { id, start, line_ends });
        }
        self.fragment(start)
    }

    /// Takes what follows the head of a record.
    fn record(&mut self, head: Head) -> Result<(), Halt> {
        let body = self.scanner.at;
        if self.scanner.peek() == b'&' && self.scanner.eat_word("&SCOPE") {
            return self.open_scope(head);
        }

        let cells = self.scanner.arena.cells.len();
        let mut parts = std::mem::take(&mut self.parts);
        parts.clear();
        let outcome = match read_parts(&mut self.scanner, &mut parts) {
            Ok(is_complex) => {
                self.lay_out_sound(head, body..self.scanner.at, &parts, is_complex);
                Ok(())
            }
            Err(expected) => {
                self.scanner.arena.cells.truncate(cells);
                self.recover(head, body, expected)
            }
        };
        self.parts = parts;
        outcome
    }

    /// The records in a scope are read as any others, and its owner when it ends.
    fn open_scope(&mut self, owner: Head) -> Result<(), Halt> {
        // Reading cannot stop inside a scope, since only this reader knows that it is open.
        if self.text.is_partial {
            return Err(Halt::NeedsMore);
        }

        self.harvest.findings.tolerate(Deviation::Scope, owner.start, Some(owner.id));
        self.scopes.push(owner);
        Ok(())
    }

    fn abandon_scopes(&mut self) {
        for Head { id, start, .. } in std::mem::take(&mut self.scopes) {
            let message = "this `&SCOPE` has no `ENDSCOPE`, so its own record is missing";
            self.harvest.findings.report(ProblemKind::Syntax, start, Some(id), message);
            self.harvest.highest_mention = self.harvest.highest_mention.max(id);
            self.harvest.fragments.push(format!("#{id}=&SCOPE").into_bytes());
        }
    }

    /// Keeps text that is no record.
    #[cold]
    fn fragment(&mut self, start: usize) -> Result<(), Halt> {
        let end = self.end_of_junk(start)?;

        self.scanner.at = start;
        let message = complaint(&self.scanner, "a record, `#id=...;`");
        self.harvest.findings.report(ProblemKind::Syntax, start, None, message);

        let junk = &self.text.bytes[start..end];
        self.harvest.mention(junk);
        self.harvest.fragments.push(junk.to_vec());
        self.scanner.at = end;
        Ok(())
    }

    /// Where the broken text from `start` ends, if more text could not change that.
    pub fn end_of_junk(&mut self, start: usize) -> Result<usize, Halt> {
        let end = self.scanner.end_of_junk(start);
        let may_go_on = end == self.text.bytes.len() || self.scanner.comment_end.is_unclosed();
        if self.text.is_partial && may_go_on { Err(Halt::NeedsMore) } else { Ok(end) }
    }

    /// Reports the deviations that the scanner has met.
    pub fn tolerate(&mut self, id: Option<u64>) {
        for (deviation, offset) in self.scanner.deviations.drain(..) {
            self.harvest.findings.tolerate(deviation, offset, id);
        }
    }
}

fn ends_section(scanner: &mut Scanner<'_>) -> bool {
    scanner.is_at(&["ENDSEC", "END-ISO-10303-21", "DATA"])
}

/// Takes what follows a record's `=`, leaving all its values on the stack. Returns whether it is
/// complex.
pub fn read_parts<'a>(
    scanner: &mut Scanner<'a>,
    parts: &mut Vec<ScannedPart<'a>>,
) -> Result<bool, Expected> {
    scanner.stack.clear();
    let is_complex = scanner.eat(b'(');
    loop {
        scanner.peek();
        let keyword = scanner.keyword()?;
        let first = scanner.stack.len();
        scanner.values(0)?;
        parts.push(ScannedPart { keyword, values: first..scanner.stack.len() });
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

/// Says what was expected at the scanner's position, and what is there.
pub fn complaint(scanner: &Scanner<'_>, expected: &str) -> String {
    const SHOWN: usize = 24;

    let rest = &scanner.input[scanner.at.min(scanner.input.len())..];
    // It stops at a `;`, as a partial text may, so that it is the same however the file is read.
    let shown = rest[..rest.len().min(SHOWN)].split_inclusive(|&byte| byte == b';').next();
    let line = shown.unwrap_or_default().split(string::is_line_break).next().unwrap_or_default();

    match rest {
        [] => format!("expected {expected}, found the end of the file"),
        [b'/', b'*', ..] => "this comment is never closed".to_owned(),
        _ => {
            let found = decode_narrow(line).replace(char::is_control, " ");
            format!("expected {expected}, found `{found}`")
        }
    }
}
