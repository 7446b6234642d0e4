//! Diagnostics in parts, for an editor to lay out.

use std::ops::Range;

use super::Place;
use super::places::Atlas;
use crate::diagnostic::{Diagnostic, Fix, Footer};
use crate::source::Span;
use crate::{Position, Severity};

/// An error, a warning or a lint.
#[derive(Debug, Clone)]
pub struct Fault {
    pub severity: Severity,
    pub message: String,
    /// Absent if it is about an argument, or in an inline schema.
    pub place: Option<Place>,
    pub position: Option<Position>,
    pub helps: Vec<String>,
    pub notes: Vec<String>,
    /// Each text leads up to its place.
    pub related: Vec<(String, Place)>,
    /// Any one of these is likely to mend it.
    pub fixes: Vec<Edit>,
}

/// Text to put in a place. Its lines end with `\n`.
#[derive(Debug, Clone)]
pub struct Edit {
    pub place: Place,
    pub text: String,
}

impl Fault {
    pub(super) fn new(diagnostic: Diagnostic, atlas: &Atlas<'_>) -> Self {
        let span = diagnostic.span;
        let mut fault = Self {
            severity: diagnostic.severity,
            message: diagnostic.message,
            place: span.and_then(|span| atlas.place(span)),
            position: span.map(|span| atlas.sources.position(span)),
            helps: Vec::new(),
            notes: Vec::new(),
            related: Vec::new(),
            fixes: Vec::new(),
        };

        for footer in diagnostic.footers {
            match footer {
                Footer::Help(text) | Footer::Cure(text) => fault.helps.push(text),
                Footer::Note(text) => fault.notes.push(text),
                Footer::Related(text, span) => {
                    fault.notes.push(format!("{text} {}", atlas.sources.position(span)));
                    fault.related.extend(atlas.place(span).map(|place| (text, place)));
                }
                Footer::Fix(fix) => {
                    fault.fixes.extend(span.and_then(|span| edit(fix, span, atlas)))
                }
            }
        }
        fault
    }
}

/// A string may be put together elsewhere, and then there is no telling what to change.
fn edit(fix: Fix, fault: Span, atlas: &Atlas<'_>) -> Option<Edit> {
    let written = atlas.sources.text(fault);
    let (span, text) = match fix {
        Fix::Whole(text) if text.ends_with('\'') && !written.ends_with('\'') => return None,
        Fix::Whole(text) => (fault, text),
        Fix::At(span, text) => (span, text),
        Fix::InString { old, new } => {
            let (range, text) = respell(written, &old, &new)?;
            let start = fault.start + range.start as u32;
            (Span { start, end: start + range.len() as u32, ..fault }, text.to_owned())
        }
    };
    Some(Edit { place: atlas.place(span)?, text })
}

/// Where `written` has `old`, or else the one half of it that differs in `new`, and what goes there.
fn respell<'a>(written: &str, old: &str, new: &'a str) -> Option<(Range<usize>, &'a str)> {
    if let Some(range) = find_in_string(written, old) {
        return Some((range, new));
    }

    let (old_schema, old_name) = old.split_once('.')?;
    let (new_schema, new_name) = new.split_once('.')?;
    if old_schema.eq_ignore_ascii_case(new_schema) {
        Some((find_in_string(written, old_name)?, new_name))
    } else if old_name.eq_ignore_ascii_case(new_name) {
        Some((find_in_string(written, old_schema)?, new_schema))
    } else {
        None
    }
}

/// The last place where `part` stands between quotes or dots.
fn find_in_string(written: &str, part: &str) -> Option<Range<usize>> {
    let ranges = written.rmatch_indices(part).map(|(start, _)| start..start + part.len());
    ranges.into_iter().find(|range| {
        written[..range.start].ends_with(['\'', '.'])
            && written[range.end..].starts_with(['\'', '.'])
    })
}
