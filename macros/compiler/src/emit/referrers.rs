//! Which attributes can refer to each entity, and hold each defined type.

use std::collections::BTreeSet;

use crate::tables::{AttributeId, EntityId, Tables, Type, TypeId};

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
            .filter(|&attribute| tables.can_refer(attribute))
            .collect();
        attributes.sort_by_key(|&attribute| &tables[tables[attribute].owner].name);

        for attribute in attributes {
            let ty = tables.innermost(&tables[attribute].ty);
            if let Type::Defined(defined) = ty {
                of_types[defined.index()].push(attribute);
            }

            let select = tables.as_select(ty);
            for entity in tables.entities_in(ty) {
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
