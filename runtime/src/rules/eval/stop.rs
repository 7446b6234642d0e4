use crate::rules::UnevaluatedKind;
use crate::rules::value::Datum;

pub type Outcome<T> = Result<T, Stop>;

/// Why an evaluation has no result. It is one word, to keep results small.
#[derive(Debug, Clone)]
pub struct Stop(Box<(Cause, String)>);

#[derive(Debug, Clone, Copy, PartialEq)]
enum Cause {
    Unevaluated(UnevaluatedKind),
    OutOfStack,
    Cancelled,
}

impl Stop {
    #[cold]
    pub fn new(kind: UnevaluatedKind, reason: impl Into<String>) -> Self {
        Self(Box::new((Cause::Unevaluated(kind), reason.into())))
    }

    pub fn invalid(reason: impl Into<String>) -> Self {
        Self::new(UnevaluatedKind::InvalidOperation, reason)
    }

    /// Says that `operation` does not take such a value.
    pub fn operand(operation: &str, found: &Datum<'_>) -> Self {
        Self::invalid(format!("{operation} is given {}", found.noun()))
    }

    #[cold]
    pub fn out_of_stack() -> Self {
        Self(Box::new((
            Cause::OutOfStack,
            "it recurses too deeply, as with cyclic data".to_owned(),
        )))
    }

    pub fn cancelled() -> Self {
        Self(Box::new((Cause::Cancelled, "the run was cancelled".to_owned())))
    }

    pub fn is_out_of_stack(&self) -> bool {
        self.0.0 == Cause::OutOfStack
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.0 == Cause::Cancelled
    }

    pub fn kind(&self) -> UnevaluatedKind {
        if let Cause::Unevaluated(kind) = self.0.0 { kind } else { UnevaluatedKind::Limit }
    }

    pub fn reason(&self) -> &str {
        &self.0.1
    }
}
