//! Attribute names that can be bound only when the instance is known.

use std::collections::{BTreeMap, BTreeSet};

use crate::Severity;
use crate::diagnostic::{Diagnostic, nearest};
use crate::resolve::Resolver;
use crate::resolve::rows::EntityRow;
use crate::resolve::scope::Key;
use crate::source::Span;
use crate::syntax::Symbol;
use crate::syntax::ast::{Body, Name};
use crate::tables::code::{Member, MemberId};
use crate::tables::{EntityId, TypeId};

/// An attribute name that is not one of its operand's declared type.
pub struct MemberUse {
    within: Key,
    name: Name,
    entity: Option<EntityId>,
    member: MemberId,
}

impl Resolver {
    pub(super) fn member(
        &mut self,
        name: Name,
        entity: Option<EntityId>,
        select: Option<TypeId>,
    ) -> MemberId {
        #[cfg(feature = "editor")]
        self.observe_member(name, entity, select);

        let entry = self.bodies.members.entry((name.symbol, entity, select));
        let member = *entry.or_insert_with(|| {
            let id = MemberId(self.program.members.len() as u32);
            let name = self.scopes.interner.text(name.symbol).to_owned();
            self.program.members.push(Member { name, select, fault: None });
            id
        });

        self.bodies.member_uses.push(MemberUse { within: self.current, name, entity, member });
        member
    }

    /// Reports each attribute name that no instance could have where it is used.
    pub(in crate::resolve) fn check_members(&mut self) {
        let mut owners: BTreeMap<Symbol, Vec<EntityId>> = BTreeMap::new();
        for (row, attribute) in self.attributes.iter().zip(&self.tables.attributes) {
            owners.entry(row.name.symbol).or_default().push(attribute.owner);
        }

        // An entity that is not interfaced is not parsed, but rules may well mention its attributes.
        let whole = self.entities.iter().filter(|row| !row.is_partial);
        let whole: BTreeSet<Span> = whole.map(|row| self.scopes[row.key].name.span).collect();
        let outside = self.scopes.entities_outside(&whole);
        let elsewhere: BTreeSet<Symbol> =
            outside.flat_map(|(_, text)| text.possible_attributes()).collect();

        let garbled = self.names_in_garbled_entities();
        let uses = std::mem::take(&mut self.bodies.member_uses);
        for MemberUse { within, name, entity, member } in uses {
            let owners = owners.get(&name.symbol).map_or(&[][..], Vec::as_slice);
            if elsewhere.contains(&name.symbol) || self.may_have_member(entity, owners) {
                continue;
            }

            let fault = match entity {
                Some(entity) => self.no_such_attribute(entity, name),
                None => self.no_entity_has(name),
            };
            self.program.members[member.index()].fault = Some(fault.message.clone());

            // The entity that has it may be in what an earlier fault has cost the schema.
            let schema = self.scopes[within].schema;
            let cause =
                self.scopes.cause_of_absence(schema, name.symbol).filter(|_| entity.is_none());
            if entity.is_some() || !garbled.contains(&name.symbol) {
                self.within(within, Severity::Warning, |this| this.report(cause.unwrap_or(fault)));
            }
        }
    }

    /// The names in the entities that have lost a part to a syntax error.
    fn names_in_garbled_entities(&mut self) -> BTreeSet<Symbol> {
        let partial = self.entities.iter().filter(|row| row.is_partial);
        let keys: Vec<Key> = partial.map(|row| row.key).collect();

        let mut names = BTreeSet::new();
        for key in keys {
            if matches!(&self.scopes.tree(key).body, Body::Entity(entity) if entity.is_partial) {
                names.extend(self.scopes.unparsed(key).names().map(|name| name.symbol));
            }
        }
        names
    }

    /// Whether an instance of `entity`, or of any if that is not known, can have an attribute that
    /// `owners` declare.
    fn may_have_member(&self, entity: Option<EntityId>, owners: &[EntityId]) -> bool {
        let Some(entity) = entity else { return !owners.is_empty() };
        self.entities[entity.index()].is_partial
            || owners.iter().any(|&owner| self.can_combine(entity, owner))
    }

    fn no_entity_has(&self, attribute: Name) -> Diagnostic {
        let written = self.text(attribute);
        let names = self.tables.attributes.iter().map(|known| known.name.as_str());
        Diagnostic::new(attribute.span, format!("no entity has an attribute `{written}`"))
            .suggest(nearest(written, names))
    }

    /// Whether some subtype of `entity` inherits from `owner` too, or is it.
    fn can_combine(&self, entity: EntityId, owner: EntityId) -> bool {
        let has_both =
            |row: &EntityRow| row.lineage.contains(&entity) && row.lineage.contains(&owner);
        self.is_a(owner, entity) || self.entities.iter().any(has_both)
    }
}
