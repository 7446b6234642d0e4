//! Text between declarations that could not be made out.

use super::{Symbol, Token};
use crate::diagnostic::Diagnostic;

/// A name that is missed because of it is no further fault.
#[derive(Debug, Clone)]
pub struct Gap {
    /// Boxed, since every import is parsed by a function that may return a gap.
    fault: Box<Diagnostic>,
    /// The names that it may have declared or imported. `None` if it may have been any.
    names: Option<Vec<Symbol>>,
}

impl Gap {
    pub(super) fn new(fault: Diagnostic, tokens: &[Token]) -> Self {
        let has = |symbol: Symbol| tokens.iter().any(|token| token.symbol == symbol);

        // Other languages import with two words: `import base;`.
        let is_foreign_import =
            matches!(tokens, [one, other, _] if one.is_name() && other.is_name());
        let is_import =
            has(Symbol::USE) || has(Symbol::REFERENCE) || has(Symbol::FROM) || is_foreign_import;
        let takes_whole_schema = is_import && !has(Symbol::OPEN_PAREN);

        let names = tokens.iter().filter(|token| token.is_name()).map(|token| token.symbol);
        Self { fault: Box::new(fault), names: (!takes_whole_schema).then(|| names.collect()) }
    }

    /// One where the name of a declaration should be.
    pub(super) fn of_any_name(fault: Diagnostic) -> Self {
        Self { fault: Box::new(fault), names: None }
    }

    pub fn cause(&self) -> Diagnostic {
        (*self.fault).clone()
    }

    pub fn may_hold(&self, name: Symbol) -> bool {
        self.names.as_ref().is_none_or(|names| names.contains(&name))
    }
}
