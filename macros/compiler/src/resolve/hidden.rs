//! Interfaces the nested selects that a redeclaration goes through.
//!
//! A select loses the items that are not visible, nested selects among them. If an attribute is
//! narrowed to a type that the select holds only through such an item, no value would fit it.

use std::collections::BTreeSet;

use super::Resolver;
use super::scope::Key;
use crate::Severity;
use crate::syntax::ast::{Body, Kind, Name, Underlying};
use crate::tables::{AttributeId, Type, TypeId};

/// A select that is not visible, and the way to it.
struct Step {
    key: Key,
    /// The step of the select that lists it, unless a visible one does.
    listed_by: Option<usize>,
}

impl Resolver {
    /// Needs the selects filled. Returns whether it has interfaced any.
    pub(super) fn interface_hidden_selects(&mut self) -> bool {
        let known = self.types.len();
        for id in (0..self.attributes.len() as u32).map(AttributeId) {
            let Some(first) = self.tables[id].redeclares else { continue };
            let wide = self.tables.innermost(&self.tables[first].ty);
            let Some(select) = self.tables.as_select(wide) else { continue };
            if self.tables.selects_in(select).all(|id| self.types[id.index()].hidden.is_empty()) {
                continue;
            }

            let narrow = self.counterpart(&self.tables[id].ty, &self.tables[first].ty);
            let owner = self.entities[self.tables[id].owner.index()].key;
            for wanted in self.unheld_by(select, narrow) {
                for key in self.way_to(select, &wanted) {
                    self.within(owner, Severity::Warning, |this| this.require(key));
                }
            }
        }
        self.types.len() > known
    }

    /// The part of `narrow` that stands where `wide` has its innermost type.
    fn counterpart<'a>(&'a self, narrow: &'a Type, wide: &Type) -> &'a Type {
        match (self.tables.underlying(narrow), self.tables.underlying(wide)) {
            (Type::Aggregate(narrow), Type::Aggregate(wide)) => {
                self.counterpart(&narrow.element, &wide.element)
            }
            _ => narrow,
        }
    }

    /// For each type that a value of `ty` can have and that `select` does not hold, the
    /// declarations that it could be held as.
    fn unheld_by(&self, select: TypeId, ty: &Type) -> Vec<Vec<Key>> {
        let tables = &self.tables;
        let held: BTreeSet<usize> =
            tables.members(select).filter_map(|member| Some(self.key_of(member.ty)?.0)).collect();
        let leaves: Vec<&Type> = match tables.as_select(ty) {
            Some(narrow) if tables.bases(narrow).any(|base| base == select) => Vec::new(),
            Some(narrow) => tables.leaves(narrow).collect(),
            None => vec![ty],
        };

        let generalisations = leaves.into_iter().map(|leaf| self.generalisations(leaf));
        generalisations
            .filter(|keys| !keys.is_empty() && !keys.iter().any(|key| held.contains(&key.0)))
            .collect()
    }

    /// The declaration of `ty`, with its supertypes or the types that it renames.
    fn generalisations(&self, ty: &Type) -> Vec<Key> {
        match *ty {
            Type::Entity(id) => {
                let lineage = self.entities[id.index()].lineage.iter();
                lineage.map(|above| self.entities[above.index()].key).collect()
            }
            Type::Defined(id) => {
                let renamed = self.tables.aliased(id).map(|ty| self.generalisations(ty));
                self.key_of(ty).into_iter().chain(renamed.unwrap_or_default()).collect()
            }
            _ => Vec::new(),
        }
    }

    fn key_of(&self, ty: &Type) -> Option<Key> {
        match *ty {
            Type::Entity(id) => Some(self.entities[id.index()].key),
            Type::Defined(id) => Some(self.types[id.index()].key),
            _ => None,
        }
    }

    /// The hidden selects on the shortest way from `select` to one of `wanted`, if there is a way.
    fn way_to(&mut self, select: TypeId, wanted: &[Key]) -> Vec<Key> {
        let hidden = self.tables.selects_in(select).flat_map(|id| &self.types[id.index()].hidden);
        let mut steps: Vec<Step> = hidden.map(|&key| Step { key, listed_by: None }).collect();

        let mut next = 0;
        while let Some(&Step { key: outer, .. }) = steps.get(next) {
            for name in self.names_listed_by(outer) {
                let Ok(Some(key)) = self.scopes.lookup(outer, name) else { continue };
                if wanted.contains(&key) {
                    let way = std::iter::successors(Some(next), |&at| steps[at].listed_by);
                    return way.map(|at| steps[at].key).collect();
                }
                if steps.iter().all(|step| step.key != key) {
                    steps.push(Step { key, listed_by: Some(next) });
                }
            }
            next += 1;
        }
        Vec::new()
    }

    fn names_listed_by(&mut self, key: Key) -> Vec<Name> {
        if self.scopes[key].kind != Kind::Type {
            return Vec::new();
        }
        match &self.scopes.tree(key).body {
            Body::Type(Underlying::Constructed(written), _) if written.is_select => {
                written.items.clone()
            }
            _ => Vec::new(),
        }
    }
}
