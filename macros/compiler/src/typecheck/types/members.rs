//! Which attribute a name may stand for, when that depends on the instance.

use super::Types;
use crate::resolve::Outsider;
use crate::syntax::Symbol;
use crate::tables::{AttributeId, EntityId, Type};

/// Who has an attribute of each name. Both are indexed by the name's symbol.
pub struct Owners {
    attributes: Vec<Vec<AttributeId>>,
    /// The families of the entities that are not interfaced.
    outside: Vec<Vec<Symbol>>,
}

/// What an attribute's name leads to.
pub enum Lookup {
    /// No value of the type has it.
    Absent,
    /// Its type, or `GENERIC` if that depends on the value.
    Found(Type),
}

impl Types<'_> {
    /// The most specific declaration called `name` that `entity` has or inherits. If `first` is
    /// given, it must be or redeclare that.
    pub fn attribute(
        &self,
        entity: EntityId,
        name: Symbol,
        first: Option<AttributeId>,
    ) -> Option<AttributeId> {
        // Every attribute in a rule comes here, and unoptimised an iterator is several calls.
        let mut lineage = &*self.resolved.lineages[entity.index()];
        while let [above @ .., owner] = lineage {
            let mut attributes = self.tables[*owner].attributes.as_slice();
            while let [id, rest @ ..] = attributes {
                if self.resolved.attribute_spans[id.index()].symbol.0 == name.0
                    && first.is_none_or(|first| first == self.tables.first_declaration(*id))
                {
                    return Some(*id);
                }
                attributes = rest;
            }
            lineage = above;
        }
        None
    }

    /// The attribute `name` of a value of `ty`, of whatever subtypes that is.
    pub fn member(&self, ty: &Type, name: Symbol) -> Lookup {
        let mut found = Lookup::Absent;
        for alternative in self.alternatives(ty) {
            match *alternative {
                Type::Entity(entity) => self.add_members(entity, name, &mut found),
                Type::Generic | Type::GenericEntity => return Lookup::Found(Type::Generic),
                _ => {}
            }

            if matches!(found, Lookup::Found(Type::Generic)) {
                break;
            }
        }
        found
    }

    fn add_members(&self, entity: EntityId, name: Symbol, found: &mut Lookup) {
        if let Some(own) = self.attribute(entity, name, None) {
            return found.add(&self.tables[own].ty);
        }

        let owners = self.owners.get_or_init(|| self.index_owners());
        let is_outside = entries(&owners.outside, name).contains(&self.kinship.family(entity));
        if is_outside || self.resolved.is_partial[entity.index()] {
            return found.add(&Type::Generic);
        }

        for &id in entries(&owners.attributes, name) {
            if self.can_be_both(entity, self.tables[id].owner) {
                found.add(&self.tables[id].ty);
            }
            if matches!(found, Lookup::Found(Type::Generic)) {
                return;
            }
        }
    }

    fn index_owners(&self) -> Owners {
        let mut owners = Owners { attributes: Vec::new(), outside: Vec::new() };
        for (id, written) in (0..).map(AttributeId).zip(&self.resolved.attribute_spans) {
            enter(&mut owners.attributes, written.symbol, id);
        }

        for Outsider { name, text } in self.resolved.outsiders() {
            let family = self.kinship.family_of_name(name);

            // Among the words that may be attributes are literals, which have no symbol.
            for attribute in text.possible_attributes().filter(|&word| word != Symbol::NONE) {
                enter(&mut owners.outside, attribute, family);
            }
        }
        owners
    }
}

impl Lookup {
    fn add(&mut self, ty: &Type) {
        match self {
            Self::Absent => *self = Self::Found(ty.clone()),
            Self::Found(earlier) if earlier != ty => *earlier = Type::Generic,
            Self::Found(_) => {}
        }
    }
}

fn entries<T>(index: &[Vec<T>], name: Symbol) -> &[T] {
    index.get(name.0 as usize).map_or(&[], Vec::as_slice)
}

fn enter<T>(index: &mut Vec<Vec<T>>, name: Symbol, entry: T) {
    let at = name.0 as usize;
    if index.len() <= at {
        index.resize_with(at + 1, Vec::new);
    }
    index[at].push(entry);
}
