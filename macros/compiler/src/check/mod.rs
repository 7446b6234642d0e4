//! Checks what can be judged only from finished tables: how types relate to each other.

mod specialization;

use crate::Severity;
use crate::diagnostic::Diagnostic;
use crate::resolve::Resolved;
use crate::tables::{AttributeId, AttributeKind, EntityId, Type};
use specialization::Relations;

pub fn check(resolved: &Resolved) -> Vec<Diagnostic> {
    let (relations, tables) = (Relations::new(resolved), &resolved.tables);
    let attributes = tables.entities.iter().flat_map(|entity| &entity.attributes);
    attributes
        .flat_map(|&id| {
            [redeclaration(&relations, id), namesake(&relations, id), inverse(&relations, id)]
        })
        .flatten()
        .collect()
}

/// A redeclaration must specialise each declaration of the attribute that it inherits.
fn redeclaration(relations: &Relations<'_>, id: AttributeId) -> Option<Diagnostic> {
    let Resolved { tables, attribute_spans, .. } = relations.resolved;
    let (new, (name, ty)) = (&tables[id], attribute_spans[id.index()]);
    let first = new.redeclares?;
    let inherited =
        relations.lineage(new.owner).iter().flat_map(|&entity| &tables[entity].attributes);
    inherited.filter(|&&old| old != id && tables.first_declaration(old) == first).find_map(
        |&old_id| {
            let old = &tables[old_id];
            let whose = format!("`{}.{}`", tables[old.owner].name, old.name);
            let (span, message) = match (old.kind, new.kind) {
                (
                    AttributeKind::Explicit { is_optional: false },
                    AttributeKind::Explicit { is_optional: true },
                ) => (name, format!("{whose} is required, so it cannot be redeclared as OPTIONAL")),
                (AttributeKind::Derived { .. }, AttributeKind::Explicit { .. }) => {
                    (name, format!("{whose} is derived, so it can be redeclared only under DERIVE"))
                }
                (old, new)
                    if matches!(old, AttributeKind::Inverse { .. })
                        != matches!(new, AttributeKind::Inverse { .. }) =>
                {
                    (name, format!("{whose} cannot be redeclared to or from an INVERSE attribute"))
                }
                _ if !relations.specializes(&new.ty, &old.ty) => (ty, format!("this type is not a specialisation of the type of {whose}")),
                (_, AttributeKind::Explicit { .. }) if relations.needs_type_names(&new.ty, &old.ty) => {
                    (ty, format!("{whose} is no select, so a file could not say which of these types a value has"))
                }
                _ => return None,
            };
            Some(
                Diagnostic::new(span, message)
                    .related("that is declared at", attribute_spans[old_id.index()].0),
            )
        },
    )
}

/// An explicit attribute with the name of an inherited one is nearly always meant to redeclare it.
fn namesake(relations: &Relations<'_>, id: AttributeId) -> Option<Diagnostic> {
    let Resolved { tables, attribute_spans, .. } = relations.resolved;
    let is_explicit = |id: AttributeId| matches!(tables[id].kind, AttributeKind::Explicit { .. });
    let new = Some(&tables[id]).filter(|new| new.redeclares.is_none() && is_explicit(id))?;
    let lineage = relations.lineage(new.owner);
    let old =
        lineage.iter().flat_map(|&entity| &tables[entity].attributes).copied().find(|&old| {
            old != id
            && tables[old].name.eq_ignore_ascii_case(&new.name)
            && is_explicit(old)
            // One that has been RENAMED has given its name up.
            && tables.last_declaration(lineage, old) == old
        })?;
    let (name, supertype) = (&new.name, &tables[tables[old].owner].name);
    let message = format!(
        "`{name}` is inherited from `{supertype}`, so this adds a second attribute of that name"
    );
    Some(
        Diagnostic::new(attribute_spans[id.index()].0, message)
            .with_severity(Severity::Warning)
            .help(format!("to redeclare it, write `SELF\\{supertype}.{name}`")),
    )
}

/// The attribute after `FOR` must be able to refer to the entity that declares the inverse.
fn inverse(relations: &Relations<'_>, id: AttributeId) -> Option<Diagnostic> {
    let Resolved { tables, attribute_spans, .. } = relations.resolved;
    let AttributeKind::Inverse { attribute, .. } = tables[id].kind else { return None };
    let (owner, target): (EntityId, &Type) = (tables[id].owner, &tables[attribute].ty);
    if relations.may_refer(target, owner) {
        return None;
    }
    let (whose, name) = (&tables[tables[attribute].owner].name, &tables[attribute].name);
    let message = format!(
        "`{whose}.{name}` cannot refer to `{}`, so this is not its inverse",
        tables[owner].name
    );
    let fault = Diagnostic::new(attribute_spans[id.index()].0, message);
    // The attribute's type is still well defined: it is always empty.
    Some(
        fault
            .with_severity(Severity::Warning)
            .related("that is declared at", attribute_spans[attribute.index()].0),
    )
}
