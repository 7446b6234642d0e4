use express_schema_tables::{Type, TypeKind};

use super::{EntityKey, Ty, TypeKey};

/// What a stored value must look like: a type with its aliases followed and its constraints left
/// out. Every value of a file is checked against one, so it is worked out beforehand.
#[derive(Debug, Clone)]
pub enum Form {
    Any,
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String,
    Binary,
    AnyEntity,
    Entity(EntityKey),
    Enumeration(TypeKey),
    Select(TypeKey),
    Aggregate {
        element: Box<Form>,
        is_sparse: bool,
    },
    /// A select that has been narrowed to `form`, which only some of its types can have.
    Chosen {
        select: TypeKey,
        types: Vec<TypeKey>,
        form: Box<Form>,
    },
}

impl Form {
    pub fn new(ty: Ty) -> Self {
        let Ty { unit, ty } = ty.underlying();
        match *ty {
            Type::Integer => Self::Integer,
            Type::Real => Self::Real,
            Type::Number => Self::Number,
            Type::Boolean => Self::Boolean,
            Type::Logical => Self::Logical,
            Type::String(_) => Self::String,
            Type::Binary(_) => Self::Binary,
            Type::Generic | Type::External(_) => Self::Any,
            Type::GenericEntity => Self::AnyEntity,
            Type::Entity(id) => Self::Entity(EntityKey { unit, id }),
            Type::Defined(id) => Self::of_defined(TypeKey { unit, id }),
            Type::Aggregate(ref aggregate) => Self::Aggregate {
                element: Box::new(Self::new(Ty::new(unit, &aggregate.element))),
                is_sparse: aggregate.is_sparse,
            },
        }
    }

    /// The form of `narrow`, for a value that is stored as a `wide`.
    pub fn narrowing(narrow: Ty, wide: Ty) -> Self {
        match (Self::new(narrow), wide.select(), narrow.element().zip(wide.element())) {
            (form @ (Self::Select(_) | Self::Entity(_) | Self::Any), ..) => form,
            (form, Some(select), _) => {
                Self::Chosen { select, types: select.types_for(narrow), form: Box::new(form) }
            }
            (Self::Aggregate { is_sparse, .. }, _, Some((narrow, wide))) => {
                Self::Aggregate { element: Box::new(Self::narrowing(narrow, wide)), is_sparse }
            }
            (form, ..) => form,
        }
    }

    pub fn of_defined(key: TypeKey) -> Self {
        match key.kind() {
            TypeKind::Alias(ty) => Self::new(Ty::new(key.unit, ty)),
            TypeKind::Select { .. } => Self::Select(key),
            TypeKind::Enumeration { .. } => Self::Enumeration(key),
        }
    }
}
