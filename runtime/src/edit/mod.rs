//! Edits whole models: copying, merging, replacing, scaling, removing and converting.
//!
//! The plain operations are methods of [`Model`](crate::Model). This module has their results, and
//! the types that give them options.
//!
//! | To | Call | With options |
//! |---|---|---|
//! | change one member of an aggregate | [`add_member`](crate::Model::add_member), [`remove_member`](crate::Model::remove_member) | |
//! | copy some instances, or all | [`import`](crate::Model::import), [`merge`](crate::Model::merge) | [`Importer`] |
//! | find or unite copies whose key the model had (feature `rules`) | [`Copies::clashes`], [`Copies::unite`] | |
//! | redirect references | [`replace`](crate::Model::replace), [`deduplicate`](crate::Model::deduplicate) | |
//! | multiply every value of a type | [`scale`](crate::Model::scale) | |
//! | remove instances and what goes with them | [`remove_deep`](crate::Model::remove_deep) | [`Remover`] |
//! | move to another schema or edition | [`convert`](crate::Model::convert) | [`Converter`] |
//!
//! An operation that returns an error has changed nothing. None of them knows what a schema's
//! entities mean, such as which units a model has or what belongs to a wall.

mod convert;
mod import;
mod instances;
mod remove;
#[cfg(feature = "rules")]
mod unique;
mod walk;

pub use convert::{Converted, Converter, Draft};
pub use express_schema_editing::{Change, Clash, Loss, LossKind, Removal};
pub use import::{Copies, Importer};
pub use remove::Remover;

#[cfg(feature = "rules")]
const DERIVE: express_schema_editing::Derive = express_schema_rules::derive;

#[cfg(not(feature = "rules"))]
const DERIVE: express_schema_editing::Derive = |_, _, _| {
    let message = "it is derived, and the feature `rules` is off";
    Err(crate::Error::new(crate::ErrorKind::Unevaluated, message))
};
