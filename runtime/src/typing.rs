//! The traits that stand in the signatures of generated code and of `Model`, and so in rustc's
//! messages.
//!
//! There is no need to import them. They are not in the crate's root, where a `*` import could
//! collide with an entity of the same name.

pub use crate::model::Pointer;
pub use crate::typed::Argument;

// These are hidden, and not API. rustc names an item by a path whose modules are not hidden, if it
// has one.
pub use express_schema_storage::schema::Builder;

pub use crate::base::Above;
pub use crate::model::getters::required;
pub use crate::typed::{
    AnyField, Choice, Extensible, Field, Holds, Lists, MemberOf, Within, attribute_of, checks,
    item_of, take,
};
