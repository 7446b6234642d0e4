//! Learns which schemas a file declares, reading as little of it as will do.
//!
//! ISO's library is 39 MB, of which a module needs a few hundredths. Nearly every file opens with
//! its one schema, so the first few lines tell what it is.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::decode::decode;
use super::{LexemeKind, Lexer};
use crate::limits;

/// How much of a file is read to find its first schema: enough for ISO's copyright notice, and
/// then enough for any likely remark.
const OPENINGS: [u64; 2] = [2 << 10, 32 << 10];

/// What the start of a file shows.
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
    for length in OPENINGS {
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
    }

    let mut lexer = Lexer::new(&text);
    let opens_with_keyword = lexer.next_code().is_some_and(|first| lexer.is_word(first, "schema"));
    let is_express = opens_with_keyword || has_express_extension(path);
    Ok(if is_express { Opening::Unclear } else { Opening::NotExpress })
}

/// The lower-case names of the first `most` schemas of the file at `path`. `first` is the name
/// that it is known to open with.
pub fn schemas_of_file(path: &Path, first: Option<&str>, most: usize) -> io::Result<Vec<String>> {
    let mut file = File::open(path)?;
    if file.metadata()?.len() > limits::FILE_BYTES {
        let limit = limits::FILE_BYTES >> 20;
        return Err(io::Error::other(format!("it is larger than the limit of {limit} MiB")));
    }
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;

    match first {
        Some(only) if count_likely_heads(&bytes) == 1 => Ok(vec![only.to_owned()]),
        _ => Ok(schema_names(&decode(&bytes)).take(most).collect()),
    }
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

/// How often `bytes` have what could be the head of a schema, counting no further than two. It
/// looks at about one byte in six, which unoptimised is many times faster than the lexer.
fn count_likely_heads(bytes: &[u8]) -> usize {
    const KEYWORD: &[u8] = b"schema";
    let length = bytes.len();
    let mut count = 0;
    let mut last = KEYWORD.len() - 1;
    while last < length && count < 2 {
        // Horspool's search: move on until this byte lines up with its place in the keyword.
        last += match bytes[last] | 0x20 {
            b's' => 5,
            b'c' => 4,
            b'h' => 3,
            b'e' => 2,
            b'm' => 1,
            b'a' if bytes[last - 1] | 0x20 == b'm' => {
                let (before, rest) = bytes.split_at(last + 1 - KEYWORD.len());
                let (word, after) = rest.split_at(KEYWORD.len());
                let starts_word = !before.last().is_some_and(is_word_byte);
                if starts_word && word.eq_ignore_ascii_case(KEYWORD) && may_be_name(after) {
                    count += 1;
                }
                KEYWORD.len()
            }
            _ => KEYWORD.len(),
        };
    }
    count
}

/// Whether `after` could be the rest of a schema's head, and is not plainly prose.
fn may_be_name(after: &[u8]) -> bool {
    if after.first().is_some_and(is_word_byte) {
        return false;
    }
    let mut rest = after.trim_ascii_start();
    let name_length = rest.iter().take_while(|byte| is_word_byte(byte)).count();
    rest = rest[name_length..].trim_ascii_start();

    let is_remark = rest.starts_with(b"(*") || rest.starts_with(b"--");
    let ends_head = name_length > 0 && matches!(rest.first(), Some(b';' | b'\''));
    // The lexer takes some characters beyond ASCII for spaces.
    is_remark || ends_head || rest.first().is_some_and(|byte| !byte.is_ascii())
}

fn is_word_byte(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_'
}

#[cfg(test)]
mod tests {
    use super::count_likely_heads;

    #[test]
    fn a_head_is_counted_at_any_offset_and_prose_is_not() {
        for padding in 0..12 {
            let count = |text: &str| count_likely_heads((" ".repeat(padding) + text).as_bytes());

            assert_eq!(count("SCHEMA a; (* the Schema is (a schema) *) END_SCHEMA;"), 1);
            assert_eq!(count("SCHEMA a; USE FROM b_schema; END_SCHEMA; schema\nb '1';"), 2);
            assert_eq!(count("SCHEMA a;schema(* why *)b;"), 2);
        }
    }
}
