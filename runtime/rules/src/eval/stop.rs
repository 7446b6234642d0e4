//! Why an evaluation has no result.

use crate::UnevaluatedKind;
use crate::value::Datum;

pub type Outcome<T> = Result<T, Stop>;

/// It is one word, to keep results small.
#[derive(Debug, Clone)]
pub struct Stop(Box<Details>);

#[derive(Debug, Clone)]
struct Details {
    cause: Cause,
    reason: String,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Cause {
    Unevaluated(UnevaluatedKind),
    OutOfStack,
    /// The result is no longer wanted.
    Interrupted,
    /// A shortcut or an explanation has ended its own attempt, and takes this back itself.
    Withdrawn,
}

impl Stop {
    #[cold]
    fn with(cause: Cause, reason: impl Into<String>) -> Self {
        Self(Box::new(Details { cause, reason: reason.into() }))
    }

    pub fn schema_fault(reason: impl Into<String>) -> Self {
        Self::with(Cause::Unevaluated(UnevaluatedKind::SchemaFault), reason)
    }

    pub fn damaged(reason: impl Into<String>) -> Self {
        Self::with(Cause::Unevaluated(UnevaluatedKind::DamagedInstance), reason)
    }

    pub fn invalid(reason: impl Into<String>) -> Self {
        Self::with(Cause::Unevaluated(UnevaluatedKind::InvalidOperation), reason)
    }

    pub fn limit(reason: impl Into<String>) -> Self {
        Self::with(Cause::Unevaluated(UnevaluatedKind::Limit), reason)
    }

    /// Says that `operation` does not take such a value.
    #[cold]
    pub fn operand(operation: &str, found: &Datum<'_>) -> Self {
        Self::invalid(format!("{operation} is given {}", found.noun()))
    }

    /// Says that `operation` does not take two such values.
    #[cold]
    pub fn operands(operation: &str, left: &Datum<'_>, right: &Datum<'_>) -> Self {
        Self::invalid(format!("{operation} is given {} and {}", left.noun(), right.noun()))
    }

    pub fn mismatch(left: &Datum<'_>, right: &Datum<'_>) -> Self {
        Self::operands("an operator", left, right)
    }

    pub fn out_of_stack() -> Self {
        Self::with(Cause::OutOfStack, "it recurses too deeply, as with cyclic data")
    }

    pub fn interrupted() -> Self {
        Self::with(Cause::Interrupted, "the run was cancelled")
    }

    pub fn withdrawn() -> Self {
        Self::with(Cause::Withdrawn, "")
    }

    pub fn is_out_of_stack(&self) -> bool {
        self.0.cause == Cause::OutOfStack
    }

    pub fn is_interrupted(&self) -> bool {
        self.0.cause == Cause::Interrupted
    }

    pub fn is_invalid_operation(&self) -> bool {
        self.0.cause == Cause::Unevaluated(UnevaluatedKind::InvalidOperation)
    }

    pub fn kind(&self) -> UnevaluatedKind {
        match self.0.cause {
            Cause::Unevaluated(kind) => kind,
            _ => UnevaluatedKind::Limit,
        }
    }

    pub fn reason(&self) -> &str {
        &self.0.reason
    }
}
