//! Resolves an `ENTITY`: first its shape, later its rules.

use super::Resolver;
use super::rows::{Role, Row, Task};
use crate::syntax::ast::{self, Body};
use crate::tables::EntityId;
use crate::tables::code::UniqueRule;

impl Resolver {
    /// Returns the length of its longest chain of supertypes.
    pub(super) fn entity(&mut self, id: EntityId) -> usize {
        let tree = self.scopes.tree(self.current);
        let Body::Entity(written) = &tree.body else {
            self.entities[id.index()].is_partial = true;
            return 0;
        };
        let (mut supertypes, mut length, mut is_partial) = (Vec::new(), 0, written.is_partial);
        for name in self.distinct(written.supertypes.iter().copied(), "supertype") {
            let supertype = self.require_entity(name).map_err(|fault| self.report(fault)).ok();
            let above =
                supertype.and_then(|id| self.build_on(Row::Entity(id), name, "a subtype of"));
            match supertype.zip(above) {
                Some((supertype, _)) if supertypes.contains(&supertype) => {}
                Some((supertype, above)) => {
                    supertypes.push(supertype);
                    length = length.max(above);
                    is_partial |= self.entities[supertype.index()].is_partial;
                }
                None => is_partial = true,
            }
        }
        let entity = &mut self.tables.entities[id.index()];
        (entity.supertypes, entity.is_abstract) = (supertypes, written.is_abstract);
        let row = &mut self.entities[id.index()];
        (row.lineage, row.is_partial) = (self.tables.lineage(&[id]).into(), is_partial);
        self.declare_attributes(id, &written.attributes);
        self.tasks.push_back((self.current, Task::EntityRules(id)));
        length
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
        (rules.unique, rules.domain) = (unique, domain);
    }

    fn unique_rule(&mut self, entity: EntityId, rule: &ast::UniqueRule) -> Option<UniqueRule> {
        let attributes: Vec<_> =
            rule.attributes.iter().map(|&target| self.expect_attribute(entity, target)).collect();
        Some(UniqueRule {
            label: rule.label.map(|label| self.text(label).to_owned()),
            text: self.scopes.compact(rule.span),
            attributes: attributes
                .into_iter()
                .map(|id| Some(self.tables.first_declaration(id?)))
                .collect::<Option<_>>()?,
        })
    }

    /// Whether `entity` is `supertype` or one of its subtypes.
    pub(super) fn is_a(&self, entity: EntityId, supertype: EntityId) -> bool {
        self.entities[entity.index()].lineage.contains(&supertype)
    }
}
