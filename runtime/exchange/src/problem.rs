//! What is wrong with a file that has been read.

use std::fmt;

/// Something wrong with a file that did not stop it being read.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Problem {
    /// What is wrong.
    pub kind: ProblemKind,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// The id of the record, if it is in one.
    pub id: Option<u64>,
    /// `entity.attribute`, if it is in one value. [`Model::set_attribute`](../struct.Model.html#method.set_attribute)
    /// takes this name.
    pub attribute: Option<String>,
    /// The cause, in words.
    pub message: String,
}

/// The kinds of [`Problem`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum ProblemKind {
    /// The standard forbids this, but its meaning is plain and it was read in full: lower case, a
    /// bare backslash, `.TRUE.`, a quoted number. Each kind of it is reported once, with a count.
    Nonstandard,
    /// A value cannot be scanned, or the text is not a record. It is kept as it is.
    Syntax,
    /// The file ends too soon.
    Truncated,
    /// A record of the header is missing, unknown or malformed.
    Header,
    /// The header names no schema that the reader was given. The file is read all the same.
    SchemaMismatch,
    /// The file uses the abbreviated entity names of a part of ISO 10303, which no schema holds.
    /// [`Reader::short_names`](struct.Reader.html#method.short_names) takes a table of them.
    ShortNames,
    /// The schema has no such entity.
    UnknownEntity,
    /// Several of the reader's schemas have the entity, and the file does not say which it means.
    AmbiguousEntity,
    /// The record lacks a required value or a part, or has a part twice, or has too many
    /// values to tell which are extra.
    AttributeCount,
    /// A required value is `$`.
    MissingValue,
    /// A value, or the target of a reference, is not of the attribute's type.
    WrongType,
    /// A derived attribute has a value in place of `*`. Getters ignore it, but it is written back,
    /// since in another edition of the schema the attribute may be explicit. A `$` becomes `*`.
    DerivedValue,
    /// A reference is to an id that no record of this file has.
    DanglingReference,
    /// An earlier record has the same id. This one is given a new id.
    DuplicateId,
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}: ", self.line, self.column)?;
        if let Some(id) = self.id {
            write!(f, "#{id}: ")?;
        }
        f.write_str(&self.message)
    }
}
