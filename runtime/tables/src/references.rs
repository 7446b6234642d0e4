//! Which attributes can refer to which entities.

use std::collections::BTreeSet;

use crate::{AttributeId, AttributeKind, EntityId, Tables, Type};

impl Tables {
    /// Whether `id` is explicit, and is not a redeclaration that keeps the type.
    pub fn can_refer(&self, id: AttributeId) -> bool {
        let attribute = &self[id];
        let keeps_type = attribute.redeclares.is_some_and(|first| self[first].ty == attribute.ty);
        matches!(attribute.kind, AttributeKind::Explicit { .. }) && !keeps_type
    }

    /// The entities that `ty` names, through any aggregates and selects.
    pub fn entities_in(&self, ty: &Type) -> BTreeSet<EntityId> {
        let mut entities = BTreeSet::new();
        let mut seen = BTreeSet::new();
        let mut pending = vec![ty];

        while let Some(ty) = pending.pop() {
            match *self.innermost(ty) {
                Type::Entity(entity) => {
                    entities.insert(entity);
                }
                Type::Defined(defined) if seen.insert(defined) => {
                    pending.extend(self.items_of(defined));
                }
                _ => {}
            }
        }
        entities
    }
}
