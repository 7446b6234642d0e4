//! Why a model refused to read or change an instance.

use std::fmt;

/// Why a [`Model`](struct.Model.html) refused to read or change an instance. The model is unchanged.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The kinds of [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The reference is from another model, or to a derived value from before a change.
    ForeignRef,
    /// The instance has been removed.
    Removed,
    /// The instance is reserved and not yet filled, or a file refers to it and does not have it.
    Missing,
    /// The instance is a record of a file that does not fit its entity.
    Damaged,
    /// A value, or the target of a reference, is not of the type required.
    WrongType,
    /// The instance has no attribute of that name, or more than one.
    UnknownAttribute,
    /// The attribute is derived or inverse, and cannot be set.
    ReadOnly,
    /// The instance cannot be removed while another refers to it.
    Referenced,
    /// The request contradicts itself or the model, as when the parts of a complex instance
    /// disagree or a reservation is filled twice.
    Conflict,
    /// A derived attribute or a constant evaluates to `?`.
    Indeterminate,
    /// A derived attribute or a constant cannot be evaluated.
    Unevaluated,
    /// A value is nested too deeply, or the model is full.
    Limit,
    /// The schema has no entity, type or enumeration item of that name.
    UnknownName,
}

impl Error {
    #[doc(hidden)]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
