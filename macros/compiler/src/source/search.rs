//! Finds where an imported schema is, by going through the places to look in order.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use express_schema_bundled::FILES as BUNDLED;

use super::folder::Unreadable;
use super::index::{Index, Naming};
use super::{Files, survey};
use crate::diagnostic::Diagnostic;
use crate::{Origin, Severity, limits};

/// Where a text can be read from.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Whereabouts {
    Disk(PathBuf),
    Bundled(usize),
}

/// Folders whose schemas rank equally.
struct Rank {
    folders: Vec<PathBuf>,
    origin: Origin,
    /// Built on first use: a long form imports nothing.
    index: Option<Index>,
    /// Whether a schema was looked for here in vain.
    has_missed: bool,
}

/// The ranks of folders, and after them the bundled schemas.
pub struct Search {
    disk: Rc<dyn Files>,
    shown_from: PathBuf,
    ranks: Vec<Rank>,
    /// The bundled file of each schema. Built on first use.
    bundled: BTreeMap<String, usize>,
}

impl Search {
    pub fn new(shown_from: &Path, disk: Rc<dyn Files>) -> Self {
        let shown_from = shown_from.to_owned();
        Self { disk, shown_from, ranks: Vec::new(), bundled: BTreeMap::new() }
    }

    /// Adds `folders` as the lowest rank so far. Their faults are shown on `origin`.
    pub fn add_rank(&mut self, folders: Vec<PathBuf>, origin: Origin) {
        self.ranks.push(Rank { folders, origin, index: None, has_missed: false });
    }

    /// The files of the first rank that declares the lower-case `schema`.
    pub fn holders(&mut self, schema: &str) -> Result<Vec<Whereabouts>, Diagnostic> {
        for rank in 0..self.ranks.len() {
            let paths = self.index(rank)?.holders(schema);
            if !paths.is_empty() {
                return Ok(paths.into_iter().map(Whereabouts::Disk).collect());
            }

            // Going on would put another edition in the place of the one that was meant.
            let is_meant = |file: &&Unreadable| Naming::of(&file.path, schema) == Naming::Exact;
            if let Some(file) = self.ranks[rank].unreadable().iter().find(is_meant) {
                return Err(self.cannot_read(file));
            }
            self.ranks[rank].has_missed = true;
        }

        if self.bundled.is_empty() {
            for (at, file) in BUNDLED.iter().enumerate() {
                self.bundled.extend(survey::schema_names(file.text).map(|name| (name, at)));
            }
        }
        Ok(self.bundled.get(schema).map(|&at| Whereabouts::Bundled(at)).into_iter().collect())
    }

    /// A warning for each thing that could not be searched. One that does not look like a schema
    /// matters only if a schema was missed.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        for rank in &self.ranks {
            for entry in rank.unreadable() {
                let is_likely = entry.path.is_dir() || survey::has_express_extension(&entry.path);
                if is_likely || rank.has_missed {
                    let warning = self.cannot_read(entry).note("imports are not looked for in it");
                    warnings.push(warning.with_severity(Severity::Warning).on(rank.origin));
                }
            }
        }
        warnings
    }

    /// The names of the schemas seen so far.
    pub fn known_schemas(&self) -> impl Iterator<Item = &str> {
        let indexes = self.ranks.iter().filter_map(|rank| rank.index.as_ref());
        indexes.flat_map(Index::schemas).chain(self.bundled.keys().map(String::as_str))
    }

    pub fn folders(&self) -> impl Iterator<Item = &PathBuf> {
        self.ranks.iter().flat_map(|rank| &rank.folders)
    }

    /// Where imports are looked for, as a phrase.
    pub fn description(&self) -> String {
        let folders: String =
            self.folders().map(|path| format!(", `{}`", self.display(path))).collect();
        format!("the files named{folders} and the bundled schemas")
    }

    /// What a message calls `path`.
    pub fn display(&self, path: &Path) -> String {
        match path.strip_prefix(&self.shown_from) {
            Ok(relative) if relative.as_os_str().is_empty() => ".".to_owned(),
            Ok(relative) => relative.display().to_string(),
            Err(_) => path.display().to_string(),
        }
    }

    fn index(&mut self, rank: usize) -> Result<&mut Index, Diagnostic> {
        let index = match self.ranks[rank].index.take() {
            Some(index) => index,
            None => self.build_index(&self.ranks[rank].folders)?,
        };
        Ok(self.ranks[rank].index.insert(index))
    }

    fn build_index(&self, folders: &[PathBuf]) -> Result<Index, Diagnostic> {
        let mut index = Index::new(self.disk.clone());
        for path in folders {
            let Some(listing) = self.disk.list(path) else {
                let limit = limits::FOLDER_ENTRIES;
                let message =
                    format!("`{}` has over {limit} entries to search", self.display(path));
                let help = "keep the schemas in a folder of their own";
                return Err(Diagnostic::unplaced(message).help(help));
            };
            index.add(listing);
        }
        Ok(index)
    }

    fn cannot_read(&self, entry: &Unreadable) -> Diagnostic {
        let name = self.display(&entry.path);
        Diagnostic::unplaced(format!("cannot read `{name}`: {}", entry.cause))
    }
}

impl Rank {
    fn unreadable(&self) -> &[Unreadable] {
        self.index.as_ref().map_or(&[], |index| &index.unreadable)
    }
}
