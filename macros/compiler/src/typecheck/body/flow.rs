//! The ways in which statements can end, to find a function that can end without `RETURN`.

use super::{Checker, lint};

/// The ways that are possible, apart from `RETURN`.
#[derive(Clone, Copy)]
pub struct Flow {
    /// To the statement that comes next.
    pub goes_on: bool,
    escapes: bool,
    skips: bool,
}

impl Flow {
    pub const ENDED: Self = Self { goes_on: false, escapes: false, skips: false };
    pub const ONWARD: Self = Self { goes_on: true, ..Self::ENDED };
    pub const ESCAPED: Self = Self { escapes: true, ..Self::ENDED };
    pub const SKIPPED: Self = Self { skips: true, ..Self::ENDED };

    /// `next` follows this, if it is reached.
    pub fn then(self, next: Self) -> Self {
        if self.goes_on { Self { goes_on: false, ..self }.or(next) } else { self }
    }

    pub fn or(self, other: Self) -> Self {
        Self {
            goes_on: self.goes_on || other.goes_on,
            escapes: self.escapes || other.escapes,
            skips: self.skips || other.skips,
        }
    }

    /// The flow of a loop with this body. Its controls may end it before the first round, or only
    /// after one.
    pub fn repeated(self, may_not_run: bool, may_run_out: bool) -> Self {
        let ends_a_round = self.goes_on || self.skips;
        Self { goes_on: may_not_run || self.escapes || (may_run_out && ends_a_round), ..Self::ENDED }
    }
}

impl Checker<'_, '_> {
    pub(super) fn report_missing_return(&mut self) {
        let name = self.site.name.span;
        let message = format!("`{}` can reach its end without a RETURN", self.text(name));
        self.report(lint(name, message).help("if it has no value there, end it with `RETURN (?);`"));
    }
}
