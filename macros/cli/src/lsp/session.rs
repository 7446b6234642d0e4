//! The open documents, and the latest compilation of each.
//!
//! Invariant: a document that is not stale has the snapshot and the findings of the present text of
//! every file that it reads.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use express_schema_compiler::editor::{Interrupted, Snapshot, Standing, Workspace};
use gen_lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    TextDocumentContentChangeEvent as Change, Uri,
};

use super::calls::{self, Calls};
use super::diagnostics::{self, Findings, Published};
use super::plan::{Plan, Planner};
use super::refusal::{Refusal, guarded};
use super::settings::Settings;
use super::{bundled, connection, locations};

pub struct Session {
    pub workspace: Workspace,
    pub settings: Settings,
    /// By the identity of the file.
    pub documents: BTreeMap<PathBuf, Document>,
    pub published: Published,
    calls: Calls,
    /// The document that was last opened or changed, which is compiled first.
    latest: PathBuf,
}

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    pub text: String,
    pub plan: Option<Plan>,
    pub snapshot: Option<Snapshot>,
    pub findings: Findings,
    pub is_stale: bool,
    /// Whether the editor has had the diagnostics of this version.
    pub is_reported: bool,
}

impl Session {
    pub fn new(settings: Settings) -> Self {
        Self {
            workspace: Workspace::new(&bundled::folder()),
            settings,
            documents: BTreeMap::new(),
            published: Published::default(),
            calls: Calls::default(),
            latest: PathBuf::new(),
        }
    }

    pub fn path_of(&self, uri: &Uri) -> PathBuf {
        let path = locations::path_of(&uri.0).unwrap_or_else(|| {
            let here = std::env::current_dir().unwrap_or_default().join(locations::name_for(uri));
            self.settings.root_for(&here).join(locations::name_for(uri))
        });
        self.workspace.identity(&path)
    }

    /// An open file goes by the editor's own spelling.
    pub fn uri_of(&self, path: &Path) -> Uri {
        self.documents.get(path).map_or_else(|| locations::uri_of(path), |open| open.uri.clone())
    }

    pub fn open(&mut self, params: DidOpenTextDocumentParams) {
        let item = params.text_document;
        let path = self.path_of(&item.uri);
        if calls::is_rust(&path) {
            return;
        }
        self.refresh();

        // A file that is opened as it was saved is no news to the others.
        let is_as_saved = self.workspace.is_saved_as(&path, &item.text);
        self.workspace.set_buffer(&path, &item.text);
        if !is_as_saved {
            self.start_afresh();
        }

        let document = Document {
            uri: item.uri,
            version: item.version,
            text: item.text,
            plan: None,
            snapshot: None,
            findings: Findings::new(),
            is_stale: true,
            is_reported: false,
        };
        self.documents.insert(path.clone(), document);
        self.latest = path;
    }

    pub fn change(&mut self, params: DidChangeTextDocumentParams) {
        let path = self.path_of(&params.text_document.text_document_identifier.uri);
        let Some(document) = self.documents.get_mut(&path) else { return };

        for change in params.content_changes {
            apply(change, &mut document.text);
        }
        document.version = params.text_document.version;
        document.is_stale = true;
        document.is_reported = false;

        if self.workspace.set_buffer(&path, &document.text) {
            self.start_afresh();
        }
        for document in self.documents.values_mut() {
            document.forget(&path);
        }
        self.latest = path;
    }

    pub fn close(&mut self, params: &DidCloseTextDocumentParams) {
        let path = self.path_of(&params.text_document.uri);
        let Some(document) = self.documents.remove(&path) else { return };

        self.workspace.remove_buffer(&path);
        if self.documents.is_empty() {
            self.workspace = Workspace::new(&bundled::folder());
            self.calls = Calls::default();
        } else if !self.workspace.is_saved_as(&path, &document.text) {
            self.start_afresh();
            self.documents.values_mut().for_each(|other| other.forget(&path));
        }
        self.publish();
    }

    pub fn reconfigure(&mut self, change: impl FnOnce(&mut Settings)) {
        let before = self.settings.clone();
        change(&mut self.settings);
        if self.settings != before {
            self.start_afresh();
        }
    }

    /// Takes in what other programs have done to the files.
    pub fn refresh(&mut self) {
        let changes = self.workspace.refresh();
        let has_new_calls = self.calls.update(&changes.paths, &self.workspace);
        if has_new_calls || changes.touch_schemas {
            self.start_afresh();
        }
    }

    pub fn has_stale(&self) -> bool {
        self.documents.values().any(|document| document.is_stale)
    }

    pub fn compile_next(&mut self, interruption: &Arc<AtomicBool>) {
        let stale = self.documents.iter().filter(|(_, document)| document.is_stale);
        if let Some(path) = stale.map(|(path, _)| path).max_by_key(|&path| *path == self.latest) {
            self.compile(&path.clone(), interruption);
        }
    }

    /// Compiles the document at `path` if it is stale, and publishes the result. If that is
    /// interrupted, it stays stale.
    pub fn compile(&mut self, path: &Path, interruption: &Arc<AtomicBool>) {
        if !self.documents.get(path).is_some_and(|document| document.is_stale) {
            return;
        }

        let result = guarded(|| Ok(self.analyze(path, interruption)));
        let (snapshot, findings) = match result {
            Ok(Err(Interrupted)) => return,
            Ok(Ok(snapshot)) => {
                let findings = self.findings(path, &snapshot);
                (Some(snapshot), findings)
            }
            Err(Refusal(_, reason)) => (None, diagnostics::failure(path, reason)),
        };

        let Some(document) = self.documents.get_mut(path) else { return };
        let old = std::mem::replace(&mut document.snapshot, snapshot);
        document.findings = findings;
        document.is_stale = false;

        // Freeing the old snapshot takes time, so it comes last.
        self.publish();
        if let Some(old) = old {
            self.follow_imports(path, &old);
        }
    }

    /// Gives the document at `path` a plan, if it has none.
    pub fn plan(&mut self, path: &Path, interruption: &Arc<AtomicBool>) -> Result<(), Interrupted> {
        let Some(document) = self.documents.get_mut(path).filter(|it| it.plan.is_none()) else {
            return Ok(());
        };

        let Self { workspace, settings, .. } = self;
        let calls = self.calls.under(&settings.project_of(path), path, workspace);
        let plan = Planner { workspace, settings, calls: &calls, interruption }.plan(path)?;

        connection::log(match &plan.call {
            Some(call) => {
                format!("{} has the options of a call in {}", path.display(), call.file.display())
            }
            None => format!("{} has the default options", path.display()),
        });
        document.plan = Some(plan);
        Ok(())
    }

    fn analyze(
        &mut self,
        path: &Path,
        interruption: &Arc<AtomicBool>,
    ) -> Result<Snapshot, Interrupted> {
        self.plan(path, interruption)?;
        let Document { plan, snapshot, .. } = &self.documents[path];
        let plan = plan.as_ref().expect("it has just been made");
        self.workspace.analyze(&plan.request, plan.standing, snapshot.as_ref(), interruption)
    }

    /// A document that a call has come to import, or has ceased to, gets other options.
    fn follow_imports(&mut self, path: &Path, old: &Snapshot) {
        let document = &self.documents[path];
        let is_of_call = |plan: &Plan| plan.call.is_some() && plan.standing == Standing::Named;
        let Some(new) = document.snapshot.as_ref() else { return };
        if !document.plan.as_ref().is_some_and(is_of_call) {
            return;
        }

        let (old, new) = (BTreeSet::from_iter(old.files()), BTreeSet::from_iter(new.files()));
        let affected: Vec<PathBuf> = old.symmetric_difference(&new).map(PathBuf::from).collect();
        for other in affected.iter().filter(|&other| other != path) {
            if let Some(document) = self.documents.get_mut(other) {
                document.start_afresh();
            }
        }
    }

    fn start_afresh(&mut self) {
        self.documents.values_mut().for_each(Document::start_afresh);
    }
}

impl Document {
    fn start_afresh(&mut self) {
        self.plan = None;
        self.is_stale = true;
    }

    /// Drops all that rests on the old text of the file at `path`.
    fn forget(&mut self, path: &Path) {
        self.findings.remove(path);
        self.is_stale |=
            self.snapshot.as_ref().is_none_or(|it| it.files().any(|file| file == path));
        if self.plan.as_ref().is_some_and(|plan| plan.upstream_files.contains(path)) {
            self.start_afresh();
        }
    }
}

fn apply(change: Change, text: &mut String) {
    match change {
        Change::TextDocumentContentChangeWholeDocument(whole) => *text = whole.text,
        Change::TextDocumentContentChangePartial(part) => {
            let start = locations::point(part.range.start).offset_in(text);
            let end = locations::point(part.range.end).offset_in(text);
            text.replace_range(start.min(end)..start.max(end), &part.text);
        }
    }
}
