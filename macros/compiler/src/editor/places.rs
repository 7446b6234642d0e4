//! Turns spans into the lines and columns that an editor counts, and back.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::Workspace;
use crate::source::{FileId, Sources, Span};

/// Both count from 0, and columns count UTF-16 code units. Line ends make no difference to either.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Point {
    pub line: u32,
    pub column: u32,
}

/// A range in a file. The path is its [identity](Workspace::identity).
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub path: PathBuf,
    pub start: Point,
    pub end: Point,
}

impl Point {
    /// Its byte in `text`, which may have any line ends. Past the end of a line is at that end.
    pub fn offset_in(self, text: &str) -> usize {
        let mut start = 0;
        for _ in 0..self.line {
            let Some(length) = text[start..].find(['\n', '\r']) else { return text.len() };
            start += length;
            start += if text[start..].starts_with("\r\n") { 2 } else { 1 };
        }

        let mut column = 0;
        for (offset, character) in text[start..].char_indices() {
            if column >= self.column || matches!(character, '\n' | '\r') {
                return start + offset;
            }
            column += character.len_utf16() as u32;
        }
        text.len()
    }

    fn of(sources: &Sources, file: FileId, offset: u32) -> Self {
        let (number, line) = sources.line(Span { file, start: offset, end: offset });
        let before = &sources[file].text[line.start..offset as usize];
        let column = if before.is_ascii() { before.len() } else { before.encode_utf16().count() };
        Self { line: number as u32 - 1, column: column as u32 }
    }
}

pub fn range_of(sources: &Sources, span: Span) -> Range<Point> {
    Point::of(sources, span.file, span.start)..Point::of(sources, span.file, span.end)
}

/// The texts of one compilation, each with its path. An inline schema has none.
pub struct Atlas<'a> {
    pub sources: &'a Sources,
    pub paths: &'a [Option<PathBuf>],
}

impl Atlas<'_> {
    pub fn paths_of(sources: &Sources, workspace: &Workspace) -> Vec<Option<PathBuf>> {
        sources.files.iter().map(|file| workspace.path_of(file)).collect()
    }

    pub fn place(&self, span: Span) -> Option<Place> {
        let path = self.paths[span.file.0 as usize].clone()?;
        let Range { start, end } = range_of(self.sources, span);
        Some(Place { path, start, end })
    }

    /// The range from `start` to `end` in the file at `path`, if that has been read.
    pub fn span(&self, path: &Path, start: Point, end: Point) -> Option<Span> {
        let index = self.paths.iter().position(|known| known.as_deref() == Some(path))?;
        let text = &self.sources.files[index].text;
        let (start, end) = (start.offset_in(text) as u32, end.offset_in(text) as u32);
        Some(Span { file: FileId(index as u32), start, end })
    }
}
