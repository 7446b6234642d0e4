//! Cuts files into declarations, and parses those into typed trees.
//!
//! Invariants: a syntax error stays inside its declaration, no tree is nested deeper than a fixed
//! multiple of [`limits::NESTING`](crate::limits::NESTING), and tokens do not leave this module.

#[cfg(test)]
mod agreement;
pub mod ast;
mod build;
#[cfg(feature = "editor")]
mod cursor;
mod declaration;
mod error;
mod expected;
mod file;
mod gap;
mod grammar;
mod hints;
mod interner;
mod nesting;
mod outline;
mod recover;
mod remarks;
mod reserved;
mod spelling;
mod symbol;
mod token;
mod unparsed;

#[cfg(feature = "editor")]
pub use cursor::{Names, Placeholders, Spot};
pub use file::File;
pub use gap::Gap;
pub use interner::Interner;
pub use outline::{Extent, Piece, SchemaOutline};
pub use remarks::Remarks;
pub use reserved::reserved;
pub use symbol::Symbol;
pub use unparsed::Unparsed;

use token::{Token, Tokens};
