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
    choose_schema(path).1
}

/// The file that [`schema_for`] was compiled from.
pub fn long_form_for(exchange_file: &Path) -> PathBuf {
    path("long-forms").join(choose_schema(exchange_file).0).with_extension("exp")
}

fn choose_schema(path: &Path) -> (&'static str, Schema) {
    macro_rules! choices {
        ($($mark:literal $name:ident)*) => { [$(($mark, (stringify!($name), schemas::$name::SCHEMA))),*] };
    }

    let header: part21::Header = part21::read_header(path).unwrap();
    let named: String = header.schemas.join(" ").to_ascii_uppercase();
    let choices = choices! {
        "IFC2X3" ifc2x3
        "IFC4X3" ifc4x3
        "IFC4" ifc4
        "SHAPE_APPEARANCE_LAYER" ap203e2
        "CONFIG_CONTROL_DESIGN" ap203
        "AP203" ap203e2
        "442 1 1 4" ap242e1
        "442 3 1 4" ap242e4
        "AP242" ap242e2
        "" ap214e3
    };
    choices.into_iter().find(|(mark, _)| named.contains(mark)).unwrap().1
}

/// Reads the exchange file at `path` with its own schema.
pub fn open(path: &Path) -> part21::File {
    part21::open(schema_for(path), path).unwrap()
}
