//! Problems while they are known only by offset.

use crate::part21::{Problem, ProblemKind};

/// What the standard forbids and exporters write all the same.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Deviation {
    Encoding,
    LowerCase,
    RealSpelling,
    NumberKind,
    RawCharacter,
    Backslash,
    ZeroId,
    PartOrder,
    PartLeftOut,
    MissingSemicolon,
    ExtraSemicolon,
}

impl Deviation {
    fn describe(self) -> &'static str {
        match self {
            Self::Encoding => "the file has a byte order mark, or is in UTF-16 or UTF-32",
            Self::LowerCase => "a name is in lower case",
            Self::RealSpelling => {
                "a real has a lower-case `e`, or lacks its point or the digit before it"
            }
            Self::NumberKind => "an integer stands for a real, or a whole real for an integer",
            Self::RawCharacter => {
                "a string holds a character outside printable ASCII without an escape"
            }
            Self::Backslash => "a string holds a backslash that starts no escape; it is kept",
            Self::ZeroId => "an id is zero",
            Self::PartOrder => "the parts of a complex instance are not in alphabetical order",
            Self::PartLeftOut => "a complex instance leaves out a supertype that has no attributes",
            Self::MissingSemicolon => "a record does not end with `;`",
            Self::ExtraSemicolon => "a `;` follows no record",
        }
    }
}

struct Finding {
    kind: ProblemKind,
    offset: usize,
    id: Option<u64>,
    message: String,
}

/// Where a deviation first occurs, and in how many records.
struct Tally {
    deviation: Deviation,
    offset: usize,
    id: Option<u64>,
    count: usize,
}

#[derive(Default)]
pub struct Findings {
    found: Vec<Finding>,
    tallies: Vec<Tally>,
}

impl Findings {
    pub fn report(
        &mut self,
        kind: ProblemKind,
        offset: usize,
        id: Option<u64>,
        message: impl Into<String>,
    ) {
        self.found.push(Finding { kind, offset, id, message: message.into() });
    }

    pub fn tolerate(&mut self, deviation: Deviation, offset: usize, id: Option<u64>) {
        self.tally(Tally { deviation, offset, id, count: 1 });
    }

    pub fn forgive(&mut self, deviation: Deviation) {
        self.tallies.retain(|tally| tally.deviation != deviation);
    }

    /// `later` must be from further on in the file.
    pub fn append(&mut self, later: Self) {
        self.found.extend(later.found);
        later.tallies.into_iter().for_each(|tally| self.tally(tally));
    }

    fn tally(&mut self, new: Tally) {
        match self.tallies.iter_mut().find(|tally| tally.deviation == new.deviation) {
            Some(tally) => tally.count += new.count,
            None => self.tallies.push(new),
        }
    }

    pub fn into_problems(mut self, input: &[u8]) -> Vec<Problem> {
        for Tally { deviation, offset, id, count } in std::mem::take(&mut self.tallies) {
            let more = if count > 1 {
                format!(" (here and in {} more places)", count - 1)
            } else {
                String::new()
            };
            self.report(
                ProblemKind::Nonstandard,
                offset,
                id,
                format!("{}{more}", deviation.describe()),
            );
        }
        self.found.sort_by_key(|finding| finding.offset);
        // Each thread has met an ambiguous name for the first time.
        let mut ambiguities = std::collections::BTreeSet::new();
        self.found.retain(|finding| {
            finding.kind != ProblemKind::AmbiguousEntity
                || ambiguities.insert(finding.message.clone())
        });
        let (mut line, mut column, mut at) =
            (1, 1, if input.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 });
        let line_end = if self.found.is_empty() || input.contains(&b'\n') { b'\n' } else { b'\r' };
        let locate = |Finding { kind, offset, id, message }| {
            let passed = &input[at..offset.clamp(at, input.len())];
            let this_line = match passed.iter().rposition(|&byte| byte == line_end) {
                Some(last) => {
                    (line, column) = (line + count(passed, |byte| byte == line_end), 1);
                    &passed[last + 1..]
                }
                None => passed,
            };
            // The others continue a UTF-8 character.
            column += count(this_line, |byte| byte & 0xc0 != 0x80);
            at += passed.len();
            Problem { kind, line, column, id, message }
        };
        let mut problems: Vec<Problem> = self.found.into_iter().map(locate).collect();
        // These explain many of the others.
        let is_general = |kind| {
            matches!(
                kind,
                ProblemKind::Truncated | ProblemKind::SchemaMismatch | ProblemKind::ShortNames
            )
        };
        problems.sort_by_key(|problem| !is_general(problem.kind));
        problems
    }
}

/// Sums of bytes vectorise well, so it counts in blocks too short to overflow one.
fn count(bytes: &[u8], is_wanted: impl Fn(u8) -> bool) -> usize {
    let in_block = |block: &[u8]| {
        block.iter().fold(0u8, |sum, &byte| sum.wrapping_add(is_wanted(byte).into()))
    };
    bytes.chunks(128).map(|block| usize::from(in_block(block))).sum()
}
