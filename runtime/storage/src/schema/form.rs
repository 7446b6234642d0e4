//! What a stored value must look like.

use express_schema_tables::{Type, TypeId, TypeKind};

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

    /// The form of `narrow`, for a value that is stored as a `wide`. `type_names` are those of the
    /// redeclaration's [`Narrowing`](express_schema_tables::Narrowing).
    pub fn narrowing(narrow: Ty, wide: Ty, type_names: &[Vec<TypeId>]) -> Self {
        let form = Self::new(narrow);
        if matches!(form, Self::Select(_) | Self::Entity(_) | Self::Any) {
            return form;
        }

        if let Some(select) = wide.select()
            && let Some((names, inner_names)) = type_names.split_first()
        {
            let types: Vec<TypeKey> = names.iter().map(|&id| TypeKey { id, ..select }).collect();
            let form = match types.first().and_then(|best| best.alias()) {
                Some(best) => Self::narrowing(narrow, best, inner_names),
                None => form,
            };
            return Self::Chosen { select, types, form: Box::new(form) };
        }

        match (form, narrow.element(), wide.element()) {
            (Self::Aggregate { is_sparse, .. }, Some(narrow), Some(wide)) => {
                let element = Box::new(Self::narrowing(narrow, wide, type_names));
                Self::Aggregate { element, is_sparse }
            }
            (form, ..) => form,
        }
    }

    /// That of its members, if it is an aggregate.
    pub fn element(&self) -> Option<&Self> {
        match self {
            Self::Aggregate { element, .. } => Some(element),
            _ => None,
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
