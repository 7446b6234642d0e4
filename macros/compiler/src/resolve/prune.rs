//! Gives each select and enumeration its visible domain, once all that is visible is known.

use std::collections::BTreeSet;

use super::Resolver;
use super::rows::Row;
use super::scope::Key;
use crate::Severity;
use crate::diagnostic::Diagnostic;
use crate::tables::{Type, TypeId, TypeKind};

impl Resolver {
    /// Returns, for each type, whether it is a select that has lost an item.
    pub(super) fn prune_types(&mut self) -> Vec<bool> {
        let ids = (0..self.types.len() as u32).map(TypeId);
        // Each type with its bases, furthest first, and then with all that extends it.
        let mut families: Vec<Vec<TypeId>> = (ids.clone())
            .map(|id| {
                let mut family: Vec<TypeId> =
                    std::iter::once(id).chain(self.tables.bases(id)).collect();
                family.reverse();
                family
            })
            .collect();
        for id in ids.clone() {
            self.tables.bases(id).for_each(|base| families[base.index()].push(id));
        }
        let mut was_pruned = vec![false; families.len()];
        let domains: Vec<TypeKind> = ids
            .clone()
            .map(|id| self.domain(id, &families[id.index()], &mut was_pruned[id.index()]))
            .collect();
        for (defined, domain) in self.tables.types.iter_mut().zip(domains) {
            defined.kind = domain;
        }
        ids.for_each(|id| self.check_entity_only(id));
        was_pruned
    }

    fn domain(&self, id: TypeId, family: &[TypeId], was_pruned: &mut bool) -> TypeKind {
        let mut kind = self.tables[id].kind.clone();
        match &mut kind {
            TypeKind::Alias(_) => {}
            TypeKind::Select { items, .. } => {
                let mut seen = BTreeSet::from([self.types[id.index()].key.0]);
                for &(_, key) in family.iter().flat_map(|member| &self.types[member.index()].listed)
                {
                    match self.visible_type(key) {
                        Some(item) => items.extend(seen.insert(key.0).then_some(item)),
                        None => *was_pruned = true,
                    }
                }
            }
            TypeKind::Enumeration { items, .. } => {
                let listed = family.iter().flat_map(|&member| match &self.tables[member].kind {
                    TypeKind::Enumeration { items, .. } => items.as_slice(),
                    _ => &[],
                });
                let mut seen = BTreeSet::new();
                *items =
                    listed.filter(|item| seen.insert(item.to_ascii_lowercase())).cloned().collect();
            }
        }
        kind
    }

    fn visible_type(&self, key: Key) -> Option<Type> {
        match self.row(key)? {
            Row::Entity(entity) => Some(Type::Entity(entity)),
            Row::Type(defined) => Some(Type::Defined(defined)),
            _ => None,
        }
    }

    fn check_entity_only(&mut self, id: TypeId) {
        if !matches!(self.tables[id].kind, TypeKind::Select { is_entity_only: true, .. }) {
            return;
        }
        for (name, key) in self.types[id.index()].listed.clone() {
            if self.visible_type(key).is_some_and(|item| !self.holds_only_entities(&item)) {
                let (item, select) = (self.text(name), &self.tables[id].name);
                let message =
                    format!("`{item}` is not an entity, and `{select}` is a GENERIC_ENTITY select");
                let fault = Diagnostic::new(name.span, message);
                self.within(self.types[id.index()].key, Severity::Error, |this| this.report(fault));
            }
        }
    }

    fn holds_only_entities(&self, item: &Type) -> bool {
        let (mut pending, mut seen) = (vec![item], BTreeSet::new());
        while let Some(ty) = pending.pop() {
            match self.tables.underlying(ty) {
                Type::Entity(_) | Type::Generic => {}
                &Type::Defined(defined) => match &self.tables[defined].kind {
                    TypeKind::Select { items, .. } if seen.insert(defined) => pending.extend(items),
                    TypeKind::Select { .. } => {}
                    _ => return false,
                },
                _ => return false,
            }
        }
        true
    }
}
