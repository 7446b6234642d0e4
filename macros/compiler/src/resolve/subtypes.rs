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
        let subtypes = written.subtypes.as_ref();
        let combinations = subtypes.and_then(|subtypes| self.combination(entity, subtypes));
        let rule = SubtypeRule {
            label: Some(self.text(tree.name).to_owned()),
            text: self.scopes.compact(tree.span),
            total_over: (!written.total_over.is_empty()).then_some(total_over),
            combinations,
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
        match written {
            ast::Combination::Entity(name) => {
                self.subtype(supertype, *name).map(Combination::Entity)
            }
            ast::Combination::OneOf(parts) => {
                self.visible_parts(supertype, parts).map(Combination::OneOf)
            }
            ast::Combination::AndOr(parts) => {
                self.visible_parts(supertype, parts).map(Combination::AndOr)
            }
            ast::Combination::And(parts) => self.conjunction(supertype, parts),
        }
    }

    /// `None` if there are none.
    fn visible_parts(
        &mut self,
        supertype: EntityId,
        written: &[ast::Combination],
    ) -> Option<Vec<Combination>> {
        let parts: Vec<_> =
            written.iter().filter_map(|part| self.combination(supertype, part)).collect();
        (!parts.is_empty()).then_some(parts)
    }

    fn conjunction(
        &mut self,
        supertype: EntityId,
        written: &[ast::Combination],
    ) -> Option<Combination> {
        let mut sides = Vec::new();
        for part in written {
            let mended_before = self.mended;
            let side = self.combination(supertype, part);
            let is_left_out = side.is_none() && self.mended > mended_before;
            if !is_left_out {
                sides.push(side);
            }
        }
        if sides.iter().all(Option::is_none) {
            return None;
        }

        // A side with no visible subtype cannot be met, and so forbids the others.
        let impossible = || Combination::OneOf(Vec::new());
        let sides = sides.into_iter().map(|side| side.unwrap_or_else(impossible));
        Some(Combination::And(sides.collect()))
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
            let written = self.text(name);
            let own = &self.tables[supertype].name;
            let message = format!("`{written}` is not a subtype of `{own}`");
            let help = format!("add `SUBTYPE OF ({own})` to `{written}`, or remove it here");
            self.report(Diagnostic::new(name.span, message).help(help));
        }
        None
    }
}
