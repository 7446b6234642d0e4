//! The texts that have been read, and places in them.

use std::ops::{Index, Range};
use std::path::PathBuf;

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
}

impl Sources {
    pub fn add(&mut self, file: SourceFile) -> FileId {
        self.files.push(file);
        FileId(self.files.len() as u32 - 1)
    }

    pub fn text(&self, span: Span) -> &str {
        &self[span.file].text[span.range()]
    }

    /// The number of the line on which `span` starts, and that line's range.
    pub fn line(&self, span: Span) -> (usize, Range<usize>) {
        let text = &self[span.file].text;
        let (before, after) = text.split_at(span.start as usize);

        let start = before.rfind('\n').map_or(0, |end| end + 1);
        let end = before.len() + after.find('\n').unwrap_or(after.len());
        let number = before.matches('\n').count() + 1;
        (number, start..end)
    }

    /// `file:line:column`.
    pub fn position(&self, span: Span) -> String {
        let (number, line) = self.line(span);
        let file = &self[span.file];
        let column = file.text[line.start..span.start as usize].chars().count() + 1;
        format!("{}:{number}:{column}", file.name)
    }
}

impl Index<FileId> for Sources {
    type Output = SourceFile;

    fn index(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }
}
