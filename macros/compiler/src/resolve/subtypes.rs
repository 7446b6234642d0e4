//! Resolves `SUPERTYPE OF` clauses and subtype constraints, pruned to the visible subtypes
//! (ISO 10303-11 annex C).

use super::Resolver;
use super::rows::Row;
use super::scope::Key;
use crate::Severity;
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{self, Body, Kind, Name};
use crate::tables::EntityId;
use crate::tables::code::{Combination, SubtypeRule};

impl Resolver {
    pub(super) fn prune_subtypes(&mut self) {
        for key in (0..self.rows.len()).map(Key) {
            match self.row(key) {
                Some(Row::Entity(id)) => {
                    self.within(key, Severity::Error, |this| this.supertype_clause(id))
                }
                Some(Row::Constraint) => {
                    self.within(key, Severity::Error, Self::subtype_constraint)
                }
                _ => {}
            }
        }
    }

    fn supertype_clause(&mut self, entity: EntityId) {
        let tree = self.scopes.tree(self.current);
        if let Body::Entity(ast::Entity { subtypes: Some(written), .. }) = &tree.body
            && let combinations @ Some(_) = self.combination(entity, &written.combination)
        {
            let text = format!("SUPERTYPE OF ({})", self.scopes.compact(written.span));
            let rule = SubtypeRule { label: None, text, combinations, total_over: None };
            self.program.entities[entity.index()].subtypes.push(rule);
        }
    }

    fn subtype_constraint(&mut self) {
        let tree = self.scopes.tree(self.current);
        let Body::SubtypeConstraint(written) = &tree.body else { return };
        let key = self.expect(written.entity, "entity", &[Kind::Entity]);
        let Some(Row::Entity(entity)) = key.and_then(|key| self.row(key)) else { return };
        self.tables.entities[entity.index()].is_abstract |= written.is_abstract;
        let total_over =
            written.total_over.iter().filter_map(|&name| self.subtype(entity, name)).collect();
        let rule = SubtypeRule {
            label: Some(self.text(tree.name).to_owned()),
            text: self.scopes.compact(tree.span),
            total_over: (!written.total_over.is_empty()).then_some(total_over),
            combinations: written
                .subtypes
                .as_ref()
                .and_then(|written| self.combination(entity, written)),
        };
        if rule.total_over.is_some() || rule.combinations.is_some() {
            self.program.entities[entity.index()].subtypes.push(rule);
        }
    }

    /// `None` if no visible subtype can satisfy it.
    fn combination(
        &mut self,
        supertype: EntityId,
        written: &ast::Combination,
    ) -> Option<Combination> {
        let (join, written): (fn(_) -> _, _) = match written {
            ast::Combination::Entity(name) => {
                return self.subtype(supertype, *name).map(Combination::Entity);
            }
            ast::Combination::OneOf(parts) => (Combination::OneOf, parts),
            ast::Combination::AndOr(parts) => (Combination::AndOr, parts),
            ast::Combination::And(parts) => {
                // A side with no visible subtype cannot be met, and so forbids the others.
                let mut sides = Vec::new();
                for part in parts {
                    let before = self.mended;
                    let side = self.combination(supertype, part);
                    let is_left_out = side.is_none() && self.mended > before;
                    if !is_left_out {
                        sides.push(side);
                    }
                }
                let is_visible = sides.iter().any(Option::is_some);
                let parts =
                    sides.into_iter().map(|part| part.unwrap_or(Combination::OneOf(Vec::new())));
                return is_visible.then(|| Combination::And(parts.collect()));
            }
        };
        let parts: Vec<_> =
            written.iter().filter_map(|part| self.combination(supertype, part)).collect();
        (!parts.is_empty()).then(|| join(parts))
    }

    fn subtype(&mut self, supertype: EntityId, name: Name) -> Option<EntityId> {
        self.with_fallback("it is left out of the constraint", |this| {
            this.expect_subtype(supertype, name)
        })
    }

    fn expect_subtype(&mut self, supertype: EntityId, name: Name) -> Option<EntityId> {
        let key = self.expect(name, "entity", &[Kind::Entity])?;
        let Row::Entity(entity) = self.row(key)? else { return None };
        if entity != supertype && self.is_a(entity, supertype) {
            return Some(entity);
        }
        // In the base's edition of a standard, the entity may stand elsewhere in the hierarchy.
        let is_of_another_edition =
            self.scopes.base.contains(key) && !self.scopes.is_in_named_schema(self.current);
        if !self.entities[entity.index()].is_partial && !is_of_another_edition {
            let (written, own) = (self.text(name), &self.tables[supertype].name);
            let fault =
                Diagnostic::new(name.span, format!("`{written}` is not a subtype of `{own}`"))
                    .help(format!("add `SUBTYPE OF ({own})` to `{written}`, or remove it here"));
            self.report(fault);
        }
        None
    }
}
