//! How far one type is a specialisation of another (ISO 10303-11 clause 9.2.7). This is the only
//! place that decides it.
//!
//! Where a fault has hidden part of a type, the answer is yes.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashSet};

use crate::resolve::Resolved;
use crate::tables::{AggregateKind, AggregateType, Bound, EntityId, Type, TypeId, TypeKind, Width};

/// How the values of one type fit another, from worst to best.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    /// None does.
    Disjoint,
    /// None does, unless something extends a select.
    Unlisted,
    /// Some do.
    Overlapping,
    /// Some are in a select, to which the others could be added.
    PartlyListed,
    /// All can be stored, but none has the FIXED width.
    NeverValid,
    DropsUnique,
    DropsFixed,
    Specializes,
}

impl Fit {
    /// Whether every value can at least be stored.
    pub fn is_within(self) -> bool {
        self > Self::PartlyListed
    }
}

pub struct Relations<'a> {
    resolved: &'a Resolved,
    /// The pairs of types that are taken to fit, since selects may hold aggregates of themselves.
    assumed: RefCell<HashSet<(Type, Type)>>,
}

impl<'a> Relations<'a> {
    pub fn new(resolved: &'a Resolved) -> Self {
        Self { resolved, assumed: RefCell::default() }
    }

    pub fn fit(&self, new: &Type, old: &Type) -> Fit {
        let tables = &self.resolved.tables;
        let new = tables.underlying(new);
        let old = tables.underlying(old);

        match (tables.as_select(new), tables.as_select(old)) {
            (None, None) => self.plain_fit(new, old),
            (None, Some(select)) => self.allow_for_extensions(self.best_leaf(new, select), select),
            (Some(select), None) => self.assuming(new, old, || {
                all_of(tables.leaves(select).map(|leaf| self.fit(leaf, old)))
            }),
            (Some(narrow), Some(wide)) => {
                self.assuming(new, old, || self.select_in_select(narrow, wide))
            }
        }
    }

    /// What `judge` finds, if meeting the same pair again on the way counts as a fit.
    fn assuming(&self, new: &Type, old: &Type, judge: impl FnOnce() -> Fit) -> Fit {
        let pair = (new.clone(), old.clone());
        if !self.assumed.borrow_mut().insert(pair.clone()) {
            return Fit::Specializes;
        }

        let fit = judge();
        if fit != Fit::Specializes {
            self.assumed.borrow_mut().remove(&pair);
        }
        fit
    }

    /// Whether a value that bears the name `defined` belongs to `select`.
    pub fn holds_name(&self, select: TypeId, defined: TypeId) -> bool {
        let tables = &self.resolved.tables;
        let is_member = |id| tables.members(select).any(|member| *member.ty == Type::Defined(id));
        self.renamings(defined).any(is_member)
    }

    /// `defined`, and each defined type that it renames in turn.
    pub fn renamings(&self, defined: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(defined), |&id| match self.resolved.tables[id].kind {
            TypeKind::Alias(Type::Defined(renamed)) => Some(renamed),
            _ => None,
        })
    }

    /// Whether `new` is a select of defined types where `old` is no select, at any depth of aggregate.
    pub fn needs_type_names(&self, new: &Type, old: &Type) -> bool {
        let tables = &self.resolved.tables;
        match (tables.underlying(new), tables.underlying(old)) {
            (Type::Aggregate(new), Type::Aggregate(old)) => {
                self.needs_type_names(&new.element, &old.element)
            }
            (_, Type::Generic) => false,
            _ if tables.as_select(old).is_some() => false,
            _ => tables.as_select(new).is_some() && !self.holds_only_instances(new),
        }
    }

    /// Whether every value of `ty` is an instance.
    pub fn holds_only_instances(&self, ty: &Type) -> bool {
        let tables = &self.resolved.tables;
        let is_instance = |ty| matches!(tables.underlying(ty), Type::Entity(_) | Type::Generic);
        match tables.as_select(ty) {
            Some(select) => tables.leaves(select).all(is_instance),
            None => is_instance(ty),
        }
    }

    /// Whether a value of `ty` can be or hold an instance of `entity`.
    pub fn may_refer(&self, ty: &'a Type, entity: EntityId) -> bool {
        let tables = &self.resolved.tables;
        let mut pending = vec![ty];
        let mut seen = BTreeSet::new();
        while let Some(ty) = pending.pop() {
            match tables.underlying(ty) {
                Type::Generic | Type::GenericEntity => return true,
                &Type::Entity(other) if self.is_a(entity, other) || self.is_a(other, entity) => {
                    return true;
                }
                Type::Aggregate(aggregate) => pending.push(&aggregate.element),
                &Type::Defined(select) if self.is_open(select) => return true,
                &Type::Defined(select) if seen.insert(select) => {
                    pending.extend(tables.leaves(select));
                }
                _ => {}
            }
        }
        false
    }

    /// Whether `select` may hold more than it does here, in a larger schema or through a derive.
    pub fn is_open(&self, select: TypeId) -> bool {
        let tables = &self.resolved.tables;
        tables.selects_in(select).any(|id| {
            matches!(tables[id].kind, TypeKind::Select { is_extensible: true, .. })
                || self.resolved.was_pruned[id.index()]
        })
    }

    fn select_in_select(&self, new: TypeId, old: TypeId) -> Fit {
        let tables = &self.resolved.tables;
        let mut own = std::iter::once(new).chain(tables.bases(new));
        if own.any(|own| tables.selects_in(old).any(|held| held == own)) {
            return Fit::Specializes;
        }

        let fit = all_of(tables.leaves(new).map(|leaf| self.leaf_in_select(leaf, new, old)));
        self.allow_for_extensions(fit, old)
    }

    /// A value of a select bears the name of its type, so `old` must have a name for it.
    fn leaf_in_select(&self, leaf: &Type, new: TypeId, old: TypeId) -> Fit {
        match *leaf {
            Type::Defined(defined) if self.holds_name(old, defined) => Fit::Specializes,
            Type::Defined(defined) if !self.holds_only_instances(leaf) => {
                match self.substitute(defined, new, old) {
                    Some(name) => self.fit(leaf, &Type::Defined(name)),
                    None if self.best_leaf(leaf, old).is_within() => Fit::Unlisted,
                    None => Fit::Disjoint,
                }
            }
            _ => self.best_leaf(leaf, old),
        }
    }

    /// The item of `old` under whose name a value of `leaf`, which only `new` has, can be stored.
    /// It must lead back to `leaf` and to no other item of `new`.
    pub fn substitute(&self, leaf: TypeId, new: TypeId, old: TypeId) -> Option<TypeId> {
        let first_like = |own: TypeId| {
            let fits = |&id: &TypeId| self.fit(&Type::Defined(own), &Type::Defined(id)).is_within();
            self.named_leaves(old).filter(|&id| !self.holds_name(new, id)).find(fits)
        };
        let name = first_like(leaf)?;

        let mut unnamed = self.named_leaves(new).filter(|&id| !self.holds_name(old, id));
        (unnamed.find(|&id| first_like(id) == Some(name)) == Some(leaf)).then_some(name)
    }

    /// The leaves of `select` whose values bear their names.
    pub fn named_leaves(&self, select: TypeId) -> impl Iterator<Item = TypeId> {
        self.resolved.tables.leaves(select).filter_map(|leaf| match *leaf {
            Type::Defined(id) if !self.holds_only_instances(leaf) => Some(id),
            _ => None,
        })
    }

    fn best_leaf(&self, new: &Type, select: TypeId) -> Fit {
        let tables = &self.resolved.tables;
        if tables.members(select).any(|member| member.ty == new) {
            return Fit::Specializes;
        }

        let mut best = Fit::Disjoint;
        for leaf in tables.leaves(select) {
            best = best.max(self.fit(new, leaf));
            if best == Fit::Specializes {
                break;
            }
        }
        best
    }

    fn allow_for_extensions(&self, fit: Fit, select: TypeId) -> Fit {
        match fit {
            Fit::Disjoint if self.is_open(select) => Fit::Unlisted,
            Fit::Overlapping if self.is_open(select) => Fit::PartlyListed,
            other => other,
        }
    }

    /// Neither type is a select or an alias.
    fn plain_fit(&self, new: &Type, old: &Type) -> Fit {
        match (new, old) {
            (Type::Generic, _)
            | (_, Type::Generic)
            | (Type::Entity(_), Type::GenericEntity)
            | (Type::Integer, Type::Real | Type::Number)
            | (Type::Real, Type::Number)
            | (Type::Boolean, Type::Logical) => Fit::Specializes,
            (Type::GenericEntity, Type::Entity(_))
            | (Type::Number, Type::Real | Type::Integer)
            | (Type::Real, Type::Integer)
            | (Type::Logical, Type::Boolean) => Fit::Overlapping,
            (&Type::Entity(new), &Type::Entity(old)) => self.entity_fit(new, old),
            (&Type::Defined(new), &Type::Defined(old)) => self.enumeration_fit(new, old),
            (Type::Aggregate(new), Type::Aggregate(old)) => {
                aggregate_fit(new, old).min(self.fit(&new.element, &old.element))
            }
            (Type::String(new), Type::String(old)) | (Type::Binary(new), Type::Binary(old)) => {
                width_fit(*new, *old)
            }
            _ if new == old => Fit::Specializes,
            _ => Fit::Disjoint,
        }
    }

    fn entity_fit(&self, new: EntityId, old: EntityId) -> Fit {
        if self.is_a(new, old) {
            return Fit::Specializes;
        }
        let below_new = &self.resolved.descendants[new.index()];
        let share_a_subtype = below_new.iter().any(|&below| self.is_a(below, old));
        if share_a_subtype { Fit::Overlapping } else { Fit::Disjoint }
    }

    fn enumeration_fit(&self, new: TypeId, old: TypeId) -> Fit {
        let tables = &self.resolved.tables;
        let root = |id: TypeId| tables.bases(id).last().unwrap_or(id);
        if new == old || tables.bases(new).any(|base| base == old) {
            Fit::Specializes
        } else if root(new) == root(old) {
            Fit::Overlapping
        } else {
            Fit::Disjoint
        }
    }

    fn is_a(&self, entity: EntityId, supertype: EntityId) -> bool {
        self.resolved.is_partial[entity.index()]
            || self.resolved.lineages[entity.index()].contains(&supertype)
    }
}

/// The fit of a select whose items fit as `fits` say.
fn all_of(fits: impl Iterator<Item = Fit>) -> Fit {
    let mut worst = Fit::Specializes;
    let mut is_any_stored = false;
    for fit in fits {
        worst = worst.min(fit);
        is_any_stored |= fit >= Fit::Overlapping;
    }

    match worst {
        Fit::Disjoint if is_any_stored => Fit::Overlapping,
        Fit::Unlisted if is_any_stored => Fit::PartlyListed,
        other => other,
    }
}

/// By kind, bounds and flags, whatever the elements are.
fn aggregate_fit(new: &AggregateType, old: &AggregateType) -> Fit {
    let is_kind = match (new.kind, old.kind) {
        (_, AggregateKind::Any) | (AggregateKind::Set, AggregateKind::Bag) => true,
        (new, old) => new == old,
    };
    let starts_lower = match (new.lower, old.lower) {
        (Bound::Literal(new), Bound::Literal(old)) => new < old,
        _ => false,
    };
    let gains_gaps = new.is_sparse && !old.is_sparse;

    if !is_kind || starts_lower || is_above(new.upper, old.upper) || gains_gaps {
        Fit::Overlapping
    } else if old.is_unique && !new.is_unique {
        Fit::DropsUnique
    } else {
        Fit::Specializes
    }
}

fn width_fit(new: Option<Width>, old: Option<Width>) -> Fit {
    let Some(old) = old else { return Fit::Specializes };
    match new {
        Some(new) if is_above(new.limit, old.limit) => Fit::Overlapping,
        _ if !old.is_fixed => Fit::Specializes,
        // No value is both shorter and of the inherited width.
        Some(new) if is_above(old.limit, new.limit) => Fit::NeverValid,
        Some(new) if new.is_fixed => Fit::Specializes,
        _ => Fit::DropsFixed,
    }
}

/// Whether the upper limit `a` plainly allows more than `b`.
fn is_above(a: Bound, b: Bound) -> bool {
    match (a, b) {
        (Bound::Literal(a), Bound::Literal(b)) => a > b,
        (Bound::Unbounded, Bound::Literal(_)) => true,
        _ => false,
    }
}
