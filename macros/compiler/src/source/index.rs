//! Tells which files under some folders hold a schema.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::folder::{Listing, Unreadable};
use super::survey::{self, Opening};

/// The EXPRESS files of one rank of the search.
#[derive(Default)]
pub struct Index {
    files: Vec<Entry>,
    /// The files that are known to declare each schema.
    by_schema: BTreeMap<String, Vec<usize>>,
    /// Whether every file has been searched to its end.
    is_complete: bool,
    pub unreadable: Vec<Unreadable>,
}

struct Entry {
    path: PathBuf,
    /// The schemas that have been seen in it so far.
    schemas: Vec<String>,
    /// Whether those are all that it has.
    is_complete: bool,
}

/// How plainly a file is named for a schema.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Naming {
    Unrelated,
    /// `mim.exp` or the like, in a folder that is not named for the module.
    ByKind,
    /// `action_schema.exp`, or `approval/mim.exp` for `Approval_mim`.
    Exact,
}

impl Naming {
    /// `schema` is in lower case.
    pub fn of(path: &Path, schema: &str) -> Self {
        let lower = |name: Option<&std::ffi::OsStr>| {
            name.unwrap_or_default().to_string_lossy().to_ascii_lowercase()
        };
        let stem = lower(path.file_stem());
        let folder = lower(path.parent().and_then(Path::file_name));
        let is_kind = matches!(stem.as_str(), "arm" | "mim" | "arm_lf" | "mim_lf");

        if !survey::has_express_extension(path) {
            Self::Unrelated
        } else if schema == stem || schema == format!("{folder}_{stem}") {
            Self::Exact
        } else if is_kind && schema.ends_with(&format!("_{stem}")) {
            Self::ByKind
        } else {
            Self::Unrelated
        }
    }
}

impl Index {
    pub fn add(&mut self, listing: Listing) {
        self.unreadable.extend(listing.unreadable);
        for path in listing.files {
            let at = self.files.len();
            match survey::opening(&path) {
                Ok(Opening::Schema(name)) => {
                    self.by_schema.entry(name.clone()).or_default().push(at);
                    self.files.push(Entry { path, schemas: vec![name], is_complete: false });
                }
                Ok(Opening::Unclear) => {
                    self.files.push(Entry { path, schemas: Vec::new(), is_complete: false });
                    self.search(at, usize::MAX);
                }
                Ok(Opening::NotExpress) => {}
                Err(cause) => self.unreadable.push(Unreadable::new(&path, &cause)),
            }
        }
    }

    /// The files that declare the lower-case `schema`, in path order. Those that hold nothing else
    /// win over those that do.
    pub fn holders(&mut self, schema: &str) -> Vec<PathBuf> {
        let mut holders = self.known_holders(schema);
        holders.retain(|&at| self.has_one_schema(at));
        if holders.is_empty() {
            self.complete();
            holders = self.known_holders(schema);
        }

        let mut paths: Vec<PathBuf> =
            holders.into_iter().map(|at| self.files[at].path.clone()).collect();
        paths.sort();
        paths
    }

    /// The names of the schemas seen so far.
    pub fn schemas(&self) -> impl Iterator<Item = &str> {
        self.by_schema.keys().map(String::as_str)
    }

    fn known_holders(&self, schema: &str) -> Vec<usize> {
        self.by_schema.get(schema).cloned().unwrap_or_default()
    }

    fn has_one_schema(&mut self, at: usize) -> bool {
        if self.files[at].schemas.len() < 2 {
            self.search(at, 2);
        }
        self.files[at].schemas.len() == 1
    }

    fn complete(&mut self) {
        if !self.is_complete {
            self.is_complete = true;
            (0..self.files.len()).for_each(|at| self.search(at, usize::MAX));
        }
    }

    /// Finds the first `most` schemas of a file.
    fn search(&mut self, at: usize, most: usize) {
        let file = &mut self.files[at];
        if file.is_complete {
            return;
        }

        let first = file.schemas.first().map(String::as_str);
        let schemas = match survey::schemas_of_file(&file.path, first, most) {
            Ok(schemas) => schemas,
            Err(cause) => {
                file.is_complete = true;
                return self.unreadable.push(Unreadable::new(&file.path, &cause));
            }
        };

        for schema in &schemas {
            let holders = self.by_schema.entry(schema.clone()).or_default();
            if !holders.contains(&at) {
                holders.push(at);
            }
        }
        file.is_complete = schemas.len() < most;
        file.schemas = schemas;
    }
}
