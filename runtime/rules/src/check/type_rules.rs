//! Which constraints a type has.

use express_schema_storage::schema::{Ty, TypeKey};
use express_schema_tables::Type;
use express_schema_tables::code::DomainRule;

/// Whether a value that has the form of `ty` could still break it.
pub fn is_constrained(ty: Ty) -> bool {
    match (ty.ty, ty.defined()) {
        (_, Some(key)) if domain_rules(key).next().is_some() => true,
        (_, Some(key)) => key.alias().map_or(ty.select().is_some(), is_constrained),
        (Type::String(width) | Type::Binary(width), _) => width.is_some(),
        (ty, _) => matches!(ty, Type::Aggregate(_)),
    }
}

/// A `WHERE` rule of a defined type.
pub struct TypeRule {
    pub owner: TypeKey,
    pub rule: &'static DomainRule,
}

/// Those of `key` and of the types that it is based on.
pub fn domain_rules(key: TypeKey) -> impl Iterator<Item = TypeRule> {
    let unit = key.unit;
    std::iter::once(key.id).chain(unit.tables().bases(key.id)).flat_map(move |id| {
        let rules = unit.program().types.get(id.index()).into_iter().flatten();
        rules.map(move |rule| TypeRule { owner: unit.defined(id.0), rule })
    })
}
