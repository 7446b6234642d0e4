//! Reads the `HEADER` section, and checks it against the header's own schema.

use std::collections::{BTreeMap, BTreeSet};

use express_schema_storage::store::{Arena, Cell, Tag, View};

use crate::file::Layout;
use crate::header::{Field, REQUIRED};
use crate::read::first_pass::records::complaint;
use crate::read::problems::findings::Findings;
use crate::read::scan::scanner::{Scanner, starts_record};
use crate::{Header, ProblemKind};

const OPTIONAL: [&str; 4] =
    ["FILE_POPULATION", "SCHEMA_POPULATION", "SECTION_CONTEXT", "SECTION_LANGUAGE"];

/// The index of `FILE_SCHEMA` among the [`REQUIRED`] records.
const FILE_SCHEMA: usize = 2;
/// The most characters in the name of a schema, and in any other string.
const SCHEMA_WIDTH: usize = 1024;
const WIDTH: usize = 256;

/// A header whose raw text is not yet decoded, since the encoding is chosen for the whole file.
#[derive(Default)]
pub struct Draft {
    pub arena: Arena,
    pub has_raw_text: bool,
    /// Whether any record's syntax is broken, which a text that is cut short may be the cause of.
    pub is_broken: bool,
    records: [Option<Required>; 3],
    /// Where the records end.
    end: usize,
    others: Vec<Vec<u8>>,
}

/// One of the [`REQUIRED`] records.
struct Required {
    offset: usize,
    text: Vec<u8>,
    /// A list.
    values: Cell,
    is_broken: bool,
}

/// What became of filling the fields of one record.
#[derive(Default)]
struct Filling {
    faults: Vec<String>,
    /// Whether writing the fields would not give back all that the record has.
    is_lossy: bool,
    /// The bytes of each string whose encoding is a guess.
    spellings: BTreeMap<String, Vec<u8>>,
}

impl Draft {
    /// Reads records up to the end of the section.
    pub fn read(scanner: &mut Scanner<'_>, findings: &mut Findings) -> Self {
        let mut draft = Self::default();
        let mut report = |offset: usize, message: String| {
            findings.report(ProblemKind::Header, offset, None, message)
        };

        loop {
            scanner.peek();
            let start = scanner.at;

            // A record that the end of the file has cut short would take in what came after it.
            if start < scanner.input.len() || !draft.is_broken {
                draft.end = start;
            }
            if start == scanner.input.len() || scanner.eat_word("ENDSEC") {
                scanner.eat(b';');
                break;
            }
            if starts_record(&scanner.input[start..]) || scanner.is_at(&["DATA"]) {
                report(start, "the header does not end with `ENDSEC;`".to_owned());
                break;
            }
            draft.read_record(scanner, &mut report);
        }

        // A truncated file is reported as that.
        for (name, record) in REQUIRED.iter().zip(&draft.records) {
            if record.is_none() && scanner.at < scanner.input.len() {
                report(scanner.at, format!("the header has no `{name}`"));
            }
        }

        draft.arena = scanner.take_arena();
        draft.has_raw_text = scanner.has_raw_text;
        draft
    }

    fn read_record(&mut self, scanner: &mut Scanner<'_>, report: &mut impl FnMut(usize, String)) {
        let offset = scanner.at;
        scanner.stack.clear();
        let keyword = scanner.wrapped_keyword();
        let parsed = keyword.clone().and_then(|_| scanner.values(0));
        let parsed = parsed.and_then(|()| if scanner.eat(b';') { Ok(()) } else { Err(&"`;`") });
        if let Err(expected) = parsed {
            report(scanner.at, complaint(scanner, expected));
            scanner.at = scanner.end_of_junk(offset);
            self.is_broken = true;
        }

        let keyword = keyword.unwrap_or_default();
        let text = scanner.input[offset..scanner.at].to_vec();
        let index = REQUIRED.iter().position(|name| *name == keyword);
        let Some(index) = index.filter(|&index| self.records[index].is_none()) else {
            if parsed.is_ok() && !keyword.starts_with('!') && !OPTIONAL.contains(&&*keyword) {
                let message =
                    format!("`{keyword:.200}` is repeated, or is not a record of the header");
                report(offset, message);
            }
            return self.others.push(text);
        };

        let latest =
            self.records.iter().enumerate().filter_map(|(at, it)| Some((it.as_ref()?.offset, at)));
        if index != latest.max().map_or(0, |(_, at)| at + 1) {
            let order = REQUIRED.join(", ");
            report(offset, format!("the header must start with {order}, in that order"));
        }

        let values = scanner.arena.push_list(&scanner.stack);
        self.records[index] = Some(Required { offset, text, values, is_broken: parsed.is_err() });
    }

    /// The offset of `FILE_SCHEMA`, or of the file.
    pub fn offset_of_schemas(&self) -> usize {
        self.records[FILE_SCHEMA].as_ref().map_or(0, |record| record.offset)
    }

    /// The fields, with the text as it is decoded now.
    pub fn fields(&self) -> Header {
        self.fill().0
    }

    fn fill(&self) -> (Header, [Filling; 3]) {
        let mut header = Header::default();
        let mut fillings: [Filling; 3] = Default::default();

        for (index, fields) in header.records().into_iter().enumerate() {
            if let Some(record) = &self.records[index] {
                let width = if index == FILE_SCHEMA { SCHEMA_WIDTH } else { WIDTH };
                fillings[index].fill(fields, &self.arena, record.values, width);
            }
        }

        let distinct: BTreeSet<&String> = header.schemas.iter().collect();
        if distinct.len() < header.schemas.len() {
            fillings[FILE_SCHEMA].faults.push("must not name a schema twice".to_owned());
        }
        (header, fillings)
    }

    /// Reports the faults of the fields, and keeps in `layout` what they do not hold.
    pub fn finish(self, layout: &mut Layout, findings: &mut Findings) -> Header {
        let (header, fillings) = self.fill();

        for (index, (record, filling)) in self.records.into_iter().zip(fillings).enumerate() {
            let Some(Required { offset, text, is_broken, .. }) = record else { continue };

            // Broken syntax has been reported, and explains all else that is wrong with the record.
            let faults = if is_broken { Vec::new() } else { filling.faults };
            for fault in faults {
                let keyword = REQUIRED[index];
                let message = format!("the header breaks its own schema: `{keyword}` {fault}");
                findings.report(ProblemKind::Header, offset, None, message);
            }

            layout.header_records[index] = Some(offset..offset + text.len());
            layout.kept_records[index] = (filling.is_lossy || is_broken).then_some(text);
            layout.header_spellings.extend(filling.spellings);
        }

        layout.end_of_header = self.end;
        layout.other_records = self.others;
        layout.read_header = header.clone();
        header
    }
}

impl Filling {
    fn fill(&mut self, fields: Vec<(&str, Field<'_>)>, arena: &Arena, values: Cell, width: usize) {
        let values = arena.cells_of(values);
        self.is_lossy = values.len() > fields.len();
        if values.len() != fields.len() {
            self.faults.push(format!("takes {} values, but has {}", fields.len(), values.len()));
        }

        for ((name, field), cell) in fields.into_iter().zip(values) {
            let is_list = cell.is(Tag::List);
            let texts = match field {
                Field::Text(field) => {
                    match self.text(arena, *cell) {
                        Some(text) => *field = text,
                        None => self.faults.push(format!("must have a string for `{name}`")),
                    }
                    std::slice::from_ref(&*field)
                }
                Field::Texts(field) => {
                    let items =
                        if is_list { arena.cells_of(*cell) } else { std::slice::from_ref(cell) };
                    *field = items.iter().filter_map(|&item| self.text(arena, item)).collect();
                    if !is_list || field.is_empty() || field.len() != items.len() {
                        let fault = format!("must have a list of one or more strings for `{name}`");
                        self.faults.push(fault);
                    }
                    field.as_slice()
                }
            };

            if texts.iter().any(|text| text.chars().count() > width) {
                self.faults.push(format!("must have no more than {width} characters for `{name}`"));
            }
        }
    }

    fn text(&mut self, arena: &Arena, cell: Cell) -> Option<String> {
        let View::String(text) = arena.view(cell) else {
            self.is_lossy |= cell != Cell::UNSET;
            return None;
        };

        if cell.is(Tag::Spelled) {
            self.spellings.insert(text.to_owned(), arena.spelling_of(cell).collect());
        }
        Some(text.to_owned())
    }
}
