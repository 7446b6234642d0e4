//! Problems while they are known only by offset.

use std::ops::Range;

use super::input::Input;
use super::locate::{Stride, locate};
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

pub struct Finding {
    pub kind: ProblemKind,
    pub offset: usize,
    /// The value that it is about, in the record at `offset`.
    pub value: Option<ValuePlace>,
    pub id: Option<u64>,
    pub attribute: Option<String>,
    pub message: String,
}

#[derive(Clone, Copy, PartialEq)]
pub struct ValuePlace {
    pub position: usize,
    /// The record is no longer than this.
    pub record_length: usize,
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
    /// Where in the file the text starts that offsets are being given in.
    pub origin: usize,
    /// Of text that has been streamed, in order.
    pub strides: Vec<Stride>,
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
        let (offset, message) = (self.origin + offset, message.into());
        self.add(Finding { kind, offset, value: None, attribute: None, id, message });
    }

    pub fn add(&mut self, finding: Finding) {
        self.found.push(finding);
    }

    pub fn tolerate(&mut self, deviation: Deviation, offset: usize, id: Option<u64>) {
        self.tally(Tally { deviation, offset: self.origin + offset, id, count: 1 });
    }

    /// Gives the findings so far the new ids of their records. Each entry has the place of one.
    pub fn renumber(&mut self, renumbered: &[(Range<usize>, u64)]) {
        for finding in self
            .found
            .iter_mut()
            .filter(|finding| finding.id.is_some() && finding.kind != ProblemKind::DuplicateId)
        {
            let record =
                renumbered.get(renumbered.partition_point(|record| record.0.end <= finding.offset));
            finding.id = record
                .filter(|record| record.0.contains(&finding.offset))
                .map(|record| record.1)
                .or(finding.id);
        }
    }

    pub fn forgive(&mut self, deviation: Deviation) {
        self.tallies.retain(|tally| tally.deviation != deviation);
    }

    /// `later` must be from further on in the file.
    pub fn append(&mut self, later: Self) {
        self.found.extend(later.found);
        self.strides.extend(later.strides);
        later.tallies.into_iter().for_each(|tally| self.tally(tally));
    }

    fn tally(&mut self, new: Tally) {
        match self.tallies.iter_mut().find(|tally| tally.deviation == new.deviation) {
            Some(tally) => tally.count += new.count,
            None => self.tallies.push(new),
        }
    }

    pub fn into_problems(mut self, input: Input<'_>) -> std::io::Result<Vec<Problem>> {
        for Tally { deviation, offset, id, count } in std::mem::take(&mut self.tallies) {
            let more = if count > 1 {
                format!(" (here and in {} more places)", count - 1)
            } else {
                String::new()
            };
            let message = format!("{}{more}", deviation.describe());
            self.add(Finding {
                kind: ProblemKind::Nonstandard,
                offset,
                value: None,
                attribute: None,
                id,
                message,
            });
        }
        // Each thread has met an ambiguous name for the first time.
        let mut ambiguities = std::collections::BTreeSet::new();
        self.found.retain(|finding| {
            finding.kind != ProblemKind::AmbiguousEntity
                || ambiguities.insert(finding.message.clone())
        });
        let mut problems = locate(self.found, &self.strides, input)?;
        // These explain many of the others.
        let is_general = |kind| {
            matches!(
                kind,
                ProblemKind::Truncated | ProblemKind::SchemaMismatch | ProblemKind::ShortNames
            )
        };
        problems.sort_by_key(|problem| !is_general(problem.kind));
        Ok(problems)
    }
}
