//! Problems while they are known only by offset.

use std::collections::BTreeSet;
use std::ops::Range;

use express_schema_storage::population::Liberty;
use express_schema_storage::schema::Shape;
use express_schema_tables::AttributeId;

use crate::ProblemKind;

/// What the standard forbids and exporters write all the same.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Deviation {
    Encoding,
    LowerCase,
    ControlCharacter,
    RealSpelling,
    FortranExponent,
    NotFinite,
    NumberKind,
    RawCharacter,
    Backslash,
    LowerCaseHex,
    OpenEscape,
    ZeroId,
    UserKeyword,
    Scope,
    PartOrder,
    PartLeftOut,
    TrailingComma,
    ExtraValues,
    MissingSemicolon,
    ExtraSemicolon,
    Liberty(Liberty),
}

impl Deviation {
    fn describe(self) -> &'static str {
        match self {
            Self::Encoding => "the file has a byte order mark, or is in UTF-16 or UTF-32",
            Self::LowerCase => "a name is in lower case",
            Self::ControlCharacter => "a control character is ignored",
            Self::RealSpelling => {
                "a real has a lower-case `e`, or lacks its point or the digit before it"
            }
            Self::FortranExponent => "a real has `D` for its exponent",
            Self::NotFinite => "a real is NaN or an infinity",
            Self::NumberKind => "an integer stands for a real, or a whole real for an integer",
            Self::RawCharacter => {
                "a string holds a character outside printable ASCII without an escape"
            }
            Self::Backslash => "a string holds a backslash that starts no escape; it is kept",
            Self::LowerCaseHex => "hexadecimal digits are in lower case",
            Self::OpenEscape => r"an escape in a string does not end with `\X0\`",
            Self::ZeroId => "an id is zero",
            Self::UserKeyword => "an entity of the schema is marked with `!`, as if it were not",
            Self::Scope => "records are nested in a `&SCOPE`; they are written side by side",
            Self::PartOrder => "the parts of a complex instance are not in alphabetical order",
            Self::PartLeftOut => "a complex instance leaves out a supertype that has no attributes",
            Self::TrailingComma => "a comma is followed by no value",
            Self::ExtraValues => "a record has more values than attributes; they are kept",
            Self::MissingSemicolon => "a record does not end with `;`",
            Self::ExtraSemicolon => "a `;` follows no record",
            Self::Liberty(liberty) => liberty.describe(),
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

impl Finding {
    pub fn new(kind: ProblemKind, offset: usize, id: Option<u64>, message: String) -> Self {
        Self { kind, offset, value: None, id, attribute: None, message }
    }

    /// The same, about one attribute.
    pub fn of(self, shape: &Shape, attribute: AttributeId) -> Self {
        Self { attribute: Some(shape.qualified_name(attribute)), ..self }
    }
}

/// A record that has been given a new id.
pub struct Renumbered {
    pub extent: Range<usize>,
    pub id: u64,
}

/// Where a deviation first occurs, and in how many places.
struct Tally {
    deviation: Deviation,
    /// Its message is what follows the description of the deviation.
    first: Finding,
    count: usize,
}

#[derive(Default)]
pub struct Findings {
    /// Where in the file the text starts that offsets are being given in.
    pub origin: usize,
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
        self.add(Finding::new(kind, self.origin + offset, id, message.into()));
    }

    /// The offset of `finding` is from the start of the file.
    pub fn add(&mut self, finding: Finding) {
        self.found.push(finding);
    }

    pub fn tolerate(&mut self, deviation: Deviation, offset: usize, id: Option<u64>) {
        if !self.count_again(deviation) {
            let offset = self.origin + offset;
            let first = Finding::new(ProblemKind::Nonstandard, offset, id, String::new());
            self.begin_tally(deviation, first);
        }
    }

    /// Counts `deviation` if it has occurred before, and returns whether it has.
    pub fn count_again(&mut self, deviation: Deviation) -> bool {
        self.tally_of(deviation).map(|tally| tally.count += 1).is_some()
    }

    pub fn begin_tally(&mut self, deviation: Deviation, first: Finding) {
        self.tallies.push(Tally { deviation, first, count: 1 });
    }

    pub fn has_tolerated(&self, deviation: Deviation) -> bool {
        self.tallies.iter().any(|tally| tally.deviation == deviation)
    }

    /// Adds `remark` to the description of `deviation`.
    pub fn remark(&mut self, deviation: Deviation, remark: String) {
        if let Some(tally) = self.tally_of(deviation) {
            tally.first.message = remark;
        }
    }

    pub fn forgive(&mut self, deviation: Deviation) {
        self.tallies.retain(|tally| tally.deviation != deviation);
    }

    fn tally_of(&mut self, deviation: Deviation) -> Option<&mut Tally> {
        self.tallies.iter_mut().find(|tally| tally.deviation == deviation)
    }

    /// Gives the findings so far the new ids of their records.
    pub fn renumber(&mut self, renumbered: &[Renumbered]) {
        let firsts = self.tallies.iter_mut().map(|tally| &mut tally.first);
        for finding in self.found.iter_mut().chain(firsts) {
            if finding.id.is_none() || finding.kind == ProblemKind::DuplicateId {
                continue;
            }

            let index = renumbered.partition_point(|record| record.extent.end <= finding.offset);
            if let Some(record) = renumbered.get(index)
                && record.extent.contains(&finding.offset)
            {
                finding.id = Some(record.id);
            }
        }
    }

    pub fn append(&mut self, other: Self) {
        self.found.extend(other.found);
        for new in other.tallies {
            let Some(tally) = self.tally_of(new.deviation) else {
                self.tallies.push(new);
                continue;
            };

            tally.count += new.count;
            if new.first.offset < tally.first.offset {
                tally.first = new.first;
            }
        }
    }

    /// Every finding, with one for each tally.
    pub fn into_vec(mut self) -> Vec<Finding> {
        for Tally { deviation, first, count } in self.tallies {
            let more = match count {
                1 => String::new(),
                _ => format!(" (here and in {} more places)", count - 1),
            };
            let message = format!("{}{}{more}", deviation.describe(), first.message);
            self.found.push(Finding { message, ..first });
        }

        // Each stretch has met an ambiguous name for the first time.
        let mut ambiguities = BTreeSet::new();
        self.found.retain(|finding| {
            finding.kind != ProblemKind::AmbiguousEntity
                || ambiguities.insert(finding.message.clone())
        });
        self.found
    }
}
