//! Spells EXPRESS types in Rust.

use super::Writer;
use crate::tables::{AggregateKind, AggregateType, Bound, EntityId, Item, Type, TypeKind};

impl Writer<'_> {
    /// The name of `item` as seen from this module.
    pub(super) fn path(&self, item: Item) -> String {
        self.qualify(item, &self.plan.entry(item).name)
    }

    pub(super) fn trait_path(&self, entity: EntityId) -> String {
        self.qualify(Item::Entity(entity), &self.plan.entry(Item::Entity(entity)).trait_name)
    }

    fn qualify(&self, item: Item, name: &str) -> String {
        match self.plan.home(item).0 {
            home if home == self.module => name.to_owned(),
            home if self.plan.is_upstream(home) => {
                format!("self::__upstream::{}::{name}", self.plan.modules[home].name)
            }
            home => format!("super::{}::{name}", self.plan.modules[home].name),
        }
    }

    /// A type parameter that hides nothing.
    pub(super) fn parameter(&self) -> &str {
        &self.plan.modules[self.module].parameter
    }

    pub(super) fn rust_type(&self, ty: &Type) -> String {
        match ty {
            Type::Integer => "i64",
            Type::Real | Type::Number => "f64",
            Type::Boolean => "bool",
            Type::Logical => "__rt::Logical",
            Type::String(_) => "__rt::String",
            Type::Binary(_) => "__rt::Binary",
            Type::Generic | Type::External(_) => "__rt::Value<'static>",
            Type::GenericEntity => "__rt::AnyRef",
            Type::Entity(entity) => {
                return format!("__rt::Ref<{}>", self.path(Item::Entity(*entity)));
            }
            Type::Defined(defined) => return self.path(Item::Type(*defined)),
            Type::Aggregate(aggregate) => return self.aggregate(aggregate),
        }
        .to_owned()
    }

    fn aggregate(&self, aggregate: &AggregateType) -> String {
        let element = optional_if(aggregate.is_sparse, self.rust_type(&aggregate.element));
        let (name, lowest) = match aggregate.kind {
            // `Array::at` could only guess where it starts.
            AggregateKind::Array if !matches!(aggregate.lower, Bound::Literal(_)) => {
                return format!("__rt::List<{element}>");
            }
            AggregateKind::Array => ("Array", 1),
            AggregateKind::List | AggregateKind::Any => ("List", 0),
            AggregateKind::Bag => ("Bag", 0),
            AggregateKind::Set => ("Set", 0),
        };
        // Other bounds are either reported already or too large for a 32-bit target.
        let literal = |bound: Bound| match bound {
            Bound::Literal(value) if lowest == 1 || u32::try_from(value).is_ok() => Some(value),
            _ => None,
        };
        match (literal(aggregate.lower).unwrap_or(lowest), literal(aggregate.upper)) {
            (lower, Some(upper)) => format!("__rt::{name}<{element}, {lower}, {upper}>"),
            (lower, None) if lower != lowest => format!("__rt::{name}<{element}, {lower}>"),
            _ => format!("__rt::{name}<{element}>"),
        }
    }

    pub(super) fn may_hold_instance(&self, ty: &Type) -> bool {
        match self.plan.tables.underlying(ty) {
            Type::Aggregate(aggregate) => self.may_hold_instance(&aggregate.element),
            Type::Defined(defined) => {
                matches!(self.plan.tables[*defined].kind, TypeKind::Select { .. })
            }
            other => matches!(other, Type::Entity(_) | Type::Generic | Type::GenericEntity),
        }
    }
}

pub fn optional_if(is_optional: bool, ty: String) -> String {
    if is_optional { format!("__rt::Option<{ty}>") } else { ty }
}
