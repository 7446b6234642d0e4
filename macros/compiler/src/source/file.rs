//! The texts that have been read, and places in them.

use std::ops::{Index, Range};
use std::path::PathBuf;
use std::sync::OnceLock;

use crate::Position;

/// An index into [`Sources`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub u32);

/// A range of bytes in one file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of `self` to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end.max(self.start), ..self }
    }
}

/// One decoded file, bundled schema or inline text.
#[derive(Debug)]
pub struct SourceFile {
    /// What messages call it.
    pub name: String,
    /// Where it is on disk, if it is.
    pub path: Option<PathBuf>,
    pub text: String,
    /// Whether it is a bundled part of an ISO schema.
    pub is_subset: bool,
}

/// Every text that one compilation has read.
#[derive(Debug, Default)]
pub struct Sources {
    pub files: Vec<SourceFile>,
    /// For each file, where its lines start. Most files are never asked.
    line_starts: Vec<OnceLock<Vec<u32>>>,
}

impl Sources {
    pub fn add(&mut self, file: SourceFile) -> FileId {
        self.files.push(file);
        self.line_starts.push(OnceLock::new());
        FileId(self.files.len() as u32 - 1)
    }

    pub fn text(&self, span: Span) -> &str {
        &self[span.file].text[span.range()]
    }

    /// The number of the line on which `span` starts, and that line's range.
    pub fn line(&self, span: Span) -> (usize, Range<usize>) {
        let text = &self[span.file].text;
        let starts = self.line_starts[span.file.0 as usize].get_or_init(|| line_starts(text));

        let number = starts.partition_point(|&start| start <= span.start);
        let end = starts.get(number).map_or(text.len(), |&next| next as usize - 1);
        (number, starts[number - 1] as usize..end)
    }

    /// `file:line`.
    pub fn place(&self, span: Span) -> String {
        let (number, _) = self.line(span);
        format!("{}:{number}", self[span.file].name)
    }

    pub fn position(&self, span: Span) -> Position {
        let (number, line) = self.line(span);
        let file = &self[span.file];
        let column = file.text[line.start..span.start as usize].chars().count() + 1;
        Position { file: file.name.clone(), line: number, column }
    }
}

fn line_starts(text: &str) -> Vec<u32> {
    let bytes = text.as_bytes();
    let mut starts = vec![0];

    // Unoptimised, an iterator would cost a call for each byte.
    let length = bytes.len();
    let mut at = 0;
    while at < length {
        at += 1;
        if bytes[at - 1] == b'\n' {
            starts.push(at as u32);
        }
    }
    starts
}

impl Index<FileId> for Sources {
    type Output = SourceFile;

    fn index(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }
}
