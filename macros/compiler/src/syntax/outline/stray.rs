//! Goes on past text that is no declaration, so that one slip gives one message.

use super::{Cutter, SchemaOutline};
use crate::diagnostic::Diagnostic;
use crate::syntax::{Gap, Symbol, error};

const OPENERS: &[Symbol] = &[
    Symbol::ENTITY,
    Symbol::TYPE,
    Symbol::CONSTANT,
    Symbol::FUNCTION,
    Symbol::PROCEDURE,
    Symbol::RULE,
    Symbol::SUBTYPE_CONSTRAINT,
];

impl Cutter<'_> {
    /// Reports what stands in place of a declaration, and mends or skips it.
    pub(super) fn stray_text(&mut self, schema: &mut SchemaOutline) {
        if let Some(fault) = self.mend_closer(self.at, Symbol::END_SCHEMA) {
            return schema.faults.push(fault);
        }

        let fault = self.unexpected("a declaration or `END_SCHEMA`");
        if let Some(keyword) = self.misspelt_opener() {
            schema.faults.push(fault.suggest(Some(keyword.written())));
            self.code[self.at].symbol = keyword;
            return;
        }

        let start = self.at;
        let was_in_lost_algorithm = self.is_in_lost_algorithm;
        self.skip_gap();

        // What is nested in an algorithm without a head is taken to stand by itself, and then comes
        // the rest of the algorithm.
        if !(was_in_lost_algorithm && self.follows_end_of_algorithm()) {
            schema.add_gap(Gap::new(fault, &self.code[start..self.at]));
        }
    }

    pub(super) fn skip_gap(&mut self) {
        self.at = self.code.len().min(self.at + 1);
        while !self.is_boundary(self.at) {
            self.at += 1;
        }
        self.is_in_lost_algorithm = !self.follows_end_of_algorithm();
    }

    /// Puts `closer` in the place of a statement at `at` that is only a misspelling of it.
    pub(super) fn mend_closer(&mut self, at: usize, closer: Symbol) -> Option<Diagnostic> {
        let is_statement = self.is_name(at)
            && self.symbol_at(at + 1) == Symbol::SEMICOLON
            && self.symbol_at(at.checked_sub(1)?) == Symbol::SEMICOLON;
        if !is_statement {
            return None;
        }
        self.code[at].misspelt(&[closer], self.text)?;

        let fault = error::misspelt(self.code, at, closer, self.text);
        self.code[at].symbol = closer;
        Some(fault)
    }

    fn misspelt_opener(&self) -> Option<Symbol> {
        let word = self.code.get(self.at)?;
        match self.symbol_at(self.at + 1) {
            Symbol::FROM => word.misspelt(&[Symbol::USE, Symbol::REFERENCE], self.text),
            _ if self.is_name(self.at + 1) => word.misspelt(OPENERS, self.text),
            _ => None,
        }
    }

    fn follows_end_of_algorithm(&self) -> bool {
        let closer = self.symbol_at(self.at.saturating_sub(2));
        matches!(closer, Symbol::END_FUNCTION | Symbol::END_PROCEDURE | Symbol::END_RULE)
    }
}
