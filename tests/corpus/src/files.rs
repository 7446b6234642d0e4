//! Finds the corpus's files, and the schema for each.

use std::path::{Path, PathBuf};

use express_schema::{Schema, part21};

use crate::schemas;

/// The path of `relative` in the corpus.
pub fn path(relative: &str) -> PathBuf {
    Path::new(env!("CORPUS")).join(relative)
}

/// The files under `folder`, at any depth and in order, but for notes on them.
pub fn files(folder: &str) -> Vec<PathBuf> {
    let mut files = Vec::new();
    let mut pending = vec![path(folder)];
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_none_or(|extension| extension != "md") {
            files.push(path);
        }
    }
    files.sort();
    files
}

/// The last part of `path`.
pub fn name(path: &Path) -> &str {
    path.file_name().unwrap().to_str().unwrap()
}

/// The schema that the header of the exchange file at `path` names, or the nearest that there is.
pub fn schema_for(path: &Path) -> Schema {
    let header: part21::Header = part21::read_header(path).unwrap();
    let named: String = header.schemas.join(" ").to_ascii_uppercase();
    let choices: [(&str, Schema); 10] = [
        ("IFC2X3", schemas::ifc2x3::SCHEMA),
        ("IFC4X3", schemas::ifc4x3::SCHEMA),
        ("IFC4", schemas::ifc4::SCHEMA),
        ("SHAPE_APPEARANCE_LAYER", schemas::ap203e2::SCHEMA),
        ("CONFIG_CONTROL_DESIGN", schemas::ap203::SCHEMA),
        ("AP203", schemas::ap203e2::SCHEMA),
        ("442 1 1 4", schemas::ap242e1::SCHEMA),
        ("442 3 1 4", schemas::ap242e4::SCHEMA),
        ("AP242", schemas::ap242e2::SCHEMA),
        ("", schemas::ap214e3::SCHEMA),
    ];
    choices.into_iter().find(|(mark, _)| named.contains(mark)).unwrap().1
}

/// Reads the exchange file at `path` with its own schema.
pub fn open(path: &Path) -> part21::File {
    part21::open(schema_for(path), path).unwrap()
}
