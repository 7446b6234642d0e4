//! Which types of a select are left when an attribute is redeclared from it to another type.

use express_schema_tables::Type;

use super::{Ty, TypeKey};

impl TypeKey {
    /// The types whose names a value of `ty` may bear in this select, the best first. They are its
    /// own and those that it renames or that rename it. Failing these they are the items like it,
    /// as for a `LIST [2:2]` that narrows a select with a list type in it.
    pub(crate) fn types_for(self, ty: Ty) -> Vec<TypeKey> {
        let own = ty.defined().filter(|own| self.item_for_type(own.keyword(), &[]).is_some());
        if let Some(own) = own {
            let renames = |a: TypeKey, b: TypeKey| a.renamings().any(|key| key == b);
            let related = self.types().filter(|&key| renames(own, key) || renames(key, own));
            return std::iter::once(own).chain(related).collect();
        }
        if ty.select().is_some() {
            return Vec::new();
        }
        let kind = |ty: &Type| {
            if let Type::Aggregate(aggregate) = ty { Some(aggregate.kind) } else { None }
        };
        let distance = |key: &TypeKey| {
            let (own, other) = (ty.underlying().ty, key.alias().map(|other| other.underlying().ty));
            (other.and_then(kind) != kind(own), other != Some(own))
        };
        let mut alike: Vec<TypeKey> = self
            .types()
            .filter(|key| key.alias().is_some_and(|other| is_like(ty, other)))
            .collect();
        alike.sort_by_key(distance);
        // An extension may add the type itself.
        alike.extend(ty.defined());
        alike
    }
}

/// Whether a value of `ty` could have the form of `other`.
fn is_like(ty: Ty, other: Ty) -> bool {
    match (ty.element().zip(other.element()), ty.underlying().ty, other.underlying().ty) {
        (Some((ty, other)), ..) => other.select().is_some() || is_like(ty, other),
        (_, Type::Integer, Type::Real)
        | (_, Type::Integer | Type::Real, Type::Number)
        | (_, Type::Boolean, Type::Logical) => true,
        (_, Type::Entity(id), &Type::Entity(other)) => ty.unit.shape(*id).has(other),
        (_, Type::Defined(a), Type::Defined(b)) => a == b,
        (_, ty, other) => std::mem::discriminant(ty) == std::mem::discriminant(other),
    }
}
