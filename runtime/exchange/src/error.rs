//! Why a file could not be read or written.

use std::path::Path;
use std::{fmt, io};

use crate::Problem;

/// Why a file could not be read or written.
pub struct Error {
    kind: ErrorKind,
    message: String,
    problems: Vec<Problem>,
    source: Option<io::Error>,
}

/// The kinds of [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The system refused; [`source`](std::error::Error::source) has the [`io::Error`].
    Io,
    /// The input is empty, of another format, or compressed and corrupt.
    NotPart21,
    /// The input is over the limit of size.
    TooLarge,
    /// The reader is strict, and the file has [problems](Error::problems).
    Refused,
    /// The model holds something that a file cannot, such as NaN.
    Unwritable,
    /// The reader was given an encoding or a table of short names that it cannot use.
    InvalidOption,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), problems: Vec::new(), source: None }
    }

    pub(crate) fn refused(problems: Vec<Problem>) -> Self {
        let more = match problems.len() - 1 {
            0 => String::new(),
            others => format!(" (and {others} more)"),
        };
        Self {
            message: format!("{}{more}", problems[0]),
            problems,
            ..Self::new(ErrorKind::Refused, "")
        }
    }

    pub(crate) fn at(self, path: &Path) -> Self {
        Self { message: format!("{}: {}", path.display(), self.message), ..self }
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// All that a strict reader objects to. Empty for any other error.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }
}

impl From<io::Error> for Error {
    fn from(source: io::Error) -> Self {
        Self { message: source.to_string(), source: Some(source), ..Self::new(ErrorKind::Io, "") }
    }
}

/// This is what `main` prints, so it leaves out the problems, of which there may be thousands.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error")
            .field("kind", &self.kind)
            .field("message", &self.message)
            .finish_non_exhaustive()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.source.as_ref().map(|source| source as _)
    }
}
