//! Lists the files under a folder that may hold schemas.

use std::io;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::limits;

/// What is under one folder, at any depth.
#[derive(Clone, Default, PartialEq)]
pub struct Listing {
    pub files: Vec<PathBuf>,
    pub unreadable: Vec<Unreadable>,
}

/// A file or folder that could not be searched.
#[derive(Clone, PartialEq)]
pub struct Unreadable {
    pub path: PathBuf,
    pub cause: String,
}

impl Unreadable {
    pub fn new(path: &Path, cause: &io::Error) -> Self {
        Self { path: path.to_owned(), cause: cause.to_string() }
    }
}

/// `None` past the limit on entries.
pub fn list(folder: &Path) -> Option<Listing> {
    let mut listing = Listing::default();
    let walk = WalkDir::new(folder).follow_links(true).into_iter().filter_entry(is_searched);
    for (count, entry) in walk.enumerate() {
        if count > limits::FOLDER_ENTRIES {
            return None;
        }

        match entry {
            Ok(entry) if entry.file_type().is_file() => listing.files.push(entry.into_path()),
            Ok(_) => {}
            Err(error) => {
                // A link back to a folder above has no cause, and hides nothing.
                let Some(cause) = error.io_error() else { continue };
                let path = error.path().unwrap_or(folder);
                if path == folder || !is_hidden(path) {
                    listing.unreadable.push(Unreadable::new(path, cause));
                }
            }
        }
    }
    Some(listing)
}

fn is_searched(entry: &DirEntry) -> bool {
    if entry.depth() == 0 {
        return true;
    }
    let is_output = entry.file_type().is_dir() && is_build_output(entry);
    !is_output && !is_hidden(entry.path())
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

fn is_build_output(folder: &DirEntry) -> bool {
    let name = folder.file_name();
    name == "target" || name == "node_modules" || folder.path().join("CACHEDIR.TAG").exists()
}
