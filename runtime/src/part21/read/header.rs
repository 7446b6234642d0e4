//! Reads the `HEADER` section.

use express_schema_tables::encoding::decode_narrow;

use super::findings::Findings;
use super::records::complaint;
use super::scanner::{Scanner, starts_record};
use crate::part21::file::Layout;
use crate::part21::header::{Field, REQUIRED};
use crate::part21::{Header, ProblemKind};
use crate::store::{Cell, View};

const OPTIONAL: [&str; 4] =
    ["FILE_POPULATION", "SCHEMA_POPULATION", "SECTION_CONTEXT", "SECTION_LANGUAGE"];

/// Reads records up to the end of the section. Returns the offset of `FILE_SCHEMA` too.
pub fn read(
    scanner: &mut Scanner<'_>,
    layout: &mut Layout,
    findings: &mut Findings,
) -> (Header, usize) {
    let (mut header, mut offsets, mut count) = (Header::default(), [None; 3], 0);
    let mut report = |offset: usize, message: String| {
        findings.report(ProblemKind::Header, offset, None, message)
    };
    loop {
        scanner.peek();
        let (input, start) = (scanner.input, scanner.at);
        if start == input.len() || scanner.eat_word("ENDSEC") {
            scanner.eat(b';');
            break;
        }
        if starts_record(&input[start..]) || scanner.eat_word("DATA") {
            scanner.at = start;
            report(start, "the header does not end with `ENDSEC;`".to_owned());
            break;
        }
        scanner.stack.clear();
        let keyword = scanner.wrapped_keyword();
        let parsed = keyword
            .clone()
            .and_then(|_| scanner.values(0))
            .and_then(|()| if scanner.eat(b';') { Ok(()) } else { Err(&"`;`") });
        if let Err(expected) = parsed {
            report(scanner.at, complaint(scanner, expected));
            scanner.at = scanner.end_of_junk(start);
        }
        let (keyword, text) =
            (keyword.unwrap_or_default(), decode_narrow(&input[start..scanner.at]));
        let Some(index) = REQUIRED
            .iter()
            .position(|name| *name == keyword)
            .filter(|&index| offsets[index].is_none())
        else {
            if parsed.is_ok() && !keyword.starts_with('!') && !OPTIONAL.contains(&&*keyword) {
                report(
                    start,
                    format!("`{keyword:.200}` is repeated, or is not a record of the header"),
                );
            }
            layout.other_records.push(text);
            continue;
        };
        if index != count {
            report(
                start,
                format!("the header must start with {}, in that order", REQUIRED.join(", ")),
            );
        }
        (offsets[index], count) = (Some(start), index + 1);
        let (faults, is_lossy) =
            fill(header.records().into_iter().nth(index).unwrap_or_default(), scanner);
        if parsed.is_ok() {
            faults.into_iter().for_each(|fault| report(start, format!("`{keyword}` {fault}")));
        }
        layout.malformed_records[index] = (is_lossy || parsed.is_err()).then_some(text);
    }
    for (name, _) in REQUIRED
        .iter()
        .zip(offsets)
        .filter(|(_, offset)| offset.is_none() && scanner.at < scanner.input.len())
    {
        report(scanner.at, format!("the header has no `{name}`"));
    }
    layout.read_header = header.clone();
    (header, offsets[2].unwrap_or(0))
}

/// Fills `fields` from the scanner's stack. Returns the faults, and whether a value had no place.
fn fill(fields: Vec<(&str, Field<'_>)>, scanner: &Scanner<'_>) -> (Vec<String>, bool) {
    let (mut faults, mut is_lossy) = (Vec::new(), scanner.stack.len() > fields.len());
    if scanner.stack.len() != fields.len() {
        faults.push(format!("takes {} values, but has {}", fields.len(), scanner.stack.len()));
    }
    let mut text = |cell: Cell| match scanner.arena.view(cell) {
        View::String(text) => Some(text.to_owned()),
        other => {
            is_lossy |= !matches!(other, View::Unset);
            None
        }
    };
    for ((name, field), cell) in fields.into_iter().zip(&scanner.stack) {
        match (field, scanner.arena.view(*cell)) {
            (Field::Text(field), _) => match text(*cell) {
                Some(text) => *field = text,
                None => faults.push(format!("must have a string for `{name}`")),
            },
            (Field::Texts(field), view) => {
                let items =
                    if let View::List(items) = view { items } else { std::slice::from_ref(cell) };
                *field = items.iter().filter_map(|&item| text(item)).collect();
                if field.is_empty() || field.len() != items.len() || !matches!(view, View::List(_))
                {
                    faults.push(format!("must have a list of one or more strings for `{name}`"));
                }
            }
        }
    }
    (faults, is_lossy)
}
