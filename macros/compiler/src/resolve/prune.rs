//! Gives each select and enumeration its visible domain, once all that is visible is known, and
//! records which selects each select holds. Nothing else walks through nested selects.

use std::collections::BTreeSet;

use super::Resolver;
use super::defined_type::ITEM_IS_LEFT_OUT;
use super::rows::{Listed, Row};
use super::scope::Key;
use crate::Severity;
use crate::diagnostic::Diagnostic;
use crate::tables::{Type, TypeId, TypeKind};

/// The types whose items a select or an enumeration has.
struct Family {
    /// Furthest first.
    bases: Vec<TypeId>,
    /// The type itself, and then all that extend it.
    heirs: Vec<TypeId>,
}

impl Family {
    fn members(&self) -> impl Iterator<Item = TypeId> {
        self.bases.iter().chain(&self.heirs).copied()
    }
}

impl Resolver {
    pub(super) fn prune_types(&mut self) {
        let mut families = self.fill_visible_selects();
        if self.interface_hidden_selects() {
            self.finish();
            families = self.fill_visible_selects();
        }
        self.fill_enumerations(&families);

        // Whether a nested select holds only entities shows only once it is filled.
        let mut has_lost_items = false;
        for id in self.type_ids() {
            has_lost_items |= self.keep_only_entities(id);
        }
        if has_lost_items {
            self.fill_selects(&families);
        }
    }

    fn fill_visible_selects(&mut self) -> Vec<Family> {
        self.gather_extensions();
        let families = self.families();
        self.fill_selects(&families);
        families
    }

    fn type_ids(&self) -> impl Iterator<Item = TypeId> + use<> {
        (0..self.types.len() as u32).map(TypeId)
    }

    fn families(&self) -> Vec<Family> {
        let mut families: Vec<Family> = (self.type_ids())
            .map(|id| Family { bases: self.tables.bases(id).collect(), heirs: vec![id] })
            .collect();
        for id in self.type_ids() {
            families[id.index()].bases.reverse();
            for base in self.tables.bases(id) {
                families[base.index()].heirs.push(id);
            }
        }
        families
    }

    fn fill_enumerations(&mut self, families: &[Family]) {
        // Each is made from the items that the others list, so none is changed until all are made.
        let domains: Vec<Vec<String>> = families.iter().map(|it| self.literals(it)).collect();
        for (defined, domain) in self.tables.types.iter_mut().zip(domains) {
            if let TypeKind::Enumeration { items, .. } = &mut defined.kind {
                *items = domain;
            }
        }
    }

    fn literals(&self, family: &Family) -> Vec<String> {
        let listed = family.members().flat_map(|member| match &self.tables[member].kind {
            TypeKind::Enumeration { items, .. } => items.as_slice(),
            _ => &[],
        });
        let added = family.heirs.iter().flat_map(|heir| &self.types[heir.index()].added_literals);

        let mut seen = BTreeSet::new();
        let all = listed.map(String::as_str).chain(added.map(|&name| self.text(name)));
        all.filter(|item| seen.insert(item.to_ascii_lowercase())).map(str::to_owned).collect()
    }

    fn fill_selects(&mut self, families: &[Family]) {
        for (id, family) in self.type_ids().zip(families) {
            let domain = self.visible_items(id, family);
            if let TypeKind::Select { items, .. } = &mut self.tables.types[id.index()].kind {
                *items = domain;
            }
        }
        for id in self.type_ids() {
            self.tables.types[id.index()].nested = self.tables.find_nested(id);
        }
    }

    fn visible_items(&mut self, select: TypeId, family: &Family) -> Vec<Type> {
        let listed = family.members().flat_map(|member| &self.types[member.index()].listed);
        let added = family.heirs.iter().flat_map(|heir| &self.types[heir.index()].added);

        let mut items = Vec::new();
        let mut hidden = Vec::new();
        let mut seen = BTreeSet::from([self.types[select.index()].key.0]);
        for listed in listed.chain(added) {
            match self.visible_type(listed.key) {
                Some(item) if seen.insert(listed.key.0) => items.push(item),
                Some(_) => {}
                None => hidden.push(listed.key),
            }
        }

        self.types[select.index()].hidden = hidden;
        items
    }

    fn visible_type(&self, key: Key) -> Option<Type> {
        match self.row(key)? {
            Row::Entity(entity) => Some(Type::Entity(entity)),
            Row::Type(defined) => Some(Type::Defined(defined)),
            _ => None,
        }
    }

    /// Takes from a `GENERIC_ENTITY` select what is no entity, and says whether there was any.
    fn keep_only_entities(&mut self, id: TypeId) -> bool {
        if !matches!(self.tables[id].kind, TypeKind::Select { is_entity_only: true, .. }) {
            return false;
        }
        let row = &self.types[id.index()];
        let select = row.key;
        let is_misfit = |listed: &&Listed| {
            self.visible_type(listed.key).is_some_and(|item| !self.holds_only_entities(&item))
        };
        let misfits: Vec<Listed> =
            row.listed.iter().chain(&row.added).filter(is_misfit).copied().collect();

        for misfit in &misfits {
            let message = format!(
                "`{}` is not an entity, and `{}` is a GENERIC_ENTITY select",
                self.text(misfit.name),
                self.tables[id].name
            );
            let fault = Diagnostic::new(misfit.name.span, message);
            self.within(select, Severity::Error, |this| {
                this.with_fallback(ITEM_IS_LEFT_OUT, |this| this.report(fault));
            });

            let row = &mut self.types[id.index()];
            row.has_lost_item = true;
            row.listed.retain(|listed| listed.key != misfit.key);
            row.added.retain(|listed| listed.key != misfit.key);
        }
        !misfits.is_empty()
    }

    fn holds_only_entities(&self, item: &Type) -> bool {
        let tables = &self.tables;
        let is_entity = |ty| matches!(tables.underlying(ty), Type::Entity(_) | Type::Generic);
        match tables.as_select(item) {
            Some(select) => tables.leaves(select).all(is_entity),
            None => is_entity(item),
        }
    }
}
