//! A read-only view of what a schema says. `express-schema` shows it as its module `reflect`.
//!
//! Each type is a handle on a row of a [linked](crate::schema::Linked) unit, so that a declaration
//! has one handle however it was reached.

mod attribute;
mod defined_type;
mod entity;
#[cfg(feature = "rules")]
mod rule;
mod types;

pub use attribute::{Attribute, AttributeKind};
pub use defined_type::{DefinedType, Definition};
pub use entity::Entity;
use express_schema_tables::Item;
#[cfg(feature = "rules")]
pub use rule::{Rule, RuleKind};
pub use types::{Aggregate, AggregateKind, Bound, Type, Width};

use crate::schema::Schema;

impl Schema {
    /// The entity called `name`, in any case.
    pub fn entity(&self, name: &str) -> Option<Entity> {
        let schema = self.linked();
        let id = schema.keywords().entity(name)?;
        Some(Entity::new(schema.unit.entity(id.0)))
    }

    /// All its entities.
    pub fn entities(&self) -> impl ExactSizeIterator<Item = Entity> + Clone + use<> {
        let unit = self.linked().unit;
        (0..unit.tables().entities.len() as u32).map(|row| Entity::new(unit.entity(row)))
    }

    /// The `TYPE` called `name`, in any case.
    pub fn defined_type(&self, name: &str) -> Option<DefinedType> {
        let schema = self.linked();
        match schema.keywords().find(&name.to_ascii_uppercase())? {
            Item::Type(id) => Some(DefinedType::new(schema.unit.defined(id.0))),
            _ => None,
        }
    }

    /// All its `TYPE`s, selects and enumerations among them.
    pub fn defined_types(&self) -> impl ExactSizeIterator<Item = DefinedType> + Clone + use<> {
        let unit = self.linked().unit;
        (0..unit.tables().types.len() as u32).map(|row| DefinedType::new(unit.defined(row)))
    }

    fn linked(self) -> Self {
        self.within(*self.unit.linked())
    }
}
