//! Whether two types *meet*: whether some value is of both. Sizes and widths are not looked at.

use std::collections::BTreeSet;

use super::Types;
use crate::tables::{EntityId, Type, TypeId, TypeKind};

/// Selects may hold aggregates of selects without end. Past this depth two types are taken to meet.
const DEEPEST: usize = 32;

impl Types<'_> {
    pub fn meet(&self, one: &Type, other: &Type) -> bool {
        self.meet_within(one, other, DEEPEST)
    }

    /// Whether the two would meet if there were no `ONEOF`. Rules often test for what that forbids.
    pub fn are_related(&self, one: &Type, other: &Type) -> bool {
        let has_relative = |one: &Type| {
            self.alternatives(other).any(|other| match (one, other) {
                (&Type::Entity(one), &Type::Entity(other)) => self.kinship.are_related(one, other),
                _ => false,
            })
        };
        self.alternatives(one).any(has_relative) || self.meet(one, other)
    }

    pub fn can_be_both(&self, one: EntityId, other: EntityId) -> bool {
        self.kinship.can_be_both(self.resolved, one, other)
    }

    /// Whether a `holder` can be a `value`, or have one in its aggregates.
    pub fn can_hold(&self, holder: &Type, value: &Type) -> bool {
        let mut pending = vec![holder];
        let mut seen = BTreeSet::new();
        while let Some(holder) = pending.pop() {
            if self.meet(holder, value) {
                return true;
            }
            if self.tables.as_select(holder).is_some_and(|select| !seen.insert(select)) {
                continue;
            }

            for alternative in self.alternatives(holder) {
                if let Type::Aggregate(aggregate) = alternative {
                    pending.push(&aggregate.element);
                }
            }
        }
        false
    }

    /// Whether a value of `ty` can be the enumeration item `item`.
    pub fn has_item(&self, ty: &Type, item: &str) -> bool {
        self.alternatives(ty).any(|alternative| match *alternative {
            Type::Generic => true,
            Type::Defined(id) => match &self.tables[id].kind {
                TypeKind::Enumeration { is_extensible, items, .. } => {
                    *is_extensible || items.iter().any(|own| own.eq_ignore_ascii_case(item))
                }
                _ => false,
            },
            _ => false,
        })
    }

    fn meet_within(&self, one: &Type, other: &Type, depth: usize) -> bool {
        let one = self.tables.underlying(one);
        let other = self.tables.underlying(other);

        match (one, other) {
            (Type::Generic, _) | (_, Type::Generic) => true,
            (&Type::Entity(one), &Type::Entity(other)) => self.can_be_both(one, other),
            (Type::Aggregate(one), Type::Aggregate(other)) => {
                depth == 0 || self.meet_within(&one.element, &other.element, depth - 1)
            }
            (&Type::Defined(one), &Type::Defined(other)) if one.0 == other.0 => true,
            (Type::Defined(_), _) | (_, Type::Defined(_)) => self.choices_meet(one, other, depth),
            _ => self.classes(one).meets(self.classes(other)),
        }
    }

    /// At least one of the two is a select or an enumeration.
    fn choices_meet(&self, one: &Type, other: &Type, depth: usize) -> bool {
        let any_leaf = |select: TypeId, ty: &Type| {
            let leaves = &self.domain(select).leaves;

            // Mostly it is listed, and that is quicker to see.
            leaves.contains(&ty) || leaves.iter().any(|leaf| self.meet_within(leaf, ty, depth))
        };

        match (self.tables.as_select(one), self.tables.as_select(other)) {
            (Some(one), Some(second)) => self.remembered(one, second, || any_leaf(one, other)),
            (Some(select), None) => any_leaf(select, other),
            (None, Some(select)) => any_leaf(select, one),
            (None, None) => self.base_of(one) == self.base_of(other),
        }
    }

    /// What `judge` finds of two selects. Meeting the pair again on the way counts as a yes.
    fn remembered(&self, one: TypeId, other: TypeId, judge: impl FnOnce() -> bool) -> bool {
        if let Some(&known) = self.overlaps.borrow().get(&(one, other)) {
            return known;
        }

        self.overlaps.borrow_mut().insert((one, other), true);
        let answer = judge();
        self.overlaps.borrow_mut().insert((one, other), answer);
        answer
    }

    /// The enumeration that `ty` is, or is in the end `BASED_ON`.
    fn base_of(&self, ty: &Type) -> Option<TypeId> {
        let &Type::Defined(id) = ty else { return None };
        Some(self.tables.bases(id).last().unwrap_or(id))
    }
}
