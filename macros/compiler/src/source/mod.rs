//! Finds files, decodes them and splits them into tokens.
//!
//! Invariant: a [`SourceFile`]'s text is UTF-8 with `\n` line ends, whatever was on disk.

mod catalog;
mod decode;
mod file;
mod folder;
mod heads;
mod index;
mod lexer;
mod library;
mod search;
mod survey;

pub use catalog::Catalog;
pub use file::{FileId, SourceFile, Sources, Span};
pub use index::Naming;
pub use lexer::{LexemeKind, Lexer};
pub use library::Library;
