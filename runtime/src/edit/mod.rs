//! Edits whole models: copying, merging, replacing, removing and converting.
//!
//! The plain operations are methods of [`Model`](crate::Model). This module has their results, and
//! the types that give them options.
//!
//! | To | Call | With options |
//! |---|---|---|
//! | change one member of an aggregate | [`add_member`](crate::Model::add_member), [`remove_member`](crate::Model::remove_member) | |
//! | copy some instances, or all | [`import`](crate::Model::import), [`merge`](crate::Model::merge) | [`Importer`] |
//! | redirect references | [`replace`](crate::Model::replace), [`deduplicate`](crate::Model::deduplicate) | |
//! | remove instances and what goes with them | [`remove_deep`](crate::Model::remove_deep) | [`Remover`] |
//! | move to another schema or edition | [`convert`](crate::Model::convert) | [`Converter`] |
//!
//! An operation that returns an error has changed nothing.

mod convert;
mod import;
mod instances;
mod remove;
mod walk;

pub use convert::{Converted, Converter};
pub use express_schema_editing::{Change, Loss, LossKind, Removal};
pub use import::{Copies, Importer};
pub use remove::Remover;
