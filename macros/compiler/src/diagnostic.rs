//! Faults as the stages find them, and their rendering for the user.

use std::collections::BTreeSet;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
pub use express_schema_tables::nearest;

use crate::source::{Sources, Span};
use crate::{Origin, Report, Severity};

/// One fault.
#[derive(Debug, Clone)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub span: Option<Span>,
    /// If absent, the argument that led to the file of `span`.
    pub origin: Option<Origin>,
    /// The schemas through which its own was reached, if that is not one of those named.
    pub import_chain: Option<String>,
    /// Boxed, since every fallible step returns room for a whole diagnostic.
    remedy: Option<Box<Remedy>>,
    pub footers: Vec<Footer>,
}

/// How the compiler can go on past an error. Each text says what is then done.
#[derive(Debug, Clone, PartialEq)]
enum Remedy {
    /// It loses nothing that is sound, so an imported file gets it unasked.
    Fallback(String),
    /// It loses something, so it needs `lenient = true`.
    Sacrifice(String),
}

#[derive(Debug, Clone)]
pub enum Footer {
    Help(String),
    /// Help that mends the fault, beside which there is no reason to offer `lenient`.
    Cure(String),
    Note(String),
    Related(String, Span),
    /// It is not printed.
    Fix(#[cfg_attr(not(feature = "editor"), expect(dead_code))] Fix),
}

/// A change to the text that an editor can offer.
#[derive(Debug, Clone)]
#[cfg_attr(not(feature = "editor"), expect(dead_code))]
pub enum Fix {
    /// This in place of all that the fault is on.
    Whole(String),
    At(Span, String),
    /// The fault is on a string, of which `old` is one or more parts between dots.
    InString {
        old: String,
        new: String,
    },
}

impl Diagnostic {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span: Some(span), ..Self::unplaced(message) }
    }

    pub fn unplaced(message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into(),
            span: None,
            origin: None,
            import_chain: None,
            remedy: None,
            footers: Vec::new(),
        }
    }

    pub fn on(self, origin: Origin) -> Self {
        Self { origin: Some(origin), ..self }
    }

    pub fn with_severity(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }

    pub fn into_lint(self) -> Self {
        self.with_severity(Severity::Lint)
    }

    pub fn fallback(self, outcome: impl Into<String>) -> Self {
        Self { remedy: Some(Box::new(Remedy::Fallback(outcome.into()))), ..self }
    }

    pub fn sacrifice(self, outcome: impl Into<String>) -> Self {
        Self { remedy: Some(Box::new(Remedy::Sacrifice(outcome.into()))), ..self }
    }

    pub fn has_fallback(&self) -> bool {
        matches!(self.remedy.as_deref(), Some(Remedy::Fallback(_)))
    }

    /// Turns an error into a warning if its remedy may be applied, and otherwise says how it may.
    pub fn settle(mut self, is_imported: bool, is_lenient: bool) -> Self {
        let remedy = self.remedy.take_if(|_| self.severity == Severity::Error);
        let (outcome, is_allowed) = match remedy.as_deref() {
            Some(Remedy::Fallback(outcome)) => (outcome, is_lenient || is_imported),
            Some(Remedy::Sacrifice(outcome)) => (outcome, is_lenient),
            None => return Self { remedy: None, ..self },
        };

        let settled = if is_allowed {
            self.with_severity(Severity::Warning).note(outcome)
        } else if self.footers.iter().any(|footer| matches!(footer, Footer::Cure(_))) {
            self
        } else {
            self.help(format!("with `lenient = true`, {outcome}"))
        };
        Self { remedy, ..settled }
    }

    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.footers.push(Footer::Help(text.into()));
        self
    }

    pub fn cure(mut self, text: impl Into<String>) -> Self {
        self.footers.push(Footer::Cure(text.into()));
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.footers.push(Footer::Note(text.into()));
        self
    }

    /// Adds a note that ends with the position of `span`.
    pub fn related(mut self, text: impl Into<String>, span: Span) -> Self {
        self.footers.push(Footer::Related(text.into(), span));
        self
    }

    pub fn fix(mut self, fix: Fix) -> Self {
        self.footers.push(Footer::Fix(fix));
        self
    }

    /// Suggests `name` in place of what the fault is on.
    pub fn suggest(self, name: Option<&str>) -> Self {
        self.suggest_by(name, Fix::Whole)
    }

    /// Suggests `name` in place of the part `old` of a string.
    pub fn suggest_in_string(self, old: &str, name: Option<&str>) -> Self {
        self.suggest_by(name, |new| Fix::InString { old: old.to_owned(), new })
    }

    pub fn suggest_by(self, name: Option<&str>, fix: impl FnOnce(String) -> Fix) -> Self {
        match name {
            Some(name) => self.help(format!("did you mean `{name}`?")).fix(fix(name.to_owned())),
            None => self,
        }
    }

    /// What the evaluator says on reaching this fault in the declaration `name`.
    pub fn reason_in(&self, name: &str) -> String {
        format!("in `{name}`: {}", self.message)
    }

    fn to_report(&self, sources: &Sources) -> Report {
        Report {
            severity: self.severity,
            origin: self.origin.unwrap_or(Origin::Input(0)),
            text: self.render(sources),
            message: self.message.clone(),
            position: self.span.map(|span| sources.position(span)),
        }
    }

    fn render(&self, sources: &Sources) -> String {
        let mut group = Group::with_title(Level::ERROR.no_name().primary_title(&self.message));
        if let Some(span) = self.span {
            let (number, line) = sources.line(span);
            let file = &sources[span.file];
            // Only the first line of a span is shown.
            let end = line.end.min(span.end as usize);
            let marked = span.start as usize - line.start..end - line.start;
            let snippet = Snippet::source(&file.text[line]).line_start(number).path(&file.name);
            group = group.element(snippet.annotation(AnnotationKind::Primary.span(marked)));
        }

        for footer in &self.footers {
            let line = match footer {
                Footer::Help(text) | Footer::Cure(text) => Level::HELP.message(text),
                Footer::Note(text) => Level::NOTE.message(text),
                Footer::Related(text, span) => {
                    Level::NOTE.message(format!("{text} {}", sources.position(*span)))
                }
                Footer::Fix(_) => continue,
            };
            group = group.element(line);
        }
        if let Some(chain) = &self.import_chain {
            group = group.element(Level::NOTE.message(format!("imported through {chain}")));
        }
        Renderer::plain().render(&[group])
    }
}

/// The order of reports, so that the limit hides those that matter least.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    Error,
    Sacrifice,
    Fallback,
    Warning,
}

impl Urgency {
    fn of(fault: &Diagnostic) -> Self {
        match (fault.severity, fault.remedy.as_deref()) {
            (Severity::Error, _) => Self::Error,
            (_, Some(Remedy::Sacrifice(_))) => Self::Sacrifice,
            (_, Some(Remedy::Fallback(_))) => Self::Fallback,
            (_, None) => Self::Warning,
        }
    }
}

/// Each distinct fault once, by urgency and then in source order.
pub fn in_order(mut found: Vec<Diagnostic>) -> Vec<Diagnostic> {
    found.sort_by_key(|fault| (Urgency::of(fault), fault.span));
    let mut seen = BTreeSet::new();
    found.retain(|fault| seen.insert((fault.span, fault.message.clone())));
    found
}

/// Renders the faults [in order](in_order), up to `limit` of each severity.
pub fn report(found: Vec<Diagnostic>, sources: &Sources, limit: usize) -> Vec<Report> {
    let mut reports = Vec::new();
    for faults in in_order(found).chunk_by(|a, b| a.severity == b.severity) {
        let (shown, hidden) = faults.split_at(faults.len().min(limit));
        reports.extend(shown.iter().map(|fault| fault.to_report(sources)));

        if let Some(first) = hidden.first() {
            let count = hidden.len();
            let message = format!("{count} more faults are not shown; the limit is {limit}");
            let text = message.clone();
            reports.push(Report { text, message, position: None, ..first.to_report(sources) });
        }
    }
    reports
}
