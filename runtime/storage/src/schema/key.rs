//! Rows of a unit's tables, together with their unit.

use std::fmt;
use std::sync::Arc;

use express_schema_tables::code::{EntityRules, UniqueRule};
use express_schema_tables::{EntityId, Type, TypeId, TypeKind};

use super::{Linked, Shape, Unit};

/// An entity.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct EntityKey {
    pub unit: &'static Unit,
    pub id: EntityId,
}

/// A defined type.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct TypeKey {
    pub unit: &'static Unit,
    pub id: TypeId,
}

/// A use of a data type. It is never [`Type::External`].
#[derive(Debug, Clone, Copy)]
pub struct Ty {
    pub unit: &'static Unit,
    pub ty: &'static Type,
}

impl EntityKey {
    pub fn name(self) -> &'static str {
        &self.unit.tables()[self.id].name
    }

    /// Its own rules. An entity that the application derives on its own has no program, and so none.
    pub fn rules(self) -> Option<&'static EntityRules> {
        self.unit.program().entities.get(self.id.index())
    }

    pub fn unique_rules(self) -> &'static [UniqueRule] {
        self.rules().map_or(&[], |rules| &rules.unique)
    }

    pub fn shape(self) -> &'static Arc<Shape> {
        self.shape_in(self.unit.linked())
    }

    /// Its shape in `unit`, which must have it.
    pub fn shape_in(self, unit: Linked) -> &'static Arc<Shape> {
        unit.shape(self.within(*unit).expect("the unit has the entity").id)
    }
}

impl TypeKey {
    pub fn name(self) -> &'static str {
        &self.unit.tables()[self.id].name
    }

    pub fn keyword(self) -> &'static str {
        self.unit.type_keyword(self.id)
    }

    pub fn kind(self) -> &'static TypeKind {
        &self.unit.tables()[self.id].kind
    }

    /// The same type in its unit's link. A derive mentions the types of declared units.
    pub fn linked(self) -> Self {
        self.within(*self.unit.linked()).expect("a link has every type of its members")
    }

    /// The type that this one renames, if it does.
    pub fn alias(self) -> Option<Ty> {
        match self.kind() {
            TypeKind::Alias(ty) => Some(Ty::new(self.unit, ty)),
            _ => None,
        }
    }

    /// The select that this type renames, if it does.
    pub fn renamed_select(self) -> Option<TypeKey> {
        self.alias()?.select()
    }

    /// This type, and each defined type that it renames in turn.
    pub fn renamings(self) -> impl Iterator<Item = TypeKey> {
        std::iter::successors(Some(self), |key| key.alias()?.defined())
    }

    /// Whether this type is based on `base`, at any remove.
    pub fn extends(self, base: TypeKey) -> bool {
        let parent = |key: &TypeKey| match key.unit.tables().bases(key.id).next() {
            Some(id) => Some(TypeKey { id, ..*key }),
            None => key.unit.base(),
        };
        std::iter::successors(parent(&self), parent).any(|ancestor| ancestor.is_same_as(base))
    }
}

impl Ty {
    pub fn new(unit: &'static Unit, ty: &'static Type) -> Self {
        match *ty {
            Type::External(index) => {
                let external = unit.external(index);
                Self::new(external.unit, &external.ty)
            }
            _ => Self { unit, ty },
        }
    }

    pub fn defined(self) -> Option<TypeKey> {
        match *self.ty {
            Type::Defined(id) => Some(TypeKey { unit: self.unit, id }),
            _ => None,
        }
    }

    /// Follows aliases. If the result is a defined type, it is a select or an enumeration.
    pub fn underlying(self) -> Self {
        self.defined().and_then(TypeKey::alias).map_or(self, Self::underlying)
    }

    /// The select that this type is or renames.
    pub fn select(self) -> Option<TypeKey> {
        self.underlying().defined().filter(|key| matches!(key.kind(), TypeKind::Select { .. }))
    }

    /// The type of the elements, if this is an aggregate.
    pub fn element(self) -> Option<Self> {
        let Self { unit, ty: Type::Aggregate(aggregate) } = self.underlying() else { return None };
        Some(Self::new(unit, &aggregate.element))
    }
}

/// Shows the type as EXPRESS.
impl fmt::Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        crate::reflect::Type::new(*self).fmt(f)
    }
}
