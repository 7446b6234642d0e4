//! An attribute, as one entity has it.

use std::fmt;

use express_schema_tables::{self as tables, AttributeId};

use super::{Entity, Type};
use crate::schema::{Shape, Ty, Unit};

/// An attribute as one entity has it: with the name and type of its last redeclaration. It prints as
/// EXPRESS, such as `Name : OPTIONAL IfcLabel`, but without the expression of a derived one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Attribute {
    unit: &'static Unit,
    /// The one that gives it its kind and type.
    declaration: AttributeId,
    name: &'static str,
    is_optional: bool,
}

/// Where the value of an [`Attribute`] comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AttributeKind {
    /// It is stored, and a file has it.
    Explicit,
    /// It is computed, by a `DERIVE` clause.
    Derived,
    /// It is the instances that refer here, by an `INVERSE` clause.
    Inverse,
}

impl Attribute {
    /// The attribute whose first declaration is `first`.
    pub(super) fn in_shape(shape: &Shape, first: AttributeId) -> Self {
        let tables = shape.unit.tables();
        let last = tables.last_declaration(&shape.lineage, first);
        let latest = Self::as_declared(*shape.unit, last);
        let Some(position) = shape.position(first) else { return latest };

        // Through a diamond, the last redeclaration need not be the one that decides.
        let column = &shape.columns[position];
        let declaration = column.derived_by.unwrap_or(column.effective());
        let is_optional = column.is_optional && column.derived_by.is_none();
        Self { declaration, is_optional, ..latest }
    }

    pub(super) fn as_declared(unit: &'static Unit, declaration: AttributeId) -> Self {
        let row = &unit.tables()[declaration];
        let is_optional = row.kind == tables::AttributeKind::Explicit { is_optional: true };
        Self { unit, declaration, name: &row.name, is_optional }
    }

    /// Its name, as declared.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Whether it is explicit, derived or inverse.
    pub fn kind(&self) -> AttributeKind {
        match self.row().kind {
            tables::AttributeKind::Explicit { .. } => AttributeKind::Explicit,
            tables::AttributeKind::Derived { .. } => AttributeKind::Derived,
            tables::AttributeKind::Inverse { .. } => AttributeKind::Inverse,
        }
    }

    /// Whether it is explicit and may have no value.
    pub fn is_optional(&self) -> bool {
        self.is_optional
    }

    /// Its type.
    pub fn ty(&self) -> Type {
        Type::new(Ty::new(self.unit, &self.row().ty))
    }

    /// The entity that declares it, or that redeclares it last.
    pub fn declared_by(&self) -> Entity {
        Entity::new(self.unit.entity(self.row().owner.0))
    }

    /// For an inverse attribute, the explicit one that its `FOR` names.
    pub fn inverse_of(&self) -> Option<Self> {
        let tables::AttributeKind::Inverse { entity, attribute } = self.row().kind else {
            return None;
        };
        Some(Self::in_shape(self.unit.entity(entity.0).shape(), attribute))
    }

    fn row(self) -> &'static tables::Attribute {
        &self.unit.tables()[self.declaration]
    }
}

impl fmt::Display for Attribute {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let optional = if self.is_optional { "OPTIONAL " } else { "" };
        write!(f, "{} : {optional}{}", self.name, self.ty())?;

        match self.inverse_of() {
            Some(explicit) => write!(f, " FOR {}", explicit.name),
            None => Ok(()),
        }
    }
}

impl fmt::Debug for Attribute {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Attribute({}.{self})", self.declared_by())
    }
}
