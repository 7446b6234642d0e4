//! What the front end is asked, and what it answers.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use crate::tables::{Tables, code::Program};
use crate::upstream::{Handover, Reused, Upstream};

/// The schemas of one macro invocation.
#[derive(Debug, Clone, Default)]
pub struct Request {
    /// The folder of the calling crate's `Cargo.toml`.
    pub crate_root: PathBuf,
    /// The folder that paths are shown from, if not `crate_root`. Those outside it are shown whole.
    pub shown_from: Option<PathBuf>,
    pub inputs: Vec<Input>,
    /// The schemas to put on top of the one of `inputs`.
    pub with: Vec<Input>,
    /// The calls whose declarations are to be reused, each after those that it builds on.
    pub upstream: Arc<[Upstream]>,
    /// Folders to look for imports in, as written.
    pub search: Vec<String>,
    /// Whether to go on past every fault that has a remedy, in the files named too.
    pub is_lenient: bool,
    /// Whether to report every fault, and not only as many as a build can usefully show.
    pub is_unlimited: bool,
}

/// A source of schemas to generate modules for.
#[derive(Debug, Clone)]
pub enum Input {
    /// A path, as written.
    File(String),
    /// EXPRESS text.
    Inline(String),
    /// EXPRESS text that stands in a Rust file just as it is, and where it starts there.
    Embedded { text: String, file: String, line: usize, column: usize },
}

/// The front end's result. After an error it still holds every declaration that is sound.
#[derive(Debug, Default)]
pub struct Analysis {
    pub tables: Tables,
    pub encoded_tables: Vec<u8>,
    /// The [`tag`](crate::tables::tag) of the tables.
    pub tag: u32,
    pub program: Program,
    pub documentation: Documentation,
    /// The errors, and then the warnings.
    pub reports: Vec<Report>,
    /// There are none while there are errors, of which they might be effects.
    pub lints: Vec<Report>,
    /// The absolute path of each file whose content went into the result.
    pub files_read: Vec<PathBuf>,
    /// As in the request.
    pub upstream: Arc<[Upstream]>,
    /// In the order of the calls upstream.
    pub reused: Vec<Reused>,
    pub handover: Handover,
}

/// What the source says of each row of the [`Tables`] vector of the same name.
#[derive(Debug, Default)]
pub struct Documentation {
    /// The remark that is tagged with each schema's name; may be empty.
    pub schemas: Vec<String>,
    pub entities: Vec<Description>,
    pub attributes: Vec<Description>,
    pub types: Vec<Description>,
    pub constants: Vec<Description>,
}

/// Plain text about one declaration, with `\n` line ends and no escaping.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Description {
    /// The EXPRESS declaration.
    pub declaration: String,
    /// The remarks that speak of it; may be empty.
    pub prose: String,
    /// `file:line`.
    pub place: String,
}

/// A finished message for the user.
#[derive(Debug, Clone, PartialEq)]
pub struct Report {
    pub severity: Severity,
    pub origin: Origin,
    /// The sentence, then the place, excerpt and help. It has no leading `error:`; rustc adds that.
    pub text: String,
    /// The sentence alone.
    pub message: String,
    pub position: Option<Position>,
}

/// Where a fault starts. Lines and columns count from 1, and columns count characters.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Position {
    /// What messages call the file.
    pub file: String,
    pub line: usize,
    pub column: usize,
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// How much a fault matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Severity {
    /// A data type is not well defined.
    Error,
    /// Every data type is still well defined, as when the fault is in a rule or an algorithm.
    Warning,
    /// The schema is evaluated as it is written, but that can hardly be what was meant.
    Lint,
}

/// The macro argument that a report is shown on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// An index into [`Request::inputs`].
    Input(usize),
    /// An index into [`Request::with`].
    With(usize),
    /// The [`Upstream::argument`] of one of [`Request::upstream`].
    Extern(usize),
    /// An index into [`Request::search`].
    Search(usize),
}
