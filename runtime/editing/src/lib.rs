//! Copies, merges, replaces, scales, removes and converts the instances of a population. It is internal to
//! `express-schema`, whose module `edit` is its public face and documents each operation.
//!
//! Each operation first works out all that it will do, which may fail, and then does it, which
//! cannot. None recurses from one instance to another.

mod affected;
mod convert;
mod deduplicate;
mod derivation;
mod import;
mod insert;
mod keys;
mod members;
mod naming;
mod remove;
mod replace;
mod roles;
mod scale;
mod slot_set;

pub use convert::{Converter, Draft, Loss, LossKind, Rewriter, convert};
pub use deduplicate::deduplicate;
pub use derivation::Derive;
pub use import::{Clash, Copies, Importer, clashes, unite};
pub use insert::insert_by_name;
pub use members::{add_member, remove_member};
pub use remove::{Change, Ownership, Removal, Remover};
pub use replace::replace;
pub use roles::Named;
pub use scale::scale;
pub use slot_set::SlotSet;
