//! Lists the schemas under a folder, for a program that picks one by its name.

use std::io;
use std::path::{Path, PathBuf};

use super::folder;
use super::survey::{self, Opening};
use crate::limits;

/// What a search of one folder would find.
#[derive(Debug, Default)]
pub struct Catalog {
    /// The lower-case name of each schema, with its file, in the order of their paths.
    pub schemas: Vec<(String, PathBuf)>,
    /// Each file or folder that could not be read, and why.
    pub unreadable: Vec<(PathBuf, String)>,
}

impl Catalog {
    pub fn of(path: &Path) -> Result<Self, String> {
        let too_many = || {
            format!("`{}` has over {} entries to search", path.display(), limits::FOLDER_ENTRIES)
        };
        let mut listing = folder::list(path).ok_or_else(too_many)?;
        listing.files.sort();

        let unreadable = listing.unreadable.into_iter().map(|it| (it.path, it.cause));
        let mut catalog = Self { schemas: Vec::new(), unreadable: unreadable.collect() };
        for file in listing.files {
            match schemas_in(&file) {
                Ok(names) => catalog.schemas.extend(names.into_iter().map(|it| (it, file.clone()))),
                Err(cause) => catalog.unreadable.push((file, cause.to_string())),
            }
        }
        Ok(catalog)
    }
}

fn schemas_in(file: &Path) -> io::Result<Vec<String>> {
    match survey::opening(file)? {
        Opening::NotExpress => Ok(Vec::new()),
        Opening::Schema(name) if !survey::has_second_schema(file)? => Ok(vec![name]),
        Opening::Schema(_) | Opening::Unclear => survey::schemas_of_file(file),
    }
}
