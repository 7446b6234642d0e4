//! Reads the structure of a file: its header and its sections.

mod finish;
pub mod front_matter;
pub mod header;

use std::collections::BTreeSet;
use std::io;

use express_schema_storage::schema::Schema;
use express_schema_storage::store::View;
use express_schema_tables::encoding::decode_narrow;

use super::first_pass::catalog::{Lookup, Rank, Ranked};
use super::first_pass::records::complaint;
use super::first_pass::runs::{self, Records};
use super::options::Options;
use super::problems::findings::{Deviation, Findings};
use super::problems::locate;
use super::scan::scanner::Scanner;
use super::scan::words;
use super::second_pass::raw_text;
use super::text::input::{Input, STRETCH};
use crate::file::{Layout, Section};
use crate::format::{self, FIRST_WORD, Format};
use crate::header::{lists_schema, other_schemas, place_of_schema};
use crate::{Error, File, Header, ProblemKind};
use header::Draft;

struct FileReader<'a> {
    input: Input<'a>,
    options: &'a Options,
    /// Over the text from [`Findings::origin`] on.
    scanner: Scanner<'a>,
    draft: Draft,
    /// The names of the schemas in the header.
    named: Vec<String>,
    layout: Layout,
    findings: Findings,
    lookup: Lookup<'a>,
    records: Records<'a>,
    /// The offset up to which the records' harvest has counted the lines.
    counted: usize,
    /// Where the `DATA` of the section in hand ends, if no parameters follow it.
    bare_keyword_end: Option<usize>,
    /// The ids that a `REFERENCE` section gives to instances of other files.
    external_ids: BTreeSet<u64>,
}

/// `is_converted` says that the file was in UTF-16 or UTF-32.
pub fn read(text: &[u8], options: &Options, is_converted: bool) -> Result<File, Error> {
    let mut reader = FileReader::start(Input::Memory(text), text, options)?;
    if is_converted && !reader.findings.has_tolerated(Deviation::Encoding) {
        reader.findings.tolerate(Deviation::Encoding, 0, None);
    }

    reader.sections()?;
    reader.finish(is_converted)
}

/// As [`read`], without holding the first section's text. `None` unless the file opens with a
/// sound header and `DATA;`.
pub fn stream(input: Input<'_>, options: &Options) -> Result<Option<File>, Error> {
    let mut front = input.window();
    let mut back = input.window();
    let Ok(mut reader) = FileReader::start(input, front.get(0, STRETCH)?, options) else {
        return Ok(None);
    };
    if reader.draft.is_broken || !reader.scanner.eat_word("DATA") || !reader.scanner.eat(b';') {
        return Ok(None);
    }

    let end = reader.records(String::new(), &[])?;
    reader.report_deviations();
    let line_end = reader.scanner.line_end;
    reader.scanner = Scanner::new(back.get(end, input.len())?, 0);
    reader.scanner.line_end = line_end;
    reader.findings.origin = end;

    reader.end_section(end);
    reader.sections()?;
    reader.finish(false).map(Some)
}

/// The header that a text starts with.
pub struct Peek {
    pub header: Header,
    pub has_ended: bool,
    pub is_broken: bool,
}

pub fn peek(text: &[u8], options: &Options) -> Result<Peek, Error> {
    let FileReader { mut draft, scanner, .. } =
        FileReader::start(Input::Memory(text), text, options)?;
    raw_text::decode(&mut [&mut draft.arena], None);
    Ok(Peek {
        header: draft.fields(),
        has_ended: scanner.at < text.len(),
        is_broken: draft.is_broken,
    })
}

impl<'a> FileReader<'a> {
    /// Reads up to the end of the header. `input` starts with `text`.
    fn start(input: Input<'a>, text: &'a [u8], options: &'a Options) -> Result<Self, Error> {
        let unmarked = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
        let mut scanner = Scanner::new(text, text.len() - unmarked.len());
        scanner.line_end = locate::line_end(&text[..text.len().min(STRETCH)]);
        if !Format::of(text).may_be_exchange() || !scanner.eat_word(FIRST_WORD) {
            return Err(format::refusal(unmarked));
        }

        let mut reader = Self {
            input,
            options,
            scanner,
            draft: Draft::default(),
            named: Vec::new(),
            layout: Layout::default(),
            findings: Findings::default(),
            lookup: Lookup::new(&options.short_names),
            records: Records::new(input),
            counted: 0,
            bare_keyword_end: None,
            external_ids: BTreeSet::new(),
        };
        if unmarked.len() < text.len() {
            reader.findings.tolerate(Deviation::Encoding, 0, None);
        }
        reader.expect_semicolon();
        reader.header();
        Ok(reader)
    }

    fn expect_semicolon(&mut self) {
        self.scanner.expect_semicolon(&mut self.findings);
    }

    /// Takes `word` and its `;`, or reports that it is not there.
    fn expect_statement(&mut self, word: &str) {
        if self.scanner.eat_word(word) {
            self.expect_semicolon();
        } else {
            self.complain(&format!("`{word};`"));
        }
    }

    fn complain(&mut self, expected: &str) {
        // A truncated file is reported as that.
        if self.scanner.at < self.scanner.input.len() {
            let message = complaint(&self.scanner, expected);
            self.findings.report(ProblemKind::Syntax, self.scanner.at, None, message);
        }
    }

    fn report_deviations(&mut self) {
        for (deviation, offset) in self.scanner.deviations.drain(..) {
            self.findings.tolerate(deviation, offset, None);
        }
    }

    fn header(&mut self) {
        self.expect_statement("HEADER");
        self.draft = Draft::read(&mut self.scanner, &mut self.findings);
        self.named = self.draft.fields().schemas;

        let known = self.options.schema_names();
        if !self.named.is_empty() && !known.iter().any(|name| lists_schema(&self.named, name)) {
            let message = format!(
                "the file is of the schema `{:.400}`, but is being read as `{}`",
                self.named.join("`, `"),
                known.join("`, `")
            );
            let offset = self.draft.offset_of_schemas();
            self.findings.report(ProblemKind::SchemaMismatch, offset, None, message);
        }
    }

    /// The schemas that the header names and the reader does not have.
    fn other_schemas(&self) -> Vec<&str> {
        other_schemas(&self.named, &self.options.schema_names())
    }

    fn sections(&mut self) -> io::Result<()> {
        loop {
            self.scanner.peek();
            let start = self.scanner.at;
            self.layout.end_of_sections = start;
            if start == self.scanner.input.len() {
                let message = "the file is truncated: it ends before `END-ISO-10303-21;`";
                self.findings.report(ProblemKind::Truncated, start, None, message);
                return Ok(());
            }
            if self.scanner.eat_word("END-ISO-10303-21") {
                self.expect_semicolon();
                self.back_matter();
                return Ok(());
            }

            if self.scanner.eat_word("DATA") {
                self.data()?;
            } else if self.scanner.eat_word("ANCHOR") || self.scanner.eat_word("REFERENCE") {
                self.front_matter(start);
            } else if self.scanner.eat_word("ENDSEC") {
                let message = "no section is open for this `ENDSEC` to end";
                self.findings.report(ProblemKind::Syntax, start, None, message);
                self.scanner.eat(b';');
            } else {
                self.complain("`DATA;` or `END-ISO-10303-21;`");
                self.section(String::new(), &[])?;
            }
        }
    }

    fn data(&mut self) -> io::Result<()> {
        let keyword_end = self.scanner.at;
        if self.scanner.peek() != b'(' {
            self.bare_keyword_end = Some(keyword_end);
            self.expect_semicolon();
            return self.section(String::new(), &[]);
        }

        let start = self.scanner.at;
        self.scanner.stack.clear();
        if let Err(expected) = self.scanner.values(0) {
            self.complain(expected);
            self.scanner.at = start;
            return self.section(String::new(), &[]);
        }

        let parameters = decode_narrow(&self.scanner.input[start..self.scanner.at]);
        let arena = &self.scanner.arena;
        let mut schemas = Vec::new();
        if let Some(View::List(names)) = self.scanner.stack.get(1).map(|&cell| arena.view(cell)) {
            for &name in names {
                if let View::String(name) = arena.view(name) {
                    schemas.push(name.to_owned());
                }
            }
        }
        self.expect_semicolon();
        self.section(parameters, &schemas)
    }

    fn section(&mut self, parameters: String, own_schemas: &[String]) -> io::Result<()> {
        let end = self.records(parameters, own_schemas)?;
        self.end_section(end);
        Ok(())
    }

    /// Reads the records from the scanner's position on, and returns where in the file they end.
    fn records(&mut self, parameters: String, own_schemas: &[String]) -> io::Result<usize> {
        let origin = self.findings.origin;
        let line_end = self.scanner.line_end;
        let uncounted = &self.scanner.input[self.counted - origin..self.scanner.at];
        self.records.harvest.line_ends += words::count(uncounted, line_end);
        let first_record = self.records.harvest.records.len();

        let schemas = self.rank_schemas(own_schemas);
        let section = runs::Section {
            input: self.input,
            start: origin + self.scanner.at,
            line_end,
            lookup: &self.lookup,
            schemas: &schemas,
        };
        // Starting threads for each of many small sections would cost more than it saves.
        let threads = if self.layout.sections.is_empty() { self.threads() } else { 1 };
        self.counted = self.records.read(section, threads)?;

        self.layout.sections.push(Section {
            parameters,
            schemas: schemas.iter().map(|ranked| ranked.schema).collect(),
            ids: Vec::new(),
            fragments: std::mem::take(&mut self.records.harvest.fragments),
            records: first_record..self.records.harvest.records.len(),
            bare_keyword_end: self.bare_keyword_end.take(),
            end: self.counted,
        });
        Ok(self.counted)
    }

    fn end_section(&mut self, end: usize) {
        self.scanner.at = end - self.findings.origin;
        self.expect_statement("ENDSEC");
    }

    fn threads(&self) -> usize {
        self.options.threads_for(self.input.len())
    }

    /// The schema of each unit to look a section's keywords up in.
    fn rank_schemas(&self, own_schemas: &[String]) -> Vec<Ranked> {
        let rank = |schema: Schema| match schema.name() {
            name if lists_schema(own_schemas, name) => Rank::NamedBySection,
            name if lists_schema(&self.named, name) => Rank::NamedByHeader,
            _ => Rank::NotNamed,
        };

        let place = |schema: Schema| place_of_schema(&self.named, schema.name());

        let best = |&given: &Schema| {
            let ranked = given.unit.schemas().map(|schema| Ranked { rank: rank(schema), schema });
            let best = ranked
                .min_by_key(|ranked| (ranked.rank, place(ranked.schema), ranked.schema != given));
            best.unwrap_or(Ranked { rank: Rank::Derived, schema: given })
        };
        self.options.schemas.iter().map(best).collect()
    }

    fn front_matter(&mut self, start: usize) {
        let Self { scanner, external_ids, findings, .. } = self;
        let section = front_matter::read(scanner, start, external_ids, findings);
        self.records.harvest.mention(&section.text);
        self.layout.front_matter.push(section);
    }

    fn back_matter(&mut self) {
        // Old systems pad a file with these.
        let is_padding = |byte: &u8| matches!(byte, 0 | 0x1a) || byte.is_ascii_whitespace();
        let input = self.scanner.input;
        let end = input.iter().rposition(|byte| !is_padding(byte)).map_or(0, |last| last + 1);
        self.scanner.narrow(&input[..end], self.scanner.at.min(end));

        self.scanner.peek();
        self.layout.back_matter = input[self.scanner.at..end].to_vec();
        if !self.scanner.eat_word("SIGNATURE") {
            self.complain("nothing after `END-ISO-10303-21;`");
        }
    }
}
