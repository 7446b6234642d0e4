//! Tells which files under some folders hold a schema.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::Files;
use super::folder::{Listing, Unreadable};
use super::survey::{self, Opening};

/// The EXPRESS files of one rank of the search.
pub struct Index {
    disk: Rc<dyn Files>,
    files: Vec<IndexedFile>,
    /// The files that are known to declare each schema.
    by_schema: BTreeMap<String, Vec<usize>>,
    pub unreadable: Vec<Unreadable>,
}

struct IndexedFile {
    path: PathBuf,
    knowledge: Knowledge,
}

/// How much is known of the schemas in a file. Each step costs more than the one before it.
enum Knowledge {
    /// The one that it opens with.
    Opening,
    /// That one is not all.
    Several,
    /// It has none but these, some of which may be only prose.
    AtMost(Vec<String>),
    /// It has this many, and all are in the index.
    Complete(usize),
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
    pub fn new(disk: Rc<dyn Files>) -> Self {
        Self { disk, files: Vec::new(), by_schema: BTreeMap::new(), unreadable: Vec::new() }
    }

    pub fn add(&mut self, listing: Listing) {
        self.unreadable.extend(listing.unreadable);
        for path in listing.files {
            let at = self.files.len();
            match self.disk.opening(&path) {
                Ok(Opening::Schema(name)) => {
                    self.files.push(IndexedFile { path, knowledge: Knowledge::Opening });
                    self.by_schema.entry(name).or_default().push(at);
                }
                Ok(Opening::Unclear) => {
                    self.files.push(IndexedFile { path, knowledge: Knowledge::Opening });
                    self.complete(at);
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
            for at in 0..self.files.len() {
                if self.may_have_further(at, schema) {
                    self.complete(at);
                }
            }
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
        let file = &mut self.files[at];
        match file.knowledge {
            Knowledge::Several => false,
            Knowledge::Complete(count) => count == 1,
            Knowledge::Opening | Knowledge::AtMost(_) => {
                // If it cannot be read, loading it will say so.
                let has_second = self.disk.has_second_schema(&file.path).unwrap_or(false);
                file.knowledge =
                    if has_second { Knowledge::Several } else { Knowledge::Complete(1) };
                !has_second
            }
        }
    }

    /// Whether `schema` may be in the part of a file that has not been lexed.
    fn may_have_further(&mut self, at: usize, schema: &str) -> bool {
        let file = &mut self.files[at];
        if let Knowledge::Opening | Knowledge::Several = file.knowledge
            && let Ok(Some(names)) = self.disk.likely_schemas(&file.path)
        {
            file.knowledge = Knowledge::AtMost(names);
        }

        match &file.knowledge {
            Knowledge::Opening | Knowledge::Several => true,
            Knowledge::AtMost(names) => names.iter().any(|name| name == schema),
            Knowledge::Complete(_) => false,
        }
    }

    fn complete(&mut self, at: usize) {
        let file = &mut self.files[at];
        let schemas = self.disk.schemas(&file.path).unwrap_or_else(|cause| {
            self.unreadable.push(Unreadable::new(&file.path, &cause));
            Vec::new()
        });
        file.knowledge = Knowledge::Complete(schemas.len());

        for schema in schemas {
            let holders = self.by_schema.entry(schema).or_default();
            if !holders.contains(&at) {
                holders.push(at);
            }
        }
    }
}
