//! One finished compilation, and where its names lead.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::places::Atlas;
use super::{Fault, Place, Point, Workspace};
use crate::resolve::{self, Meaning, Resolved, Use};
use crate::source::Span;
use crate::{Analysis, Request, diagnostic};

/// It does not follow later edits.
pub struct Snapshot {
    /// Its reports and lints are empty.
    pub analysis: Analysis,
    /// The errors, the warnings and then the lints.
    pub faults: Vec<Fault>,
    pub(super) resolved: Resolved,
    request: Request,
    paths: Vec<Option<PathBuf>>,
}

impl Snapshot {
    pub(super) fn new(mut resolved: Resolved, request: &Request, workspace: &Workspace) -> Self {
        let (faults, lints) = crate::judge(&mut resolved, request);
        let paths = Atlas::paths_of(resolved.sources(), workspace);

        let atlas = Atlas { sources: resolved.sources(), paths: &paths };
        let diagnostics = [faults, lints].into_iter().flat_map(diagnostic::in_order);
        let faults = diagnostics.map(|diagnostic| Fault::new(diagnostic, &atlas)).collect();

        let analysis = resolved.take_analysis(request);
        Self { analysis, faults, resolved, request: request.clone(), paths }
    }

    /// The identity of each file whose text went into it.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.paths.iter().flatten().map(PathBuf::as_path)
    }

    /// Where the name at `point` is declared. One that is bound at run time may have many places.
    pub fn definitions(&self, path: &Path, point: Point) -> Vec<Place> {
        let Some(found) = self.use_at(path, point) else { return Vec::new() };
        let targets = self.resolved.index.targets(found.meaning);
        targets.iter().filter_map(|target| self.atlas().place(target.declared)).collect()
    }

    /// Each name that means the same as that at `point`. They are sought in the files read, in the
    /// folders searched, and under `folders`.
    pub fn references(
        &self,
        workspace: &Workspace,
        (path, point): (&Path, Point),
        folders: &[PathBuf],
        with_declarations: bool,
    ) -> BTreeSet<Place> {
        let Some(found) = self.use_at(path, point) else { return BTreeSet::new() };
        let index = &self.resolved.index;
        let firsts: BTreeSet<Span> =
            index.targets(found.meaning).iter().map(|it| it.first).collect();

        let places = |spans: Vec<Span>| spans.into_iter().filter_map(|it| self.atlas().place(it));
        let declarations: Vec<Place> = places(firsts.iter().copied().collect()).collect();
        let mut references: BTreeSet<Place> = places(index.uses_of(&firsts)).collect();

        if let Some(&first) = firsts.first()
            && !matches!(found.meaning, Meaning::Variable(_))
        {
            let word = self.resolved.sources().text(first);
            references.extend(self.uses_elsewhere(workspace, word, &declarations, folders));
        }
        references.retain(|place| with_declarations || !declarations.contains(place));
        references
    }

    /// A compilation reads only what its files import, and resolves only what they need.
    fn uses_elsewhere(
        &self,
        workspace: &Workspace,
        word: &str,
        declarations: &[Place],
        folders: &[PathBuf],
    ) -> Vec<Place> {
        let mut scopes = workspace.scopes(&self.request, Some(self));
        let search = &mut scopes.library.search;
        search.add_rank(folders.to_vec(), crate::Origin::Input(0));

        let mut folders: Vec<PathBuf> = search.folders().map(|it| workspace.identity(it)).collect();
        folders.sort();
        folders.dedup_by(|inner, outer| inner.starts_with(outer));
        let paths = folders.iter().flat_map(|folder| workspace.files.mentioning(folder, word));
        let paths: BTreeSet<PathBuf> = paths.map(|path| workspace.identity(&path)).collect();

        let homes: Vec<&Path> = declarations.iter().map(|place| place.path.as_path()).collect();
        let (index, sources) = resolve::find_uses(scopes, word, &paths, &homes);

        let atlas = Atlas { sources: &sources, paths: &Atlas::paths_of(&sources, workspace) };
        let firsts = declarations.iter().filter_map(|it| atlas.span(&it.path, it.start, it.end));
        let uses = index.uses_of(&firsts.collect());
        uses.into_iter().filter_map(|span| atlas.place(span)).collect()
    }

    pub(super) fn use_at(&self, path: &Path, point: Point) -> Option<Use> {
        self.resolved.index.use_at(self.atlas().span(path, point, point)?)
    }

    pub(super) fn atlas(&self) -> Atlas<'_> {
        Atlas { sources: self.resolved.sources(), paths: &self.paths }
    }
}
