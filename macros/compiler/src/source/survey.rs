//! Learns which schemas a file declares, reading as little of it as will do.
//!
//! ISO's library is 39 MB, of which a module needs a few hundredths. Nearly every file opens with
//! its one schema, so the first few lines tell what it is.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use super::decode::decode;
use super::heads::{self, Head};
use super::{LexemeKind, Lexer};
use crate::limits;

/// How much of an `.exp` file is read in turn to find its first schema: enough for ISO's copyright
/// notice, for any likely remark, and for the table of contents of a concatenated file.
const OPENINGS: &[u64] = &[2 << 10, 32 << 10, LONGEST_OPENING];
const LONGEST_OPENING: u64 = 256 << 10;
/// The same for any other file, which is seldom EXPRESS.
const OTHER_OPENINGS: &[u64] = &[2 << 10, 32 << 10];

/// What the start of a file shows.
#[derive(Clone)]
pub enum Opening {
    /// It opens with the schema of this lower-case name.
    Schema(String),
    /// It may hold schemas further on.
    Unclear,
    NotExpress,
}

pub fn has_express_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("exp"))
}

pub fn opening(path: &Path) -> io::Result<Opening> {
    let mut file = File::open(path)?;
    let mut bytes = Vec::new();
    let mut text = String::new();
    let is_exp = has_express_extension(path);
    for &length in if is_exp { OPENINGS } else { OTHER_OPENINGS } {
        let more = length - bytes.len() as u64;
        bytes.reserve(more as usize);
        file.by_ref().take(more).read_to_end(&mut bytes)?;
        if bytes.starts_with(b"ISO-10303-21") {
            return Ok(Opening::NotExpress);
        }

        text = decode(&bytes);
        if let Some(name) = opening_schema(&text) {
            return Ok(Opening::Schema(name));
        }
        if (bytes.len() as u64) < length {
            break;
        }
    }

    let mut lexer = Lexer::new(&text);
    let opens_with_keyword = lexer.next_code().is_some_and(|first| lexer.is_word(first, "schema"));
    Ok(if is_exp || opens_with_keyword { Opening::Unclear } else { Opening::NotExpress })
}

/// Whether the file at `path`, which opens with a schema, has another.
pub fn has_second_schema(path: &Path) -> io::Result<bool> {
    // A concatenated file shows it long before its end.
    let mut start = Vec::new();
    File::open(path)?.take(LONGEST_OPENING).read_to_end(&mut start)?;
    let is_whole = (start.len() as u64) < LONGEST_OPENING;

    let shows_second = |bytes: &[u8]| {
        // In a wide encoding, no head is seen at all.
        let may_have = heads::likely_heads(bytes).take(2).count() != 1;
        may_have && schema_names(&decode(bytes)).nth(1).is_some()
    };
    Ok(shows_second(&start) || !is_whole && shows_second(&read(path)?))
}

/// The lower-case names of all the schemas that the file at `path` declares, and perhaps others.
/// `None` if only [`schemas_of_file`] can tell.
pub fn likely_schemas(path: &Path) -> io::Result<Option<Vec<String>>> {
    let bytes = read(path)?;
    let names = heads::likely_heads(&bytes).map(|head| match head {
        Head::Named(name) => Some(String::from_utf8_lossy(name).to_ascii_lowercase()),
        Head::Obscure => None,
    });
    Ok(names.collect::<Option<Vec<String>>>().filter(|names| !names.is_empty()))
}

pub fn schemas_of_file(path: &Path) -> io::Result<Vec<String>> {
    Ok(schema_names(&decode(&read(path)?)).collect())
}

pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    if fs::metadata(path)?.len() > limits::FILE_BYTES {
        let limit = limits::FILE_BYTES >> 20;
        return Err(io::Error::other(format!("it is larger than the limit of {limit} MiB")));
    }
    fs::read(path)
}

/// The lower-case names of the schemas that `text` declares.
pub fn schema_names(text: &str) -> impl Iterator<Item = String> {
    let mut lexer = Lexer::new(text);
    std::iter::from_fn(move || {
        loop {
            let lexeme = lexer.next_code()?;
            if lexer.is_word(lexeme, "schema")
                && let Some(name) = lexer.next_code().filter(|name| name.kind == LexemeKind::Word)
            {
                return Some(text[name.start..name.end].to_ascii_lowercase());
            }
        }
    })
}

/// The schema that `start` opens with, if its name is all there.
fn opening_schema(start: &str) -> Option<String> {
    let mut lexer = Lexer::new(start);
    let keyword = lexer.next_code()?;
    let name = lexer.next_code()?;
    let after = lexer.next_code()?;

    let is_head = lexer.is_word(keyword, "schema")
        && name.kind == LexemeKind::Word
        && start[after.start..].starts_with([';', '\'']);
    is_head.then(|| start[name.start..name.end].to_ascii_lowercase())
}
