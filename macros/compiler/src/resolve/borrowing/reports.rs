//! Keeps a call from reporting again what a call upstream has dealt with.

use std::collections::BTreeMap;

use crate::Severity;
use crate::diagnostic::Diagnostic;
use crate::resolve::Resolver;
use crate::resolve::scope::Key;
use crate::source::{FileId, Span};

/// Which parts of the text are whose.
#[derive(Default)]
pub struct UpstreamText {
    /// Each file that was handed over, and whether its call is lenient.
    files: BTreeMap<FileId, bool>,
    borrowed: Vec<Span>,
    own: Vec<Span>,
}

impl UpstreamText {
    /// Whether `fault` is the business of a call upstream.
    pub fn accounts_for(&self, fault: &Diagnostic) -> bool {
        let Some(span) = fault.span else { return false };
        // Such a fault is about an argument of this call, wherever its text is.
        if fault.origin.is_some() {
            return false;
        }

        let holds =
            |outer: &Span| outer.file == span.file && outer.range().contains(&span.range().start);
        if self.borrowed.iter().any(holds) {
            return true;
        }
        if self.own.iter().any(holds) {
            return false;
        }
        let Some(&is_lenient) = self.files.get(&span.file) else { return false };

        // What would have stopped the call upstream has come to light only here.
        let was_passed_over = is_lenient || fault.has_fallback();
        was_passed_over || fault.severity != Severity::Error
    }
}

impl Resolver {
    pub(in crate::resolve) fn upstream_text(&mut self) -> UpstreamText {
        let mut text = UpstreamText::default();
        let loans = &self.scopes.loans;
        if loans.calls.is_empty() {
            return text;
        }

        for (&file, &call) in &loans.files {
            text.files.insert(file, loans.calls[call].call.provenance.is_lenient);
        }

        let outermost = self.keys_with_rows().filter(|&key| self.scopes[key].parent.is_none());
        for key in outermost.collect::<Vec<Key>>() {
            let span = self.scopes.tree(key).span;
            if self.is_borrowed(key) { text.borrowed.push(span) } else { text.own.push(span) }
        }
        text
    }
}
