//! Records in the tables what the runtime needs to know of each explicit redeclaration, so that it
//! never compares types itself.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::diamond;
use super::specialization::{Fit, Relations};
use crate::resolve::Resolved;
use crate::tables::{AttributeId, AttributeKind, Substitute, Type, TypeId};

pub fn record(resolved: &mut Resolved) {
    let mut by_first: BTreeMap<AttributeId, Vec<AttributeId>> = BTreeMap::new();
    for (id, attribute) in (0..).map(AttributeId).zip(&resolved.tables.attributes) {
        if let Some(first) = attribute.redeclares
            && matches!(attribute.kind, AttributeKind::Explicit { .. })
        {
            by_first.entry(first).or_default().push(id);
        }
    }

    for (&first, redeclarations) in &by_first {
        for &id in redeclarations {
            let names = type_names(resolved, &resolved.tables[id].ty, &resolved.tables[first].ty);
            resolved.tables.attributes[id.index()].narrowing.type_names = names;
            record_substitutes(resolved, id, first);
        }
    }

    for (id, other) in rivals(resolved, &by_first) {
        if is_narrower(resolved, id, other) {
            resolved.tables.attributes[id.index()].narrowing.narrower_than.push(other);
        }
    }
}

/// Where `id` narrows a select to another, notes each item that must be stored as another type.
fn record_substitutes(resolved: &mut Resolved, id: AttributeId, first: AttributeId) {
    let tables = &resolved.tables;
    let select_in = |id: AttributeId| tables.as_select(tables.innermost(&tables[id].ty));
    let Some(narrow) = select_in(id) else { return };
    let Some(wide) = select_in(first) else { return };

    let relations = Relations::new(resolved);
    let unnamed = relations.named_leaves(narrow).filter(|&item| !relations.holds_name(wide, item));
    let substitutes: Vec<Substitute> = unnamed
        .filter_map(|item| {
            Some(Substitute { item, stored_as: relations.substitute(item, narrow, wide)? })
        })
        .collect();

    // A value is taken apart one select at a time, so the one that lists the item must know.
    let selects: Vec<TypeId> = tables.selects_in(narrow).collect();
    for substitute in substitutes {
        for &select in &selects {
            let is_listed =
                resolved.tables.items_of(select).contains(&Type::Defined(substitute.item));
            let known = &mut resolved.tables.types[select.index()].substitutes;
            if is_listed && !known.contains(&substitute) {
                known.push(substitute);
            }
        }
    }
}

/// The ordered pairs of redeclarations of which it matters which is the narrower: in a diamond it
/// gives the field its type, and in a complex instance it gives a plain value its type in rules.
fn rivals(
    resolved: &Resolved,
    by_first: &BTreeMap<AttributeId, Vec<AttributeId>>,
) -> BTreeSet<(AttributeId, AttributeId)> {
    let mut pairs = BTreeSet::new();
    for meeting in diamond::meetings(resolved) {
        pairs.insert((meeting.earlier, meeting.later));
        pairs.insert((meeting.later, meeting.earlier));
    }

    let relations = Relations::new(resolved);
    for redeclarations in by_first.values().filter(|all| all.len() > 1) {
        for &id in redeclarations {
            if !relations.holds_only_instances(resolved.tables.innermost(&resolved.tables[id].ty)) {
                pairs.extend(redeclarations.iter().map(|&other| (id, other)));
            }
        }
    }
    pairs
}

fn is_narrower(resolved: &Resolved, id: AttributeId, other: AttributeId) -> bool {
    let own = &resolved.tables[id].ty;
    let other = &resolved.tables[other].ty;
    let relations = Relations::new(resolved);
    own != other && relations.fit(own, other).is_within() && !relations.fit(other, own).is_within()
}

/// For each select of `wide` in whose place `narrow` has a plain type, the names of its values.
fn type_names<'a>(
    resolved: &'a Resolved,
    mut narrow: &'a Type,
    mut wide: &'a Type,
) -> Vec<Vec<TypeId>> {
    let tables = &resolved.tables;
    let mut levels = Vec::new();
    loop {
        if let Some(select) = tables.as_select(wide) {
            let names = names_in(resolved, select, narrow);
            let best = names.first().and_then(|&best| tables.aliased(best));
            levels.push(names);
            match best {
                Some(best) => wide = best,
                None => return levels,
            }
        }

        match (tables.underlying(narrow), tables.underlying(wide)) {
            (Type::Aggregate(inner), Type::Aggregate(outer)) => {
                narrow = &inner.element;
                wide = &outer.element;
            }
            _ => return levels,
        }
    }
}

/// The types whose names a value of `ty` may bear in `select`, the best first. They are its own
/// and those that it renames or that rename it. Failing these they are the items like it, as for a
/// `LIST [2:2]` that narrows a select with a list type in it.
fn names_in(resolved: &Resolved, select: TypeId, ty: &Type) -> Vec<TypeId> {
    let tables = &resolved.tables;
    let relations = Relations::new(resolved);
    if matches!(tables.underlying(ty), Type::Entity(_)) {
        return Vec::new();
    }
    let members = tables.members(select).filter_map(|member| match *member.ty {
        Type::Defined(id) => Some(id),
        _ => None,
    });

    if let Type::Defined(own) = *ty
        && tables.as_select(ty) != Some(own)
        && relations.holds_name(select, own)
    {
        let renames = |a: TypeId, b: TypeId| relations.renamings(a).any(|id| id == b);
        let related = members.filter(|&id| id != own && (renames(own, id) || renames(id, own)));
        return std::iter::once(own).chain(related).collect();
    }
    if tables.as_select(ty).is_some() {
        return Vec::new();
    }

    let fit = |id: TypeId| relations.fit(ty, &Type::Defined(id));
    let mut alike: Vec<TypeId> =
        relations.named_leaves(select).filter(|&id| fit(id) >= Fit::Overlapping).collect();
    alike.sort_by_cached_key(|&id| (Reverse(fit(id)), Distance::between(resolved, ty, id)));
    alike
}

/// How unlike two types are that fit equally well.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Distance {
    Same,
    SameKindOfAggregate,
    Different,
}

impl Distance {
    fn between(resolved: &Resolved, ty: &Type, item: TypeId) -> Self {
        let item = Type::Defined(item);
        match (resolved.tables.underlying(ty), resolved.tables.underlying(&item)) {
            (a, b) if a == b => Self::Same,
            (Type::Aggregate(a), Type::Aggregate(b)) if a.kind == b.kind => {
                Self::SameKindOfAggregate
            }
            _ => Self::Different,
        }
    }
}
