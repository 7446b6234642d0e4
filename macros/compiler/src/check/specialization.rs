//! Whether one type is a specialisation of another (ISO 10303-11 clause 9.2.7).
//!
//! Where a fault or pruning has hidden part of a type, the answer is yes.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeSet;

use crate::resolve::Resolved;
use crate::tables::{AggregateKind, AggregateType, Bound, EntityId, Type, TypeId, TypeKind};

pub struct Relations<'a> {
    pub resolved: &'a Resolved,
    lineages: Vec<OnceCell<Vec<EntityId>>>,
    /// Pairs of selects taken to be related, since selects may hold aggregates of themselves.
    assumed: RefCell<BTreeSet<(TypeId, TypeId)>>,
}

/// What a select holds, through any selects nested in it.
struct Leaves<'a> {
    types: Vec<&'a Type>,
    is_incomplete: bool,
}

impl<'a> Relations<'a> {
    pub fn new(resolved: &'a Resolved) -> Self {
        let lineages = vec![OnceCell::new(); resolved.tables.entities.len()];
        Self { resolved, lineages, assumed: RefCell::default() }
    }

    pub fn lineage(&self, entity: EntityId) -> &[EntityId] {
        self.lineages[entity.index()].get_or_init(|| self.resolved.tables.lineage(&[entity]))
    }

    pub fn specializes(&self, new: &'a Type, old: &'a Type) -> bool {
        let tables = &self.resolved.tables;
        let (new_select, old_select) = (tables.as_select(new), tables.as_select(old));
        if let (Some(new), Some(old)) = (new_select, old_select)
            && (new == old
                || tables.bases(new).any(|base| base == old)
                || !self.assumed.borrow_mut().insert((new, old)))
        {
            return true;
        }
        if new_select.is_some() || old_select.is_some() {
            let (items, choices) = (self.leaves(new), self.leaves(old));
            let fits =
                |item: &&Type| choices.types.iter().any(|choice| self.specializes(item, choice));
            let is_related = choices.is_incomplete || items.types.iter().all(fits);
            if let Some(pair) = new_select.zip(old_select).filter(|_| !is_related) {
                self.assumed.borrow_mut().remove(&pair);
            }
            return is_related;
        }
        match (tables.underlying(new), tables.underlying(old)) {
            (Type::Generic, _) | (_, Type::Generic) | (Type::Entity(_), Type::GenericEntity) => {
                true
            }
            (&Type::Entity(new), Type::Entity(old)) => self.is_a(new, *old),
            (&Type::Defined(new), &Type::Defined(old)) => {
                new == old || tables.bases(new).any(|base| base == old)
            }
            (Type::Aggregate(new), Type::Aggregate(old)) => {
                narrows(new, old) && self.specializes(&new.element, &old.element)
            }
            (Type::Integer, Type::Real | Type::Number)
            | (Type::Real, Type::Number)
            | (Type::Boolean, Type::Logical) => true,
            (Type::String(new), Type::String(old)) | (Type::Binary(new), Type::Binary(old)) => {
                let limits = new.zip(*old).map(|(new, old)| (new.limit, old.limit));
                !matches!(limits, Some((Bound::Literal(new), Bound::Literal(old))) if new > old)
            }
            (new, old) => new == old,
        }
    }

    /// Whether `new` is a select of defined types where `old` is no select, at any depth of aggregate.
    pub fn needs_type_names(&self, new: &'a Type, old: &'a Type) -> bool {
        let tables = &self.resolved.tables;
        match (tables.underlying(new), tables.underlying(old)) {
            (Type::Aggregate(new), Type::Aggregate(old)) => {
                self.needs_type_names(&new.element, &old.element)
            }
            (_, Type::Generic) => false,
            _ => {
                let is_named = |leaf: &&Type| {
                    !matches!(tables.underlying(leaf), Type::Entity(_) | Type::Generic)
                };
                tables.as_select(new).is_some()
                    && tables.as_select(old).is_none()
                    && self.leaves(new).types.iter().any(is_named)
            }
        }
    }

    /// Whether a value of `ty` can be or hold an instance of `entity`.
    pub fn may_refer(&self, ty: &'a Type, entity: EntityId) -> bool {
        let (mut pending, mut seen) = (vec![ty], Vec::new());
        while let Some(ty) = pending.pop() {
            let leaves = self.leaves(ty);
            for leaf in leaves.types {
                match self.resolved.tables.underlying(leaf) {
                    Type::Generic | Type::GenericEntity => return true,
                    &Type::Entity(other)
                        if self.is_a(entity, other) || self.is_a(other, entity) =>
                    {
                        return true;
                    }
                    Type::Aggregate(aggregate) if !seen.contains(&aggregate) => {
                        seen.push(aggregate);
                        pending.push(&aggregate.element);
                    }
                    _ => {}
                }
            }
            if leaves.is_incomplete {
                return true;
            }
        }
        false
    }

    fn is_a(&self, entity: EntityId, supertype: EntityId) -> bool {
        self.resolved.is_partial[entity.index()] || self.lineage(entity).contains(&supertype)
    }

    fn leaves(&self, ty: &'a Type) -> Leaves<'a> {
        let tables = &self.resolved.tables;
        let mut leaves = Leaves { types: Vec::new(), is_incomplete: false };
        let (mut pending, mut seen) = (vec![ty], BTreeSet::new());
        while let Some(ty) = pending.pop() {
            let Some(select) = tables.as_select(ty) else {
                leaves.types.push(ty);
                continue;
            };
            if let TypeKind::Select { items, is_extensible, .. } = &tables[select].kind
                && seen.insert(select)
            {
                leaves.is_incomplete |= *is_extensible || self.resolved.was_pruned[select.index()];
                pending.extend(items);
            }
        }
        leaves
    }
}

/// Whether the kind and bounds of `new` allow nothing that those of `old` forbid.
fn narrows(new: &AggregateType, old: &AggregateType) -> bool {
    let is_kind = new.kind == old.kind
        || matches!(
            (new.kind, old.kind),
            (_, AggregateKind::Any) | (AggregateKind::Set, AggregateKind::Bag)
        );
    let is_wider = matches!((new.lower, old.lower), (Bound::Literal(new), Bound::Literal(old)) if new < old)
        || matches!((new.upper, old.upper), (Bound::Literal(new), Bound::Literal(old)) if new > old)
        || matches!((new.upper, old.upper), (Bound::Unbounded, Bound::Literal(_)));
    is_kind && !is_wider && (old.is_sparse || !new.is_sparse)
}
