//! Reads the structure of a file: its header and its sections.

use std::collections::BTreeSet;

use express_schema_tables::encoding::decode_narrow;

use super::batch::Batch;
use super::catalog::Ranked;
use super::findings::{Deviation, Findings};
use super::input::{Input, STRETCH};
use super::records::{Text, complaint};
use super::scanner::Scanner;
use super::{front_matter, header, link, runs};
use crate::part21::file::{Layout, Section};
use crate::part21::header::is_schema;
use crate::part21::{Error, ErrorKind, File, Header, ProblemKind};
use crate::store::View;
use crate::{Model, Schema};

struct FileReader<'a> {
    scanner: Scanner<'a>,
    schemas: &'a [Schema],
    threads: usize,
    header: Header,
    layout: Layout,
    findings: Findings,
    batch: Batch,
    /// The index of the first record of each section.
    section_starts: Vec<usize>,
    /// The ids that a `REFERENCE` section gives to instances of other files.
    external_ids: BTreeSet<u64>,
}

pub fn read(
    input: &[u8],
    schemas: &[Schema],
    threads: usize,
    is_converted: bool,
) -> Result<File, Error> {
    let mut reader = FileReader::start(input, schemas, threads, is_converted)?;
    reader.sections();
    reader.finish(Input::Memory(input))
}

/// As [`read`], without holding the first section's text: from where that ends or has broken
/// syntax, the rest is loaded. `None` unless the file opens with a plain header and `DATA;`.
pub fn stream(input: Input<'_>, schemas: &[Schema], threads: usize) -> Result<Option<File>, Error> {
    let (mut front, mut back) = (input.window(), input.window());
    let Ok(mut reader) = FileReader::start(front.get(0, STRETCH)?, schemas, threads, false) else {
        return Ok(None);
    };
    let Layout { malformed_records, other_records, .. } = &reader.layout;
    let is_plain = other_records.is_empty() && malformed_records.iter().all(Option::is_none);
    let scanner = &mut reader.scanner;
    if !(is_plain && scanner.eat_word("DATA") && scanner.eat(b';') && scanner.deviations.is_empty())
    {
        return Ok(None);
    }
    let ranked = reader.begin_section(&[]);
    let end = runs::stream(input, reader.scanner.at, threads, &ranked, &mut reader.batch)?;
    reader.scanner = Scanner::new(back.get(end, input.len())?, 0);
    reader.findings.origin = end;
    reader.end_section(String::new(), &ranked);
    reader.sections();
    reader.finish(input).map(Some)
}

fn other_format(input: &[u8]) -> &'static str {
    match input {
        [] => "the file is empty",
        [b'P', b'K', 3, 4, ..] => "the file is a ZIP archive (.stpZ or .ifcZIP); unpack it first",
        [0x1f, 0x8b, ..] => "the file is compressed with gzip; unpack it first",
        [b'<', ..] => "the file is XML (STEP-XML or ifcXML), not ISO 10303-21 text",
        _ if b"ISO-10303-21".starts_with(input) => "the file is truncated in its first line",
        _ => "the file does not start with `ISO-10303-21;`, so it is not a STEP or IFC file",
    }
}

impl<'a> FileReader<'a> {
    /// Reads up to the end of the header.
    fn start(
        input: &'a [u8],
        schemas: &'a [Schema],
        threads: usize,
        is_converted: bool,
    ) -> Result<Self, Error> {
        let unmarked = input.strip_prefix("\u{feff}".as_bytes()).unwrap_or(input);
        let (header, layout, findings, batch, section_starts, external_ids) = Default::default();
        let scanner = Scanner::new(input, input.len() - unmarked.len());
        let mut reader = Self {
            scanner,
            schemas,
            threads,
            header,
            layout,
            findings,
            batch,
            section_starts,
            external_ids,
        };
        if !reader.scanner.eat_word("ISO-10303-21") {
            return Err(Error::new(
                ErrorKind::NotPart21,
                other_format(unmarked.trim_ascii_start()),
            ));
        }
        if is_converted || unmarked.len() < input.len() {
            reader.findings.tolerate(Deviation::Encoding, 0, None);
        }
        reader.expect_semicolon();
        reader.header();
        Ok(reader)
    }

    fn expect_semicolon(&mut self) {
        self.scanner.expect_semicolon(&mut self.findings);
    }

    fn complain(&mut self, expected: &str) {
        if self.scanner.at < self.scanner.input.len() {
            self.findings.report(
                ProblemKind::Syntax,
                self.scanner.at,
                None,
                complaint(&self.scanner, expected),
            );
        }
    }

    fn header(&mut self) {
        if self.scanner.eat_word("HEADER") {
            self.expect_semicolon()
        } else {
            self.complain("`HEADER;`")
        }
        let offset;
        (self.header, offset) =
            header::read(&mut self.scanner, &mut self.layout, &mut self.findings);
        let known: Vec<&str> =
            self.schemas.iter().flat_map(|schema| schema.unit.schema_names()).collect();
        if !self.header.schemas.is_empty() && !known.iter().any(|name| self.header.names(name)) {
            let (written, known) = (self.header.schemas.join("`, `"), known.join("`, `"));
            let message = format!(
                "the file is of the schema `{written:.400}`, but is being read as `{known}`"
            );
            self.findings.report(ProblemKind::SchemaMismatch, offset, None, message);
        }
    }

    fn sections(&mut self) {
        let input = self.scanner.input;
        loop {
            self.scanner.peek();
            let start = self.scanner.at;
            if start == input.len() {
                return self.findings.report(
                    ProblemKind::Truncated,
                    start,
                    None,
                    "the file is truncated: it ends before `END-ISO-10303-21;`",
                );
            } else if self.scanner.eat_word("END-ISO-10303-21") {
                self.expect_semicolon();
                return self.back_matter();
            } else if self.scanner.eat_word("DATA") {
                self.data();
            } else if self.scanner.eat_word("ANCHOR") || self.scanner.eat_word("REFERENCE") {
                self.front_matter(start);
            } else if self.scanner.eat_word("ENDSEC") {
                self.findings.report(
                    ProblemKind::Syntax,
                    start,
                    None,
                    "no section is open for this `ENDSEC` to end",
                );
                self.scanner.eat(b';');
            } else {
                self.complain("`DATA;` or `END-ISO-10303-21;`");
                self.records(String::new(), &[]);
            }
        }
    }

    fn data(&mut self) {
        let (mut parameters, mut schemas) = (String::new(), Vec::new());
        if self.scanner.peek() == b'(' {
            let start = self.scanner.at;
            self.scanner.stack.clear();
            if let Err(expected) = self.scanner.values(0) {
                self.complain(expected);
                self.scanner.at = start;
                return self.records(parameters, &[]);
            }
            parameters = decode_narrow(&self.scanner.input[start..self.scanner.at]);
            let arena = &self.scanner.arena;
            if let Some(View::List(names)) = self.scanner.stack.get(1).map(|&cell| arena.view(cell))
            {
                let name = |&cell| {
                    if let View::String(name) = arena.view(cell) {
                        Some(name.to_owned())
                    } else {
                        None
                    }
                };
                schemas.extend(names.iter().filter_map(name));
            }
        }
        self.expect_semicolon();
        self.records(parameters, &schemas);
    }

    /// Reads the records of a section whose own schemas are `schemas`.
    fn records(&mut self, parameters: String, schemas: &[String]) {
        let ranked = self.begin_section(schemas);
        self.end_section(parameters, &ranked);
    }

    /// Returns the schemas to look its keywords up in.
    fn begin_section(&mut self, own: &[String]) -> Vec<Ranked> {
        self.section_starts.push(self.batch.records.len());
        let rank = |schema: Schema| match schema.name() {
            name if own.iter().any(|written| is_schema(written, name)) => 1,
            name => 3 - u8::from(self.header.names(name)),
        };
        let best = |&given: &Schema| {
            let ranked = given.unit.schemas().map(|schema| (rank(schema), schema));
            ranked.min_by_key(|&(rank, schema)| (rank, schema != given)).unwrap_or((0, given))
        };
        self.schemas.iter().map(best).collect()
    }

    fn end_section(&mut self, parameters: String, ranked: &[Ranked]) {
        // Work on a later section would be thrown away, and again for each one after it.
        let threads = if self.layout.sections.is_empty() { self.threads } else { 1 };
        let text = Text::rest(&self.scanner, self.findings.origin);
        self.scanner.at = runs::read(text, self.scanner.at, threads, ranked, &mut self.batch);
        self.scanner.comment_end = self.batch.comment_end.unwrap_or(self.scanner.comment_end);
        let fragments = std::mem::take(&mut self.batch.fragments);
        let schemas = ranked.iter().map(|entry| entry.1).collect();
        self.layout.sections.push(Section { parameters, schemas, ids: Vec::new(), fragments });
        if self.scanner.eat_word("ENDSEC") {
            self.expect_semicolon()
        } else {
            self.complain("`ENDSEC;`")
        }
    }

    fn front_matter(&mut self, start: usize) {
        let section = front_matter::read(
            &mut self.scanner,
            start,
            &mut self.external_ids,
            &mut self.findings,
        );
        self.batch.mention(&section.text);
        self.layout.front_matter.push(section);
    }

    fn back_matter(&mut self) {
        self.scanner.peek();
        let rest = &self.scanner.input[self.scanner.at..];
        let length = rest
            .iter()
            .rposition(|byte| !matches!(byte, 0 | 0x1a) && !byte.is_ascii_whitespace())
            .map_or(0, |last| last + 1);
        self.layout.back_matter = rest[..length].to_vec();
        if length > 0 && !self.scanner.eat_word("SIGNATURE") {
            self.complain("nothing after `END-ISO-10303-21;`");
        }
    }

    fn finish(self, input: Input<'_>) -> Result<File, Error> {
        let Self { scanner, header, mut layout, mut findings, mut batch, section_starts, .. } =
            self;
        scanner
            .deviations
            .iter()
            .for_each(|&(deviation, offset)| findings.tolerate(deviation, offset, None));
        findings.append(std::mem::take(&mut batch.findings));
        findings.origin = 0;
        let count = batch.records.len();
        if batch.short_names * 2 > count && count > 1 {
            let message = "the file seems to use short entity names, which no schema holds; export it with full names";
            findings.report(ProblemKind::ShortNames, batch.offsets[0] as usize, None, message);
        }
        // The third edition allows UTF-8.
        if header.implementation_level.starts_with('4') {
            findings.forgive(Deviation::RawCharacter);
        }
        let population = link::link(
            batch,
            input.len(),
            self.schemas,
            &self.external_ids,
            self.threads,
            &mut findings,
        );
        if section_starts.len() > 1 {
            let ends = section_starts.iter().skip(1).chain([&count]);
            for (section, (&start, &end)) in
                layout.sections.iter_mut().zip(section_starts.iter().zip(ends))
            {
                section.ids =
                    population.records[start..end].iter().map(|record| record.id).collect();
            }
        }
        let problems = findings.into_problems(input)?;
        Ok(File { header, model: Model { population }, problems, layout })
    }
}
