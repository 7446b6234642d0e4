//! The files of an editing session, and the work that can be done on them.

use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use express_schema_bundled::FILES as BUNDLED;

use super::places::Atlas;
use super::{Changes, Interrupted, Offer, Point, Snapshot};
use crate::resolve::{self, Observer, Scopes, UPSTREAM_PREFIX};
use crate::source::{self, BUNDLED_PREFIX, Files, Overlay, SourceFile};
use crate::{Input, Request};

/// The open buffers, and a memory of the disk that holds until [`Workspace::refresh`].
pub struct Workspace {
    pub(super) files: Rc<Overlay>,
    bundled_folder: PathBuf,
}

/// How the files of a request stand to the build.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Named,
    /// A call only imports them, so their faults get their fallbacks.
    Imported,
}

impl Workspace {
    /// A place in a bundled schema is given as if its file were in `bundled_folder`.
    pub fn new(bundled_folder: &Path) -> Self {
        let files = Rc::new(Overlay::default());
        Self { bundled_folder: files.identity(bundled_folder), files }
    }

    pub fn bundled_folder(&self) -> &Path {
        &self.bundled_folder
    }

    /// The same for all paths that lead to one file, whether or not that has been saved.
    pub fn identity(&self, path: &Path) -> PathBuf {
        self.files.identity(path)
    }

    /// Returns whether imports may now lead to other files.
    pub fn set_buffer(&mut self, path: &Path, text: &str) -> bool {
        self.files.set_buffer(path, text)
    }

    pub fn remove_buffer(&mut self, path: &Path) {
        self.files.remove_buffer(path);
    }

    /// Whether the compiler would read `text` at `path` as things are.
    pub fn is_saved_as(&self, path: &Path, text: &str) -> bool {
        self.read(path).is_ok_and(|saved| saved == source::normalize(text))
    }

    /// Looks for changes to each file and folder that has been read.
    pub fn refresh(&mut self) -> Changes {
        self.files.refresh()
    }

    /// The files that a search of `folder` looks at. `None` if they are too many.
    pub fn list(&self, folder: &Path) -> Option<Vec<PathBuf>> {
        self.files.list(folder).map(|listing| listing.files)
    }

    /// # Errors
    /// Why the file cannot be read.
    pub fn read(&self, path: &Path) -> io::Result<String> {
        self.files.read(path)
    }

    /// The identities of the files on disk or in buffers that `request` names.
    pub fn named_files(&self, request: &Request) -> Vec<PathBuf> {
        let inputs = request.inputs.iter().chain(&request.with);
        let paths = inputs.filter_map(|input| {
            let Input::File(written) = input else { return None };
            let paths = source::paths_for(written, &request.crate_root);
            paths.into_iter().find(|path| self.files.is_file(path))
        });
        paths.map(|path| self.identity(&path)).collect()
    }

    /// The names of the schemas that get a module in `request`, in lower case.
    pub fn named_schemas(&self, request: &Request) -> Vec<String> {
        let scopes = self.scopes(request, None);
        let symbols = scopes.roots.iter().map(|&root| scopes[root].name.symbol);
        symbols.map(|symbol| scopes.interner.text(symbol).to_owned()).collect()
    }

    /// Does all that [`analyze`](crate::analyze) does. An `earlier` snapshot only saves time.
    ///
    /// # Errors
    /// `interruption` was set, before or during the work.
    pub fn analyze(
        &self,
        request: &Request,
        standing: Standing,
        earlier: Option<&Snapshot>,
        interruption: &Arc<AtomicBool>,
    ) -> Result<Snapshot, Interrupted> {
        let work = || {
            let mut scopes = self.scopes(request, earlier);
            scopes.observer = Some(Observer::new(interruption.clone()));

            let mut resolved = resolve::resolve(scopes, request);
            if standing == Standing::Imported {
                resolved.named_files.clear();
            }
            Snapshot::new(resolved, request, self)
        };

        panic::catch_unwind(AssertUnwindSafe(work)).map_err(|cause| match cause.downcast() {
            Ok(interrupted) => *interrupted,
            Err(bug) => panic::resume_unwind(bug),
        })
    }

    /// What can be typed at `point`. Only the declaration there is resolved.
    pub fn complete(
        &self,
        request: &Request,
        earlier: Option<&Snapshot>,
        path: &Path,
        point: Point,
    ) -> Vec<Offer> {
        let mut scopes = self.scopes(request, earlier);
        if !path.starts_with(&self.bundled_folder) {
            scopes.load(path);
        }

        let sources = &scopes.library.sources;
        let atlas = Atlas { sources, paths: &Atlas::paths_of(sources, self) };
        match atlas.span(path, point, point) {
            Some(at) => resolve::complete(scopes, at),
            None => Vec::new(),
        }
    }

    pub(super) fn scopes(&self, request: &Request, earlier: Option<&Snapshot>) -> Scopes {
        let mut scopes = Scopes::new(request, self.files.clone());
        scopes.observer = Some(Observer::default());
        if let Some(earlier) = earlier {
            scopes.succeed(&earlier.resolved.scopes);
        }
        scopes.open(request)
    }

    pub(super) fn path_of(&self, file: &SourceFile) -> Option<PathBuf> {
        if let Some(path) = &file.path {
            return Some(self.identity(path));
        }

        // A text from upstream has only the name that it had there.
        let name = file.name.strip_prefix(UPSTREAM_PREFIX).unwrap_or(&file.name);
        match name.strip_prefix(BUNDLED_PREFIX) {
            Some(name) if BUNDLED.iter().any(|file| file.name == name) => {
                Some(self.bundled_folder.join(name))
            }
            _ => Path::new(name).is_absolute().then(|| self.identity(Path::new(name))),
        }
    }
}
