//! Which attributes can refer to each entity, and hold each defined type.

use std::collections::BTreeSet;

use crate::tables::{AttributeId, AttributeKind, EntityId, Tables, Type, TypeId};

pub struct Referrers {
    of_entities: Vec<Vec<Referrer>>,
    of_types: Vec<Vec<AttributeId>>,
}

/// An explicit attribute whose type names an entity.
#[derive(Clone, Copy)]
pub struct Referrer {
    pub attribute: AttributeId,
    /// The attribute's select, unless it names the entity itself.
    pub select: Option<TypeId>,
}

/// What can refer to an entity because it is a `target`.
pub struct Group {
    pub target: EntityId,
    pub referrers: Vec<Referrer>,
}

impl Referrers {
    pub fn new(tables: &Tables) -> Self {
        let mut of_entities = vec![Vec::new(); tables.entities.len()];
        let mut of_types = vec![Vec::new(); tables.types.len()];

        let mut attributes: Vec<AttributeId> = (0..tables.attributes.len() as u32)
            .map(AttributeId)
            .filter(|&attribute| can_refer(tables, attribute))
            .collect();
        attributes.sort_by_key(|&attribute| &tables[tables[attribute].owner].name);

        for attribute in attributes {
            let ty = tables.innermost(&tables[attribute].ty);
            if let Type::Defined(defined) = ty {
                of_types[defined.index()].push(attribute);
            }

            let select = tables.as_select(ty);
            for entity in entities_in(tables, ty) {
                of_entities[entity.index()].push(Referrer { attribute, select });
            }
        }
        Self { of_entities, of_types }
    }

    /// The referrers of the last entity of `lineage`, each under the nearest entity that it names.
    pub fn groups(&self, lineage: &[EntityId]) -> Vec<Group> {
        let mut seen = BTreeSet::new();
        let mut groups = Vec::new();

        for &target in lineage.iter().rev() {
            let mut referrers = self.of_entities[target.index()].clone();
            referrers.retain(|referrer| seen.insert(referrer.attribute));

            // One that names the entity itself says more about it than a select of hundreds does.
            referrers.sort_by_key(|referrer| referrer.select.is_some());
            if !referrers.is_empty() {
                groups.push(Group { target, referrers });
            }
        }
        groups
    }

    /// The attributes whose type is the select or enumeration `defined`, or an aggregate of it.
    pub fn holders(&self, defined: TypeId) -> &[AttributeId] {
        &self.of_types[defined.index()]
    }
}

/// Whether it is explicit, and is not a redeclaration that keeps the type.
fn can_refer(tables: &Tables, id: AttributeId) -> bool {
    let attribute = &tables[id];
    let keeps_type = attribute.redeclares.is_some_and(|first| tables[first].ty == attribute.ty);
    matches!(attribute.kind, AttributeKind::Explicit { .. }) && !keeps_type
}

/// The entities that `ty` names, through any aggregates and selects.
fn entities_in(tables: &Tables, ty: &Type) -> BTreeSet<EntityId> {
    let mut entities = BTreeSet::new();
    let mut seen = BTreeSet::new();
    let mut pending = vec![ty];

    while let Some(ty) = pending.pop() {
        match *tables.innermost(ty) {
            Type::Entity(entity) => {
                entities.insert(entity);
            }
            Type::Defined(defined) if seen.insert(defined) => {
                pending.extend(tables.items_of(defined));
            }
            _ => {}
        }
    }
    entities
}
