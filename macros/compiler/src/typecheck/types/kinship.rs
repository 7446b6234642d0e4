//! Which entities one instance can be of together (ISO 10303-11 annex B).
//!
//! A complex instance may join any entities that `SUBTYPE OF` connects, however far apart they are,
//! unless a `ONEOF` forbids it. The entities that are so connected are a *family*.

use std::collections::BTreeSet;

use crate::resolve::{Outsider, Resolved};
use crate::syntax::Symbol;
use crate::tables::EntityId;
use crate::tables::code::Combination;

pub struct Kinship {
    /// By the symbol of an entity's name, that of a relative. The head of a family has its own.
    links: Vec<u32>,
    /// The head of each entity's family.
    families: Vec<Symbol>,
    /// The families with a supertype in a file that has not been read, and so with any relatives.
    open: BTreeSet<Symbol>,
}

impl Kinship {
    pub fn new(resolved: &Resolved) -> Self {
        let mut kinship = Self { links: Vec::new(), families: Vec::new(), open: BTreeSet::new() };
        let name = |entity: &EntityId| resolved.written.entities[entity.index()].site.name.symbol;
        let entities = (0..resolved.tables.entities.len() as u32).map(EntityId);

        for id in entities.clone() {
            for supertype in &resolved.tables[id].supertypes {
                kinship.join(name(&id), name(supertype));
            }
        }

        // An entity that is not interfaced here joins its relatives wherever it is.
        let mut unread = Vec::new();
        for Outsider { name, text } in resolved.outsiders() {
            for supertype in text.supertypes().map(|written| written.symbol) {
                kinship.join(name, supertype);
                unread.extend((!resolved.is_declared(supertype)).then_some(supertype));
            }
        }

        for symbol in 0..kinship.links.len() as u32 {
            kinship.links[symbol as usize] = kinship.head(symbol);
        }
        kinship.families = entities.map(|id| kinship.family_of_name(name(&id))).collect();
        kinship.open = unread.into_iter().map(|name| kinship.family_of_name(name)).collect();
        kinship
    }

    /// Whether the two are of one family, or may be.
    pub fn are_related(&self, one: EntityId, other: EntityId) -> bool {
        let one = self.family(one);
        let other = self.family(other);
        one.0 == other.0 || self.open.contains(&one) || self.open.contains(&other)
    }

    pub fn family(&self, entity: EntityId) -> Symbol {
        self.families[entity.index()]
    }

    pub fn family_of_name(&self, name: Symbol) -> Symbol {
        self.links.get(name.0 as usize).map_or(name, |&head| Symbol(head))
    }

    pub fn can_be_both(&self, resolved: &Resolved, one: EntityId, other: EntityId) -> bool {
        if one.0 == other.0
            || resolved.is_partial[one.index()]
            || resolved.is_partial[other.index()]
        {
            return true;
        }
        self.are_related(one, other) && !are_exclusive(resolved, one, other)
    }

    fn join(&mut self, one: Symbol, other: Symbol) {
        let needed = one.0.max(other.0) + 1;
        self.links.extend(self.links.len() as u32..needed);

        let head = self.head(one.0);
        self.links[head as usize] = self.head(other.0);
    }

    /// Halves the way as it goes, so that a long chain is walked only once.
    fn head(&mut self, mut symbol: u32) -> u32 {
        while self.links[symbol as usize] != symbol {
            let above = self.links[self.links[symbol as usize] as usize];
            self.links[symbol as usize] = above;
            symbol = above;
        }
        symbol
    }
}

/// Whether a `ONEOF` of a common supertype parts the two.
fn are_exclusive(resolved: &Resolved, one: EntityId, other: EntityId) -> bool {
    let lineage = |entity: EntityId| &*resolved.lineages[entity.index()];
    let pair = Pair { one: lineage(one), other: lineage(other) };
    if has(pair.one, other) || has(pair.other, one) {
        return false;
    }

    let common = pair.one.iter().filter(|&&supertype| has(pair.other, supertype));
    let rules = common.flat_map(|supertype| &resolved.program.entities[supertype.index()].subtypes);
    let is_parted =
        rules.filter_map(|rule| rule.combinations.as_ref()).any(|it| pair.find(it).is_parted());

    // Published schemas declare subtypes that their own `ONEOF` forbids.
    is_parted && !resolved.descendants[one.index()].iter().any(|&below| has(lineage(below), other))
}

/// The lineages of two entities.
struct Pair<'a> {
    one: &'a [EntityId],
    other: &'a [EntityId],
}

/// How a supertype expression mentions a pair.
#[derive(Clone, Copy, Default)]
struct Mentions {
    one: bool,
    other: bool,
    /// Whether they stand anywhere but in different choices of a `ONEOF`.
    are_joined: bool,
}

impl Mentions {
    fn is_parted(self) -> bool {
        self.one && self.other && !self.are_joined
    }
}

impl Pair<'_> {
    fn find(&self, combination: &Combination) -> Mentions {
        let (parts, is_exclusive) = match combination {
            Combination::OneOf(parts) => (parts, true),
            Combination::And(parts) | Combination::AndOr(parts) => (parts, false),
            &Combination::Entity(entity) => {
                let one = has(self.one, entity);
                let other = has(self.other, entity);

                // A supertype of both tells nothing of how they differ.
                return Mentions { one: one && !other, other: other && !one, are_joined: false };
            }
        };

        let mut all = Mentions::default();
        for part in parts {
            let next = self.find(part);
            let is_across = (all.one && next.other) || (all.other && next.one);

            all.are_joined |= next.are_joined || (is_across && !is_exclusive);
            all.one |= next.one;
            all.other |= next.other;
        }
        all
    }
}

/// Unoptimised, `contains` makes several calls for each element.
fn has(mut lineage: &[EntityId], entity: EntityId) -> bool {
    while let [first, rest @ ..] = lineage {
        if first.0 == entity.0 {
            return true;
        }
        lineage = rest;
    }
    false
}
