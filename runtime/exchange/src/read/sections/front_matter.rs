//! Finds the end of an `ANCHOR` or `REFERENCE` section, which is kept as text.

use std::collections::BTreeSet;

use crate::ProblemKind;
use crate::file::FrontMatter;
use crate::read::problems::findings::Findings;
use crate::read::scan::scanner::{Scanner, starts_record};
use crate::read::scan::string;

/// Reads the rest of the section that begins at `start`, and adds the ids that it gives to
/// instances of other files to `external_ids`.
pub fn read(
    scanner: &mut Scanner<'_>,
    start: usize,
    external_ids: &mut BTreeSet<u64>,
    findings: &mut Findings,
) -> FrontMatter {
    let input = scanner.input;
    let mut references = Vec::new();
    let mut last = 0;

    let mut is_cut_short = false;
    while !scanner.eat_word("ENDSEC") {
        if scanner.at == input.len() {
            is_cut_short = true;
            break;
        }

        let at = scanner.at;
        let rest = &input[at..];
        let mut report = |message: &str| findings.report(ProblemKind::Syntax, at, None, message);
        if last == b';' && starts_section(scanner) {
            report("the section before this does not end with `ENDSEC;`");
            return FrontMatter {
                start,
                is_cut_short,
                text: input[start..at].trim_ascii_end().to_vec(),
                references,
            };
        }

        last = rest[0];
        scanner.at = at + 1;
        match last {
            b'#' if starts_record(rest) => external_ids.extend(scanner.unsigned()),
            b'#' => {
                let id = scanner.unsigned();
                references.extend(id.map(|id| (at - start..scanner.at - start, id)));
            }
            b'\'' => match string::end(input, scanner.at) {
                Some(end) if !spans_sections(&input[at..end]) => scanner.at = end + 1,
                _ => report("this string is not closed"),
            },
            b'<' => match string::resource_length(rest) {
                Some(length) => scanner.at = at + length,
                None => report("this `<` is not closed"),
            },
            _ => {}
        }
    }

    scanner.expect_semicolon(findings);
    FrontMatter {
        start,
        is_cut_short,
        text: input[start..scanner.at].trim_ascii_end().to_vec(),
        references,
    }
}

fn starts_section(scanner: &mut Scanner<'_>) -> bool {
    scanner.is_at(&["DATA", "ANCHOR", "REFERENCE", "END-ISO-10303-21"])
}

/// Whether a string has plainly run on past the end of its section.
fn spans_sections(string: &[u8]) -> bool {
    let statements = || string.split(|&byte| byte == b';').map(<[u8]>::trim_ascii);
    statements()
        .zip(statements().skip(1))
        .any(|(a, b)| a.ends_with(b"ENDSEC") && starts_section(&mut Scanner::new(b, 0)))
}
