//! Which values an instance holds, and in which order. Struct fields, stored instances and
//! exchange files all follow this one order.

use std::collections::BTreeSet;

use crate::{AttributeId, AttributeKind, EntityId, Tables};

/// The place of one explicit attribute in an instance.
#[derive(Debug, Clone, PartialEq)]
pub struct Column {
    /// The first declaration, whose type decides how the value is stored and written.
    pub attribute: AttributeId,
    /// The explicit redeclarations that apply, the narrowest last. A value must fit them all.
    pub narrowed_by: Vec<AttributeId>,
    /// The last redeclaration under `DERIVE`; the instance then holds no value here.
    pub derived_by: Option<AttributeId>,
    /// Whether every declaration that applies says `OPTIONAL`.
    pub is_optional: bool,
}

impl Column {
    /// The most specific explicit declaration.
    pub fn effective(&self) -> AttributeId {
        *self.narrowed_by.last().unwrap_or(&self.attribute)
    }
}

/// A step of the walk up from an entity. The walk keeps its own stack, since a chain may be long.
enum Visit {
    Enter(EntityId),
    /// Its supertypes have all been listed.
    Leave(EntityId),
}

impl Tables {
    /// `leaves` and all their supertypes, each once and after its own supertypes, in the order of
    /// ISO 10303-21's internal mapping.
    pub fn lineage(&self, leaves: &[EntityId]) -> Vec<EntityId> {
        let mut order = Vec::new();
        let mut seen = BTreeSet::new();
        let mut pending: Vec<Visit> = leaves.iter().rev().map(|&leaf| Visit::Enter(leaf)).collect();

        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Enter(entity) => {
                    if !seen.insert(entity.0) {
                        continue;
                    }
                    pending.push(Visit::Leave(entity));
                    for &supertype in self[entity].supertypes.iter().rev() {
                        pending.push(Visit::Enter(supertype));
                    }
                }
                Visit::Leave(entity) => order.push(entity),
            }
        }
        order
    }

    /// The last declaration of `attribute` among the entities in `lineage`, which has the name that
    /// it goes by there.
    pub fn last_declaration(&self, lineage: &[EntityId], attribute: AttributeId) -> AttributeId {
        let first = self.first_declaration(attribute);
        let mut all = lineage.iter().flat_map(|&entity| &self[entity].attributes).copied();
        all.rfind(|&id| self.first_declaration(id) == first).unwrap_or(attribute)
    }

    /// The columns of an instance of the entities in `lineage`. Each entity's are adjacent.
    pub fn columns(&self, lineage: &[EntityId]) -> Vec<Column> {
        let mut columns: Vec<Column> = Vec::new();
        for &id in lineage.iter().flat_map(|&entity| &self[entity].attributes) {
            let attribute = &self[id];
            let Some(first) = attribute.redeclares else {
                if let AttributeKind::Explicit { is_optional } = attribute.kind {
                    let narrowed_by = Vec::new();
                    columns.push(Column {
                        attribute: id,
                        narrowed_by,
                        derived_by: None,
                        is_optional,
                    });
                }
                continue;
            };

            // An attribute that was first declared as derived or inverse has none.
            let Some(column) = columns.iter_mut().find(|column| column.attribute == first) else {
                continue;
            };
            match attribute.kind {
                AttributeKind::Explicit { is_optional } => {
                    self.narrow(column, id);
                    column.is_optional &= is_optional;
                }
                AttributeKind::Derived { .. } => column.derived_by = Some(id),
                AttributeKind::Inverse { .. } => {}
            }
        }
        columns
    }

    /// Through a diamond, the later of two redeclarations may be the wider.
    fn narrow(&self, column: &mut Column, redeclaration: AttributeId) {
        let narrowest = self[column.effective()].narrowing.narrower_than.as_slice();
        if narrowest.contains(&redeclaration) {
            column.narrowed_by.insert(column.narrowed_by.len() - 1, redeclaration);
        } else {
            column.narrowed_by.push(redeclaration);
        }
    }
}
