//! The compiler's reports, as values.

use std::fmt;

use express_schema_compiler::Report;

/// Why a schema was not loaded. It prints each of its `faults`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// The errors. There is at least one.
    pub faults: Vec<Fault>,
    /// The faults that alone would not have stopped it.
    pub warnings: Vec<Fault>,
}

/// An error, a warning or a lint. It prints as the macro shows it, with an excerpt and any help.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Fault {
    /// One sentence that says what is wrong.
    pub message: String,
    /// The file that it is in. A fault such as a missing file has no place.
    pub file: Option<String>,
    /// Its line, counted from 1.
    pub line: Option<usize>,
    /// Its column, in characters and counted from 1.
    pub column: Option<usize>,
    #[cfg_attr(feature = "serde", serde(skip))]
    text: String,
}

impl Error {
    pub(super) fn unplaced(message: impl Into<String>) -> Self {
        let message: String = message.into();
        let fault = Fault { text: message.clone(), message, file: None, line: None, column: None };
        Self { faults: vec![fault], warnings: Vec::new() }
    }
}

impl Fault {
    pub(super) fn new(report: &Report) -> Self {
        let position = report.position.as_ref();
        Self {
            message: report.message.clone(),
            file: position.map(|it| it.file.clone()),
            line: position.map(|it| it.line),
            column: position.map(|it| it.column),
            text: report.text.clone(),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let texts: Vec<&str> = self.faults.iter().map(|fault| fault.text.as_str()).collect();
        f.write_str(&texts.join("\n\n"))
    }
}

impl std::error::Error for Error {}
