//! Shows faults in the files that have them, and takes them back when they are mended.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use express_schema_arguments::Level;
use express_schema_compiler::Severity;
use express_schema_compiler::editor::{Edit, Fault, Snapshot};
use gen_lsp_types::{
    Code, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, Message,
    PublishDiagnosticsParams, Range, Uri,
};

use super::session::Session;
use super::{bundled, connection, locations};

/// What one compilation has found, by the file that it is shown in.
pub type Findings = BTreeMap<PathBuf, Vec<Finding>>;

pub struct Finding {
    pub diagnostic: Diagnostic,
    /// The message without its help, which may differ between compilations that share a file.
    sentence: String,
    pub fixes: Vec<Edit>,
}

/// What the editor is showing, by URI.
#[derive(Default)]
pub struct Published(BTreeMap<String, Vec<Diagnostic>>);

impl Finding {
    /// One that is about a whole file is shown at its start.
    fn new(message: String, severity: DiagnosticSeverity) -> Self {
        let diagnostic = Diagnostic {
            severity: Some(severity),
            source: Some("express-schema".to_owned()),
            message: Message::String(message.clone()),
            ..Diagnostic::default()
        };
        Self { diagnostic, sentence: message, fixes: Vec::new() }
    }
}

/// The findings of a document that could not be compiled.
pub fn failure(path: &Path, reason: String) -> Findings {
    [(path.to_owned(), vec![Finding::new(reason, DiagnosticSeverity::Error)])].into()
}

impl Session {
    /// `snapshot` is of the document at `path`.
    pub fn findings(&self, path: &Path, snapshot: &Snapshot) -> Findings {
        let mut findings = Findings::new();
        let Some(plan) = &self.documents[path].plan else { return findings };

        let caveats = plan.caveats.iter().cloned();
        let caveats = caveats.map(|text| Finding::new(text, DiagnosticSeverity::Warning));
        findings.insert(path.to_owned(), caveats.collect());

        for fault in &snapshot.faults {
            let severity = match plan.level(fault.severity) {
                Level::Allow => continue,
                Level::Warn => DiagnosticSeverity::Warning,
                Level::Deny => DiagnosticSeverity::Error,
            };
            let mut finding = self.finding(fault, severity);

            let place = fault
                .place
                .as_ref()
                .filter(|place| place.path == path || self.is_editable(&place.path));
            if let Some(place) = place {
                finding.diagnostic.range = locations::range_of(place);
            } else if let Some(position) = &fault.position {
                let text = format!("at {position}: {}", text_of(fault));
                finding = Finding::new(text, severity);
            }

            let file = place.map_or(path, |place| &place.path);
            findings.entry(file.to_owned()).or_default().push(finding);
        }
        findings
    }

    /// What all compilations have found in the file at `path`. Where two have found one fault, that
    /// of the file's own document holds.
    pub fn findings_in(&self, path: &Path) -> Vec<&Finding> {
        let documents = self.documents.get(path).into_iter().chain(self.documents.values());
        let all = documents.filter_map(|document| document.findings.get(path)).flatten();

        let mut seen: BTreeSet<(Range, &str)> = BTreeSet::new();
        all.filter(|finding| seen.insert((finding.diagnostic.range, &finding.sentence))).collect()
    }

    /// Sends what differs from that which the editor has. A stale document waits for its turn.
    pub fn publish(&mut self) {
        let found = self.documents.values().flat_map(|document| document.findings.keys());
        let paths: BTreeSet<&PathBuf> = found.chain(self.documents.keys()).collect();
        let mut files: Vec<(Uri, &PathBuf)> =
            paths.into_iter().map(|it| (self.uri_of(it), it)).collect();

        // Two URIs may be one file to the editor, so what is taken back goes first.
        let mut shown = std::mem::take(&mut self.published.0);
        let wanted: BTreeSet<&str> = files.iter().map(|(uri, _)| uri.0.as_str()).collect();
        for (uri, _) in shown.extract_if(.., |uri, _| !wanted.contains(uri.as_str())) {
            send(Uri(uri), None, Vec::new());
        }

        // The answer to an edit goes last, so that an editor that has it has all.
        let is_awaited = |path: &Path| self.documents.get(path).is_some_and(|it| !it.is_reported);
        files.sort_by_key(|(_, path)| is_awaited(path));
        for (uri, path) in files {
            let document = self.documents.get(path);
            if document.is_some_and(|document| document.is_stale) {
                continue;
            }

            let findings = self.findings_in(path).into_iter();
            let diagnostics: Vec<Diagnostic> = findings.map(|it| it.diagnostic.clone()).collect();
            if is_awaited(path) || shown.get(&uri.0) != Some(&diagnostics) {
                shown.insert(uri.0.clone(), diagnostics.clone());
                send(uri, document.map(|document| document.version), diagnostics);
            }
        }

        self.published.0 = shown;
        for document in self.documents.values_mut().filter(|document| !document.is_stale) {
            document.is_reported = true;
        }
    }

    fn finding(&self, fault: &Fault, severity: DiagnosticSeverity) -> Finding {
        let related = fault.related.iter().filter(|(_, place)| self.is_editable(&place.path));
        let related = related.map(|(text, place)| DiagnosticRelatedInformation {
            location: Location { uri: self.uri_of(&place.path), range: locations::range_of(place) },
            message: text.strip_suffix(" at").map_or(text.clone(), |lead| format!("{lead} here")),
        });

        let mut diagnostic = Finding::new(text_of(fault), severity).diagnostic;
        diagnostic.code =
            (fault.severity == Severity::Lint).then(|| Code::String("lint".to_owned()));
        diagnostic.related_information =
            Some(Vec::from_iter(related)).filter(|all| !all.is_empty());
        Finding { diagnostic, sentence: fault.message.clone(), fixes: fault.fixes.clone() }
    }

    fn is_editable(&self, path: &Path) -> bool {
        bundled::file_at(path, self.workspace.bundled_folder()).is_none()
    }
}

fn text_of(fault: &Fault) -> String {
    let helps = fault.helps.iter().map(|help| format!("\nhelp: {help}"));
    let notes = fault.notes.iter().map(|note| format!("\nnote: {note}"));
    std::iter::once(fault.message.clone()).chain(helps).chain(notes).collect()
}

fn send(uri: Uri, version: Option<i32>, diagnostics: Vec<Diagnostic>) {
    let params = PublishDiagnosticsParams { uri, version, diagnostics };
    connection::notify("textDocument/publishDiagnostics", params);
}
