//! Resolves an `ENTITY`: first its structure, later its rules.

use super::Resolver;
use super::rows::{Row, Task};
use super::written::Role;
use crate::syntax::ast::{self, Body};
use crate::tables::EntityId;
use crate::tables::code::UniqueRule;

/// What has been resolved of a `SUBTYPE OF` clause.
#[derive(Default)]
struct Supertypes {
    direct: Vec<EntityId>,
    longest_chain: usize,
    /// Whether a fault has cost it a supertype, or one of them an attribute.
    is_partial: bool,
}

impl Resolver {
    /// Returns the length of its longest chain of supertypes.
    pub(super) fn entity(&mut self, id: EntityId) -> usize {
        let tree = self.scopes.tree(self.current);
        let Body::Entity(written) = &tree.body else {
            self.entities[id.index()].is_partial = true;
            return 0;
        };

        let supertypes = self.supertypes(&written.supertypes);
        let entity = &mut self.tables.entities[id.index()];
        entity.supertypes = supertypes.direct;
        entity.is_abstract = written.is_abstract;

        let row = &mut self.entities[id.index()];
        row.lineage = self.tables.lineage(&[id]).into();
        row.is_partial = written.is_partial || supertypes.is_partial;

        self.declare_attributes(id, &written.attributes);
        self.queue(self.current, Task::EntityRules(id));
        supertypes.longest_chain
    }

    fn supertypes(&mut self, names: &[ast::Name]) -> Supertypes {
        let mut found = Supertypes::default();
        for name in self.distinct(names.iter().copied(), "supertype") {
            let supertype = match self.require_entity(name) {
                Ok(supertype) => supertype,
                Err(fault) => {
                    self.report(fault);
                    found.is_partial = true;
                    continue;
                }
            };
            let Some(chain) = self.build_on(Row::Entity(supertype), name, "a subtype of") else {
                found.is_partial = true;
                continue;
            };

            // With `AS`, two names may stand for one entity.
            if !found.direct.contains(&supertype) {
                found.direct.push(supertype);
                found.longest_chain = found.longest_chain.max(chain);
                found.is_partial |= self.entities[supertype.index()].is_partial;
            }
        }
        found
    }

    pub(super) fn entity_rules(&mut self, id: EntityId) {
        let tree = self.scopes.tree(self.current);
        let Body::Entity(written) = &tree.body else { return };

        let unique = self.with_fallback("the UNIQUE rule is left out", |this| {
            written.unique.iter().filter_map(|rule| this.unique_rule(id, rule)).collect()
        });
        let domain = self.domain_rules(&written.domain, |this, rule| {
            this.defer(&rule.condition, Role::Condition)
        });

        let rules = &mut self.program.entities[id.index()];
        rules.unique = unique;
        rules.domain = domain;
    }

    fn unique_rule(&mut self, entity: EntityId, rule: &ast::UniqueRule) -> Option<UniqueRule> {
        // All are looked up before any is missed, so that each fault is reported.
        let found: Vec<_> =
            rule.attributes.iter().map(|&target| self.expect_attribute(entity, target)).collect();

        let mut attributes = Vec::new();
        for attribute in found {
            attributes.push(self.tables.first_declaration(attribute?));
        }

        let label = rule.label.map(|label| self.text(label).to_owned());
        Some(UniqueRule { label, text: self.scopes.compact(rule.span), attributes })
    }

    /// Whether `entity` is `supertype` or one of its subtypes.
    pub(super) fn is_a(&self, entity: EntityId, supertype: EntityId) -> bool {
        self.entities[entity.index()].lineage.contains(&supertype)
    }
}
