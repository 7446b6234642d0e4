//! What each name means, once the resolver is done.

use std::collections::{BTreeMap, BTreeSet};

use super::{Meaning, Target};
use crate::resolve::Resolver;
use crate::resolve::rows::Row;
use crate::resolve::scope::Key;
use crate::source::Span;
use crate::syntax::Symbol;
use crate::tables::{AttributeId, EntityId, Item, Type};

/// A name where it is written. That of a declaration is a use of itself.
#[derive(Clone, Copy)]
pub struct Use {
    pub span: Span,
    pub meaning: Meaning,
}

#[derive(Default)]
pub struct Index {
    /// A name may be here several times.
    uses: Vec<Use>,
    /// What each member and each bare item may stand for.
    candidates: BTreeMap<Meaning, Vec<Target>>,
    /// The row of each declaration that has one, by its name.
    pub items: BTreeMap<Span, Item>,
    /// The name of the type that lists each enumeration item.
    pub enumerations: BTreeMap<Span, Span>,
}

impl Use {
    /// Of two for one name, the lesser holds: a declaration that was looked up may be hidden.
    fn rank(&self) -> bool {
        matches!(self.meaning, Meaning::Global(_))
    }
}

impl Index {
    /// The name that the empty span `at` is in or touches.
    pub fn use_at(&self, at: Span) -> Option<Use> {
        let touches =
            |span: Span| span.file == at.file && (span.start..=span.end).contains(&at.start);
        self.uses.iter().copied().filter(|it| touches(it.span)).min_by_key(Use::rank)
    }

    pub fn targets(&self, meaning: Meaning) -> Vec<Target> {
        match meaning {
            Meaning::Global(span) | Meaning::Variable(span) => vec![Target::at(span)],
            Meaning::Exact(target) => vec![target],
            Meaning::Member(..) | Meaning::Item(_) => {
                self.candidates.get(&meaning).cloned().unwrap_or_default()
            }
        }
    }

    /// The names that stand for what is first declared at one of `firsts`.
    pub fn uses_of(&self, firsts: &BTreeSet<Span>) -> Vec<Span> {
        let mut uses = self.uses.clone();
        uses.sort_by_key(|it| (it.span, it.rank()));
        uses.dedup_by_key(|it| it.span);

        uses.retain(|it| {
            let targets = self.targets(it.meaning);
            let is_sought = |target: &Target| firsts.contains(&target.first);
            match it.meaning {
                // `x.name` is not a use of every `name` there is.
                Meaning::Member(_, None) => !targets.is_empty() && targets.iter().all(is_sought),
                _ => targets.iter().any(is_sought),
            }
        });
        uses.into_iter().map(|it| it.span).collect()
    }
}

impl Resolver {
    /// Takes all that has been observed.
    pub(in crate::resolve) fn index(&mut self) -> Index {
        if self.scopes.observer.is_none() {
            return Index::default();
        }
        for schema in [self.scopes.roots.clone(), self.scopes.additions.clone()].concat() {
            self.scopes.observe_interfaces(schema, |_| true);
        }

        let mut index =
            Index { uses: std::mem::take(&mut self.observer().uses), ..Index::default() };
        self.index_members(&mut index);
        self.index_declarations(&mut index);
        index
    }

    fn index_declarations(&self, index: &mut Index) {
        let global = |span: Span| Use { span, meaning: Meaning::Global(span) };
        let exact = |target: Target| Use { span: target.declared, meaning: Meaning::Exact(target) };
        index.uses.extend(self.scopes.schemas.iter().map(|schema| global(schema.name.span)));

        // The name in `SELF\entity.name` has been observed as a use, which comes first and holds.
        let attributes = (0..self.attributes.len() as u32).map(AttributeId);
        index.uses.extend(attributes.map(|id| exact(self.target(id))));

        for key in (0..self.scopes.declarations.len()).map(Key) {
            let name = self.scopes[key].name.span;
            index.uses.push(global(name));
            index.items.extend(self.item(key).map(|item| (name, item)));

            for item in self.scopes.enumeration_items(key) {
                let target = Target::at(item.span);
                index.uses.push(exact(target));
                index.candidates.entry(Meaning::Item(item.symbol)).or_default().push(target);
                index.enumerations.insert(item.span, name);
            }
        }
    }

    fn index_members(&self, index: &mut Index) {
        let mut by_name: BTreeMap<Symbol, Vec<AttributeId>> = BTreeMap::new();
        for (id, row) in (0..).map(AttributeId).zip(&self.attributes) {
            let target = self.target(id);
            if target.declared == target.first {
                by_name.entry(row.name.symbol).or_default().push(id);
            }
        }

        for &Use { meaning, .. } in &index.uses {
            let Meaning::Member(name, owner) = meaning else { continue };
            index.candidates.entry(meaning).or_insert_with(|| {
                let namesakes = by_name.get(&name).map_or(&[][..], Vec::as_slice);
                self.members_among(namesakes, owner)
            });
        }
    }

    /// Those of `attributes` that a value of `owner` can have. A complex instance can have any, so
    /// all are given if none is related to it.
    fn members_among(&self, attributes: &[AttributeId], owner: Option<Key>) -> Vec<Target> {
        let entities: Vec<EntityId> = match owner.and_then(|owner| self.row(owner)) {
            Some(Row::Entity(entity)) => vec![entity],
            Some(Row::Type(select)) => self.tables.leaves(select).filter_map(as_entity).collect(),
            _ => Vec::new(),
        };
        let is_related = |&id: &AttributeId| {
            let declarer = self.tables[id].owner;
            entities.iter().any(|&it| self.is_a(it, declarer) || self.is_a(declarer, it))
        };

        let related: Vec<AttributeId> = attributes.iter().copied().filter(is_related).collect();
        let possible = if related.is_empty() { attributes } else { &related };
        possible.iter().map(|&id| self.target(id)).collect()
    }
}

fn as_entity(ty: &Type) -> Option<EntityId> {
    if let Type::Entity(entity) = *ty { Some(entity) } else { None }
}
