//! Spells EXPRESS types in Rust.

use super::Writer;
use super::template::rust;
use crate::tables::{AggregateKind, AggregateType, Bound, EntityId, Item, Type, TypeKind};

impl Writer<'_> {
    /// The name of `item` as seen from this module.
    pub(super) fn path(&self, item: Item) -> String {
        self.qualify(item, &self.plan.entry(item).name)
    }

    pub(super) fn trait_path(&self, entity: EntityId) -> String {
        let item = Item::Entity(entity);
        self.qualify(item, &self.plan.entry(item).trait_name)
    }

    /// A path has no spaces, since links in the documentation use it too.
    fn qualify(&self, item: Item, name: &str) -> String {
        let home = self.plan.home(item).module;
        if home == self.module {
            return name.to_owned();
        }

        let parent = if self.plan.is_upstream(home) { "self::__upstream" } else { "super" };
        format!("{parent}::{}::{name}", self.plan.modules[home].name)
    }

    /// A type parameter that hides nothing, called `wanted` if it can be.
    pub(super) fn parameter(&self, wanted: &str) -> String {
        self.plan.modules[self.module].scope.free_name(wanted.to_owned())
    }

    pub(super) fn rust_type(&self, ty: &Type) -> String {
        match ty {
            Type::Integer => rust!(i64),
            Type::Real | Type::Number => rust!(f64),
            Type::Boolean => rust!(bool),
            Type::Logical => rust!(__rt::Logical),
            Type::String(_) => rust!(__rt::String),
            Type::Binary(_) => rust!(__rt::Binary),
            Type::Generic | Type::External(_) => rust!(__rt::Value<'static>),
            Type::GenericEntity => rust!(__rt::AnyRef),
            Type::Entity(entity) => {
                let entity = self.path(Item::Entity(*entity));
                rust!(__rt::Ref<#entity>)
            }
            Type::Defined(defined) => self.path(Item::Type(*defined)),
            Type::Aggregate(aggregate) => self.aggregate(aggregate),
        }
    }

    fn aggregate(&self, aggregate: &AggregateType) -> String {
        let element = optional_if(aggregate.is_sparse, self.rust_type(&aggregate.element));
        let name = match aggregate.kind {
            // `Array::at` could only guess where it starts.
            AggregateKind::Array if !matches!(aggregate.lower, Bound::Literal(_)) => {
                return rust!(__rt::List<#element>);
            }
            AggregateKind::Array => "Array",
            AggregateKind::List | AggregateKind::Any => "List",
            AggregateKind::Bag => "Bag",
            AggregateKind::Set => "Set",
        };

        let is_array = aggregate.kind == AggregateKind::Array;
        let default_lower: i64 = if is_array { 1 } else { 0 };

        // Other bounds are either reported already or too large for a 32-bit target.
        let literal = |bound: Bound| match bound {
            Bound::Literal(value) if is_array || u32::try_from(value).is_ok() => Some(value),
            _ => None,
        };
        let lower = literal(aggregate.lower).unwrap_or(default_lower);

        match literal(aggregate.upper) {
            Some(upper) => rust!(__rt::#name<#element, #lower, #upper>),
            None if lower != default_lower => rust!(__rt::#name<#element, #lower>),
            None => rust!(__rt::#name<#element>),
        }
    }

    pub(super) fn may_hold_instance(&self, ty: &Type) -> bool {
        let tables = self.plan.tables;
        match tables.innermost(ty) {
            Type::Defined(defined) => matches!(tables[*defined].kind, TypeKind::Select { .. }),
            other => matches!(other, Type::Entity(_) | Type::Generic | Type::GenericEntity),
        }
    }
}

pub fn optional_if(is_optional: bool, ty: String) -> String {
    if is_optional { rust!(__rt::Option<#ty>) } else { ty }
}
