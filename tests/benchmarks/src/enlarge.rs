//! Makes a large file out of a small one.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

/// Some text, and the id that follows it.
struct Piece<'a> {
    text: &'a str,
    id: Option<u64>,
}

/// Writes a temporary file of about `megabytes` from the corpus's exchange file `name`.
pub fn to_file(name: &str, megabytes: u64) -> PathBuf {
    let source: PathBuf = corpus_tests::path("exchange").join(name);
    // Longer ids make each copy about a tenth larger.
    let copy_bytes: u64 = source.metadata().unwrap().len() * 11 / 10;
    let copies: u64 = (megabytes * 1_000_000).div_ceil(copy_bytes);

    let large: PathBuf =
        std::env::temp_dir().join(format!("large-{}", corpus_tests::name(&source)));
    let mut out = BufWriter::new(std::fs::File::create(&large).unwrap());
    repeat(&source, copies, &mut out);
    out.flush().unwrap();
    large
}

/// The file at `path` with its data repeated, each copy with ids of its own.
pub fn repeated(path: &Path, copies: usize) -> String {
    let mut out: Vec<u8> = Vec::new();
    repeat(path, copies as u64, &mut out);
    String::from_utf8(out).unwrap()
}

fn repeat(path: &Path, copies: u64, out: &mut impl Write) {
    let text: String = String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned();
    let start: usize = text.find("DATA;").unwrap() + "DATA;".len();
    let end: usize = text.rfind("ENDSEC;").unwrap();
    let pieces: Vec<Piece<'_>> = split_at_ids(&text[start..end]);
    let highest: u64 = pieces.iter().filter_map(|piece| piece.id).max().unwrap();

    write!(out, "{}", &text[..start]).unwrap();
    for copy in 0..copies {
        for piece in &pieces {
            out.write_all(piece.text.as_bytes()).unwrap();
            if let Some(id) = piece.id {
                write!(out, "{}", id + copy * highest).unwrap();
            }
        }
    }
    write!(out, "{}", &text[end..]).unwrap();
}

fn split_at_ids(data: &str) -> Vec<Piece<'_>> {
    let mut pieces: Vec<Piece<'_>> = Vec::new();
    let mut start: usize = 0;
    let mut is_quoted: bool = false;

    for (at, byte) in data.bytes().enumerate() {
        is_quoted ^= byte == b'\'';
        if byte == b'#' && !is_quoted {
            let end: usize = at + 1 + data[at + 1..].bytes().take_while(u8::is_ascii_digit).count();
            pieces.push(Piece { text: &data[start..=at], id: data[at + 1..end].parse().ok() });
            start = end;
        }
    }
    pieces.push(Piece { text: &data[start..], id: None });
    pieces
}
