//! An entity, with what it inherits.

use std::fmt;

use express_schema_tables::{self as tables, AttributeId, EntityId, Tables};

use super::{Attribute, AttributeKind};
use crate::schema::{EntityKey, Shape};

/// An `ENTITY` of a schema. It prints as its name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Entity {
    pub(super) key: EntityKey,
}

impl Entity {
    #[doc(hidden)]
    pub fn new(key: EntityKey) -> Self {
        let linked = key.within(*key.unit.linked());
        Self { key: linked.expect("a link has every entity of its members") }
    }

    /// The name that it was declared with.
    pub fn name(&self) -> &'static str {
        self.key.name()
    }

    /// Whether only its subtypes can have instances.
    pub fn is_abstract(&self) -> bool {
        self.tables()[self.key.id].is_abstract
    }

    /// Whether it is `other`, or a subtype of it at any depth.
    pub fn is_a(&self, other: Self) -> bool {
        self.shape().is_a(other.key)
    }

    /// Its direct supertypes, in the order of its `SUBTYPE OF`.
    pub fn supertypes(&self) -> impl ExactSizeIterator<Item = Self> + Clone + use<> {
        let entity = *self;
        self.tables()[self.key.id].supertypes.iter().map(move |&id| entity.sibling(id))
    }

    /// Its direct subtypes.
    pub fn subtypes(&self) -> impl Iterator<Item = Self> + Clone + use<> {
        let entity = *self;
        let rows = (0..).map(EntityId).zip(&self.tables().entities);
        let subtypes = rows.filter(move |(_, row)| row.supertypes.contains(&entity.key.id));
        subtypes.map(move |(id, _)| entity.sibling(id))
    }

    /// Its explicit attributes in the order of a file, which has the inherited ones first. One that
    /// it redeclares as derived keeps its place, where a file has `*`.
    pub fn attributes(&self) -> impl ExactSizeIterator<Item = Attribute> + Clone + use<> {
        let shape = self.shape();
        shape.columns.iter().map(|column| Attribute::in_shape(shape, column.attribute))
    }

    /// Its derived attributes, inherited ones first.
    pub fn derived_attributes(&self) -> impl Iterator<Item = Attribute> + use<> {
        self.attributes_of_kind(AttributeKind::Derived)
    }

    /// Its inverse attributes, inherited ones first.
    pub fn inverse_attributes(&self) -> impl Iterator<Item = Attribute> + use<> {
        self.attributes_of_kind(AttributeKind::Inverse)
    }

    /// The attribute called `name`, of any kind and in any case. If it has two of that name, write
    /// `entity.name`.
    pub fn attribute(&self, name: &str) -> Option<Attribute> {
        let shape = self.shape();
        Some(Attribute::in_shape(shape, shape.find(name)?))
    }

    /// The explicit attributes of the schema that can refer to an instance of it. That is each one
    /// whose type leads to it or to a supertype, through any aggregates and selects.
    pub fn referrers(&self) -> impl Iterator<Item = Attribute> + use<> {
        let entity = *self;
        let attributes = (0..self.tables().attributes.len() as u32).map(AttributeId);
        let referrers = attributes.filter(move |&id| entity.is_target_of(id));
        referrers.map(move |id| Attribute::as_declared(entity.key.unit, id))
    }

    fn is_target_of(self, attribute: AttributeId) -> bool {
        let tables = self.tables();
        if !tables.can_refer(attribute) {
            return false;
        }

        let ty = &tables[attribute].ty;
        let takes_any = *tables.innermost(ty) == tables::Type::GenericEntity;
        takes_any || tables.entities_in(ty).into_iter().any(|target| self.shape().has(target))
    }

    fn attributes_of_kind(self, kind: AttributeKind) -> impl Iterator<Item = Attribute> {
        let shape = self.shape();
        let firsts = shape.attributes().filter(move |&id| self.tables()[id].redeclares.is_none());
        firsts.map(|id| Attribute::in_shape(shape, id)).filter(move |it| it.kind() == kind)
    }

    pub(super) fn sibling(self, id: EntityId) -> Self {
        Self { key: EntityKey { id, ..self.key } }
    }

    pub(super) fn shape(self) -> &'static Shape {
        self.key.shape()
    }

    fn tables(self) -> &'static Tables {
        self.key.unit.tables()
    }
}

impl fmt::Display for Entity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for Entity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Entity").field(&self.name()).finish()
    }
}
