//! What the compiler asks of the file system.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::folder::{self, Listing};
use super::survey::{self, Opening};

/// Each method asks the disk. An editor answers from its buffers and from what it has kept.
pub trait Files {
    fn is_file(&self, path: &Path) -> bool {
        path.is_file()
    }

    fn is_folder(&self, path: &Path) -> bool {
        path.is_dir()
    }

    /// The same for all paths that lead to one file.
    fn identity(&self, path: &Path) -> PathBuf {
        fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
    }

    /// The text to be read in place of the file's.
    fn unsaved(&self, _path: &Path) -> Option<String> {
        None
    }

    fn list(&self, folder: &Path) -> Option<Listing> {
        folder::list(folder)
    }

    fn opening(&self, path: &Path) -> io::Result<Opening> {
        survey::opening(path)
    }

    fn has_second_schema(&self, path: &Path) -> io::Result<bool> {
        survey::has_second_schema(path)
    }

    fn likely_schemas(&self, path: &Path) -> io::Result<Option<Vec<String>>> {
        survey::likely_schemas(path)
    }

    fn schemas(&self, path: &Path) -> io::Result<Vec<String>> {
        survey::schemas_of_file(path)
    }
}

/// The files as they are saved.
pub struct Disk;

impl Files for Disk {}
