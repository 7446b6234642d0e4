//! Tests of the built `express-schema` command, with a module for each topic.

mod check;
mod files;
mod folder;
mod lsp;
