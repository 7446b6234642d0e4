//! What the runtime knows of a schema: the tables that the macros embed, and indexes over them.
//!
//! Each macro invocation and each derive makes one [`Unit`]. Two units share no type, even if
//! they were made from the same EXPRESS, unless `extern` or a supertype [links](link) them.

mod additions;
mod attribute_names;
mod builder;
mod coercion;
mod declared;
mod domain;
mod entity_names;
mod form;
mod key;
mod keywords;
mod link;
mod names;
mod narrowing;
mod positions;
mod shape;
mod unit;

use std::fmt;

pub use builder::Builder;
pub use coercion::Coercion;
pub use declared::{Collection, Declared};
pub use entity_names::unknown_entity;
pub use form::Form;
pub use key::{EntityKey, Ty, TypeKey};
pub use keywords::{Keywords, Renaming};
pub use link::Linked;
pub use names::{Names, declared_name};
pub use shape::Shape;
pub use unit::Unit;

/// A compiled schema: the `SCHEMA` constant of a generated module.
///
/// When one macro call names several files, each module's `SCHEMA` covers the types of them all.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Schema {
    #[doc(hidden)]
    pub unit: &'static Unit,
    #[doc(hidden)]
    pub module: usize,
}

impl Schema {
    /// The name that the schema was declared with.
    pub fn name(&self) -> &'static str {
        let tables = self.unit.tables();
        &tables[tables.modules[self.module].schema]
    }

    /// The names of all the entities that it covers, as declared.
    pub fn entity_names(&self) -> impl ExactSizeIterator<Item = &'static str> + use<> {
        self.unit.tables().entities.iter().map(|entity| entity.name.as_str())
    }

    /// What its files call things.
    #[doc(hidden)]
    pub fn keywords(self) -> &'static Keywords {
        self.unit.keywords(self.module)
    }

    #[doc(hidden)]
    pub fn renamings(self) -> impl Iterator<Item = Renaming<'static>> {
        self.keywords().renamings(self.unit.stored_keywords())
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Schema").field(&self.name()).finish()
    }
}
