//! Finds files, decodes them and splits them into tokens.
//!
//! Invariant: a [`SourceFile`]'s text is UTF-8 with `\n` line ends, whatever was on disk.

mod decode;
mod file;
mod folder;
mod lexer;
mod library;

pub use file::{FileId, SourceFile, Sources, Span};
pub use lexer::{LexemeKind, Lexer};
pub use library::Library;
