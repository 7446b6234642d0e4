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

// Each operation first works out all that it will do, which may fail, and then does it, which
// cannot. None recurses from one instance to another.

mod affected;
mod convert;
mod deduplicate;
mod import;
mod insert;
mod members;
mod place;
mod remove;
mod replace;
mod roles;
mod slot_set;
mod walk;

pub use convert::{Converted, Converter, Loss, LossKind};
pub use import::{Copies, Importer};
pub use remove::{Change, Removal, Remover};
