//! Warns of attributes that are well defined, but can hardly be what was meant.

use super::specialization::Relations;
use crate::Severity;
use crate::diagnostic::Diagnostic;
use crate::resolve::Resolved;
use crate::tables::{AttributeId, AttributeKind};

pub fn check(resolved: &Resolved) -> Vec<Diagnostic> {
    let mut faults = Vec::new();
    for &id in resolved.tables.entities.iter().flat_map(|entity| &entity.attributes) {
        faults.extend(namesake(resolved, id));
        faults.extend(inverse(resolved, id));
    }
    faults
}

/// An explicit attribute with the name of an inherited one is nearly always meant to redeclare it.
fn namesake(resolved: &Resolved, id: AttributeId) -> Option<Diagnostic> {
    let tables = &resolved.tables;
    let is_explicit = |id: AttributeId| matches!(tables[id].kind, AttributeKind::Explicit { .. });
    let new = &tables[id];
    if new.redeclares.is_some() || !is_explicit(id) {
        return None;
    }

    let lineage = &resolved.lineages[new.owner.index()];
    let old = resolved.attributes_of(new.owner).find(|&old| {
        old != id
            && tables[old].name.eq_ignore_ascii_case(&new.name)
            && is_explicit(old)
            // One that has been RENAMED has given its name up.
            && tables.last_declaration(lineage, old) == old
    })?;

    let name = &new.name;
    let supertype = &tables[tables[old].owner].name;
    let message = format!(
        "`{name}` is inherited from `{supertype}`, so this adds a second attribute of that name"
    );
    let fault = Diagnostic::new(resolved.attribute_spans[id.index()].name, message)
        .with_severity(Severity::Warning)
        .help(format!("to redeclare it, write `SELF\\{supertype}.{name}`"));
    Some(fault)
}

/// The attribute after `FOR` must be able to refer to the entity that declares the inverse.
fn inverse(resolved: &Resolved, id: AttributeId) -> Option<Diagnostic> {
    let tables = &resolved.tables;
    let AttributeKind::Inverse { attribute, .. } = tables[id].kind else { return None };
    let owner = tables[id].owner;
    if Relations::new(resolved).may_refer(&tables[attribute].ty, owner) {
        return None;
    }

    let message = format!(
        "{} cannot refer to `{}`, so this is not its inverse",
        resolved.quoted(attribute),
        tables[owner].name
    );
    // The attribute's type is still well defined: it is always empty.
    let fault = Diagnostic::new(resolved.attribute_spans[id.index()].name, message)
        .with_severity(Severity::Warning)
        .related("that is declared at", resolved.attribute_spans[attribute.index()].name);
    Some(fault)
}
