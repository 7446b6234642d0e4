//! A redeclaration must specialise each declaration of its attribute that it inherits. One that
//! does not is given what it inherits instead.

use super::specialization::{Fit, Relations};
use crate::Severity;
use crate::diagnostic::Diagnostic;
use crate::resolve::{KEEPS_INHERITED_TYPE, Resolved};
use crate::tables::{AttributeId, AttributeKind};

pub fn check(resolved: &mut Resolved) -> Vec<Diagnostic> {
    let mut faults = Vec::new();
    // A supertype's attributes come first, so they are mended before their heirs are judged.
    for id in (0..resolved.tables.attributes.len() as u32).map(AttributeId) {
        let inherited = inherited(resolved, id);
        let Some(&nearest) = inherited.last() else { continue };

        let wrong_kind = inherited.iter().find_map(|&old| Some((old, kind(resolved, id, old)?)));
        if let Some((old, fault)) = wrong_kind {
            keep_kind(resolved, id, old);
            faults.push(fault);
        }

        let mut found: Vec<Diagnostic> =
            inherited.iter().filter_map(|&old| data_type(resolved, id, old)).collect();
        found.sort_by_key(|fault| fault.severity == Severity::Warning);
        let Some(gravest) = found.into_iter().next() else { continue };
        if gravest.severity == Severity::Error {
            resolved.tables.attributes[id.index()].ty = resolved.tables[nearest].ty.clone();
        }
        faults.push(gravest);
    }
    faults
}

/// The declarations that `id` redeclares, furthest first.
fn inherited(resolved: &Resolved, id: AttributeId) -> Vec<AttributeId> {
    let tables = &resolved.tables;
    let Some(first) = tables[id].redeclares else { return Vec::new() };
    let mut all: Vec<AttributeId> = (resolved.attributes_of(tables[id].owner))
        .filter(|&other| tables.first_declaration(other) == first)
        .collect();

    // An inverse that has been left out is in no entity.
    if all.pop() == Some(id) { all } else { Vec::new() }
}

fn kind(resolved: &Resolved, id: AttributeId, old: AttributeId) -> Option<Diagnostic> {
    use AttributeKind::{Derived, Explicit, Inverse};

    let tables = &resolved.tables;
    let (problem, outcome) = match (tables[old].kind, tables[id].kind) {
        (Explicit { is_optional: false }, Explicit { is_optional: true }) => {
            ("is required, so it cannot be redeclared as OPTIONAL", "it stays required")
        }
        (Derived { .. }, Explicit { .. }) => {
            ("is derived, so it can be redeclared only under DERIVE", "it stays derived")
        }
        (Inverse { .. }, Inverse { .. }) => return None,
        (Inverse { .. }, _) | (_, Inverse { .. }) => {
            ("cannot be redeclared to or from an INVERSE attribute", "it stays as it is inherited")
        }
        _ => return None,
    };

    let message = format!("{} {problem}", resolved.quoted(old));
    let fault = Diagnostic::new(resolved.attribute_spans[id.index()].name, message)
        .related("that is declared at", resolved.attribute_spans[old.index()].name);
    Some(fault.fallback(outcome))
}

fn keep_kind(resolved: &mut Resolved, id: AttributeId, old: AttributeId) {
    let old = resolved.tables[old].clone();
    let new = &mut resolved.tables.attributes[id.index()];

    // The type of an inverse says how its instances are gathered, so it goes with the kind.
    let is_inverse = |kind| matches!(kind, AttributeKind::Inverse { .. });
    if is_inverse(old.kind) || is_inverse(new.kind) {
        new.ty = old.ty;
    }
    new.kind = old.kind;
}

fn data_type(resolved: &Resolved, id: AttributeId, old: AttributeId) -> Option<Diagnostic> {
    let tables = &resolved.tables;
    let new = &tables[id];
    let relations = Relations::new(resolved);
    let is_explicit = matches!(new.kind, AttributeKind::Explicit { .. });
    let fit = relations.fit(&new.ty, &tables[old].ty);
    let is_ambiguous = is_explicit && relations.needs_type_names(&new.ty, &tables[old].ty);

    let whose = resolved.quoted(old);
    let fault = |message: String| {
        Diagnostic::new(resolved.attribute_spans[id.index()].ty, message)
            .related("that is declared at", resolved.attribute_spans[old.index()].name)
    };
    let error = |message: String| fault(message).fallback(KEEPS_INHERITED_TYPE);
    let warning = |message: String| fault(message).with_severity(Severity::Warning);
    let not_special = format!("this type is not a specialisation of the type of {whose}");
    let unlisted = "an EXTENSIBLE select takes only what it or a type BASED_ON it lists";

    Some(match fit {
        Fit::Disjoint | Fit::Overlapping => error(not_special),
        Fit::Unlisted if is_explicit => error(not_special).note(unlisted),
        // Nothing is stored, so only its own getter can fail.
        Fit::Unlisted => warning(not_special).note(unlisted),
        _ if is_ambiguous => error(format!(
            "{whose} is no select, so a file could not say which of these types a value has"
        )),
        Fit::PartlyListed => {
            warning(format!("the select of {whose} holds only some values of this type"))
                .note("the others are refused")
        }
        Fit::NeverValid => warning(format!("this type is shorter than the FIXED width of {whose}"))
            .note("no value will be valid"),
        Fit::DropsUnique => warning(format!("this type drops the UNIQUE of {whose}"))
            .note("the elements must still be unique"),
        Fit::DropsFixed => warning(format!("this type drops the FIXED width of {whose}"))
            .note("a value must still have that width"),
        Fit::Specializes => return None,
    })
}
