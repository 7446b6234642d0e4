//! Finds redeclarations of one attribute that an entity inherits by different ways, and that
//! cannot both hold.

use super::specialization::{Fit, Relations};
use crate::Severity;
use crate::diagnostic::Diagnostic;
use crate::resolve::Resolved;
use crate::tables::{AttributeId, AttributeKind, EntityId};

/// Two redeclarations of one attribute, which `entity` is the first to have both of.
pub struct Meeting {
    pub entity: EntityId,
    pub earlier: AttributeId,
    pub later: AttributeId,
}

pub fn meetings(resolved: &Resolved) -> Vec<Meeting> {
    let tables = &resolved.tables;
    let has = |entity: EntityId, id: AttributeId| {
        resolved.lineages[entity.index()].contains(&tables[id].owner)
    };

    let mut meetings = Vec::new();
    for (entity, row) in (0..).map(EntityId).zip(&tables.entities) {
        if row.supertypes.len() < 2 {
            continue;
        }
        let inherited: Vec<AttributeId> = (resolved.attributes_of(entity))
            .filter(|&id| tables[id].redeclares.is_some() && tables[id].owner != entity)
            .collect();

        for (at, &later) in inherited.iter().enumerate() {
            for &earlier in &inherited[..at] {
                let has_both = |&above: &EntityId| has(above, earlier) && has(above, later);
                if tables[earlier].redeclares == tables[later].redeclares
                    && !row.supertypes.iter().any(has_both)
                {
                    meetings.push(Meeting { entity, earlier, later });
                }
            }
        }
    }
    meetings
}

pub fn check(resolved: &mut Resolved) -> Vec<Diagnostic> {
    let mut faults = Vec::new();
    for meeting in meetings(resolved) {
        faults.extend(rival_derivations(resolved, &meeting));
        if let Some(fault) = disjoint_types(resolved, &meeting) {
            resolved.tables.entities[meeting.entity.index()].is_abstract = true;
            faults.push(fault);
        }
    }
    faults
}

fn rival_derivations(resolved: &Resolved, meeting: &Meeting) -> Option<Diagnostic> {
    let tables = &resolved.tables;
    let formula = |id: AttributeId| match tables[id].kind {
        AttributeKind::Derived { expression } => {
            Some(&resolved.program.expressions[expression.index()])
        }
        _ => None,
    };
    if formula(meeting.earlier)? == formula(meeting.later)? {
        return None;
    }

    // A derivation further down replaces the one above it.
    let first = tables[meeting.later].redeclares;
    let is_replaced = |old: AttributeId| {
        resolved.attributes_of(meeting.entity).any(|id| {
            let is_below = resolved.lineages[tables[id].owner.index()].contains(&tables[old].owner);
            id != old && tables[id].redeclares == first && is_below && formula(id).is_some()
        })
    };
    if is_replaced(meeting.earlier) || is_replaced(meeting.later) {
        return None;
    }

    let entity = &tables[meeting.entity].name;
    let fault = conflict(resolved, meeting, "two different derivations of")
        .with_severity(Severity::Warning)
        .note(format!("that of `{}` is used", tables[tables[meeting.later].owner].name))
        .help(format!("to choose, redeclare it under DERIVE in `{entity}`"));
    Some(fault)
}

/// Instances are left out of this, since a complex one can be of any two entities.
fn disjoint_types(resolved: &Resolved, meeting: &Meeting) -> Option<Diagnostic> {
    let tables = &resolved.tables;
    let relations = Relations::new(resolved);
    let earlier = &tables[meeting.earlier].ty;
    let later = &tables[meeting.later].ty;

    let columns = tables.columns(&resolved.lineages[meeting.entity.index()]);
    let column =
        columns.iter().find(|column| Some(column.attribute) == tables[meeting.later].redeclares)?;
    let needs_value = column.derived_by.is_none() && !column.is_optional;
    // Two aggregates may both be empty, and two selects may share a subtype.
    let is_simple = |ty| {
        resolved.tables.innermost(ty) == tables.underlying(ty)
            && tables.as_select(ty).is_none()
            && !relations.holds_only_instances(ty)
    };
    let is_impossible = needs_value
        && !tables[meeting.entity].is_abstract
        && (is_simple(earlier) || is_simple(later))
        && relations.fit(earlier, later) == Fit::Disjoint
        && relations.fit(later, earlier) == Fit::Disjoint;

    is_impossible.then(|| {
        conflict(resolved, meeting, "two types with no value in common for")
            .fallback("the entity is taken to be ABSTRACT")
    })
}

fn conflict(resolved: &Resolved, meeting: &Meeting, what: &str) -> Diagnostic {
    let tables = &resolved.tables;
    let entity = &tables[meeting.entity].name;
    let attribute = resolved.quoted(tables.first_declaration(meeting.later));

    let message = format!("`{entity}` inherits {what} {attribute}");
    Diagnostic::new(resolved.entity_spans[meeting.entity.index()], message)
        .related("one is at", resolved.attribute_spans[meeting.earlier.index()].name)
        .related("the other is at", resolved.attribute_spans[meeting.later.index()].name)
}
