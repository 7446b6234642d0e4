//! Learns which schemas a folder holds, without parsing them.

use std::collections::BTreeSet;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::decode::decode;
use super::{LexemeKind, Lexer};
use crate::limits;

/// How much of a file of unknown kind is read to see whether it opens with a schema.
const SNIFFED_BYTES: u64 = 32 << 10;

/// The lower-case names of the schemas that `text` declares.
pub fn schema_names(text: &str) -> Vec<String> {
    let mut lexer = Lexer::new(text);
    let mut names = Vec::new();
    while let Some(lexeme) = lexer.next_code() {
        if lexer.is_word(lexeme, "schema")
            && let Some(name) = lexer.next_code().filter(|name| name.kind == LexemeKind::Word)
        {
            names.push(text[name.start..name.end].to_ascii_lowercase());
        }
    }
    names
}

/// Each EXPRESS file under `folder` with its schemas, in path order; `None` past the limit.
pub fn scan(folder: &Path) -> Option<Vec<(PathBuf, Vec<String>)>> {
    let mut found = Vec::new();
    let mut visited = BTreeSet::new();
    let mut pending = vec![folder.to_owned()];
    let mut entries = 0;
    while let Some(folder) = pending.pop() {
        // Links may lead in a circle.
        if !fs::canonicalize(&folder).is_ok_and(|real| visited.insert(real)) {
            continue;
        }
        for entry in fs::read_dir(&folder).into_iter().flatten().flatten() {
            entries += 1;
            if entries > limits::FOLDER_ENTRIES {
                return None;
            }
            let path = entry.path();
            match fs::metadata(&path) {
                _ if entry.file_name().as_encoded_bytes().starts_with(b".") => {}
                Ok(kind) if kind.is_dir() && !is_build_output(&path) => pending.push(path),
                Ok(kind)
                    if kind.is_file() && kind.len() <= limits::FILE_BYTES && is_express(&path) =>
                {
                    let names = schema_names(&decode(&fs::read(&path).unwrap_or_default()));
                    found.push((path, names));
                }
                _ => {}
            }
        }
    }
    found.sort();
    Some(found)
}

fn is_build_output(folder: &Path) -> bool {
    folder.ends_with("target")
        || folder.ends_with("node_modules")
        || folder.join("CACHEDIR.TAG").exists()
}

fn is_express(path: &Path) -> bool {
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("exp")) {
        return true;
    }
    let mut start = Vec::new();
    if fs::File::open(path).and_then(|f| f.take(SNIFFED_BYTES).read_to_end(&mut start)).is_err() {
        return false;
    }
    if start.starts_with(b"ISO-10303-21") {
        return false;
    }
    let text = decode(&start);
    let mut lexer = Lexer::new(&text);
    lexer.next_code().is_some_and(|first| lexer.is_word(first, "schema"))
}
