//! Finds files, decodes them and splits them into tokens.
//!
//! Invariant: a [`SourceFile`]'s text is UTF-8 with `\n` line ends, whatever was on disk.

mod catalog;
mod decode;
mod file;
mod files;
mod folder;
mod heads;
mod index;
mod lexer;
mod library;
#[cfg(feature = "editor")]
mod overlay;
mod search;
mod survey;

pub use catalog::Catalog;
pub use file::{FileId, SourceFile, Sources, Span};
pub use files::{Disk, Files};
pub use index::Naming;
pub use lexer::{LexemeKind, Lexer};
pub use library::Library;
#[cfg(feature = "editor")]
pub use {
    decode::normalize,
    library::{BUNDLED_PREFIX, paths_for},
    overlay::{Changes, Overlay},
    search::Whereabouts,
};
