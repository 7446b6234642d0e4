//! Declares attributes, and finds them by name.

use super::Resolver;
use super::data_type::Bounds;
use super::rows::Task;
use super::written::Role;
use crate::diagnostic::{Diagnostic, nearest};
use crate::source::Span;
use crate::syntax;
use crate::syntax::ast::{self, AttributeRef, Name};
use crate::tables::code::Expression;
use crate::tables::{Attribute, AttributeId, AttributeKind, EntityId, Narrowing, Type};

pub const KEEPS_INHERITED_TYPE: &str = "the attribute keeps its inherited type";
const INVERSE_IS_LEFT_OUT: &str = "the inverse attribute is left out";

pub struct AttributeRow {
    pub name: Name,
    pub ty: Span,
    pub declaration: Span,
}

impl Resolver {
    pub(super) fn declare_attributes(&mut self, owner: EntityId, attributes: &[ast::Attribute]) {
        let new = attributes.iter().filter(|written| brings_name(written));
        let distinct = self.distinct(new.map(name_of), "attribute");

        // `distinct` is in the order written, so a new name that is not next in it is a repeat.
        let mut distinct = distinct.iter().peekable();
        for written in attributes {
            let name = name_of(written);
            if brings_name(written) && distinct.next_if(|kept| kept.span == name.span).is_none() {
                continue;
            }

            self.check_attribute_name(name);
            self.declare_attribute(owner, name, written);
        }
    }

    /// A reserved word harms nothing as an attribute's name, where the parser could tell it for one.
    fn check_attribute_name(&mut self, name: Name) {
        if name.symbol.is_keyword() || name.symbol.builtin().is_some() {
            let text = &self.scopes.library.sources[name.span.file].text;
            let fault =
                syntax::reserved(name.span, text).sacrifice("the attribute keeps this name");

            let schema = self.scopes[self.current].schema;
            self.scopes.diagnostics.push(self.scopes.with_import_chain(fault, schema));
        }
    }

    fn declare_attribute(&mut self, owner: EntityId, name: Name, written: &ast::Attribute) {
        let mut redeclares = None;
        if written.target.entity.is_some() {
            let find = |this: &mut Self| this.redeclared(owner, written.target);
            redeclares = self.with_fallback("the redeclaration is left out", find);
            if redeclares.is_none() {
                return;
            }
        }
        let ty = self.attribute_type(owner, written, redeclares);

        let id = AttributeId(self.attributes.len() as u32);
        let kind = match &written.kind {
            &ast::AttributeKind::Explicit { is_optional } => {
                AttributeKind::Explicit { is_optional }
            }
            ast::AttributeKind::Derived(value) => {
                AttributeKind::Derived { expression: self.defer(value, Role::Derivation(id)) }
            }
            &ast::AttributeKind::Inverse(target) => {
                self.queue(self.current, Task::Inverse(id, target));
                AttributeKind::Inverse { entity: owner, attribute: id }
            }
        };

        self.attributes.push(AttributeRow { name, ty: written.ty.span, declaration: written.span });
        let name = self.text(name).to_owned();
        let narrowing = Narrowing::default();
        self.tables.attributes.push(Attribute { name, owner, kind, ty, redeclares, narrowing });
        self.tables.entities[owner.index()].attributes.push(id);
    }

    fn attribute_type(
        &mut self,
        owner: EntityId,
        written: &ast::Attribute,
        redeclares: Option<AttributeId>,
    ) -> Type {
        let resolve = |this: &mut Self| this.data_type(&written.ty, Bounds::Later);
        let is_inverse = matches!(written.kind, ast::AttributeKind::Inverse(_));
        let outcome = match redeclares {
            _ if is_inverse => INVERSE_IS_LEFT_OUT,
            Some(_) => KEEPS_INHERITED_TYPE,
            None => return resolve(self),
        };

        let before = self.mended;
        let ty = self.with_fallback(outcome, resolve);
        match redeclares {
            _ if self.mended == before => ty,
            Some(first) if !is_inverse => {
                let lineage = &self.entities[owner.index()].lineage;
                self.tables[self.tables.last_declaration(lineage, first)].ty.clone()
            }
            _ => Type::Generic,
        }
    }

    /// The first declaration of the attribute that `SELF\entity.name` redeclares.
    fn redeclared(&mut self, owner: EntityId, target: AttributeRef) -> Option<AttributeId> {
        let attribute = self.expect_attribute(owner, target)?;
        let first = self.tables.first_declaration(attribute);

        let own = &self.tables[owner].attributes;
        if own.iter().any(|&own| self.tables.first_declaration(own) == first) {
            let message =
                format!("`{}` is already declared in this entity", self.text(target.name));
            self.report(Diagnostic::new(target.name.span, message));
            return None;
        }
        Some(first)
    }

    /// Binds the `FOR` of an inverse attribute. Until then it is the inverse of itself.
    pub(super) fn inverse(&mut self, id: AttributeId, target: AttributeRef) {
        let kind = self.with_fallback(INVERSE_IS_LEFT_OUT, |this| this.inverse_kind(id, target));
        if let Some(kind) = kind {
            self.tables.attributes[id.index()].kind = kind;
        }
    }

    /// Drops those that could not be bound. They have stayed so that uses of them are not reported,
    /// and a rule that uses one is now unevaluated.
    pub(super) fn prune_inverses(&mut self) {
        for id in (0..self.attributes.len() as u32).map(AttributeId) {
            let Attribute { kind, owner, ref name, .. } = self.tables[id];
            if kind != (AttributeKind::Inverse { entity: owner, attribute: id }) {
                continue;
            }

            let reason = format!("the inverse attribute `{name}` has been left out");
            let expression = self.new_formula();
            self.program.expressions[expression.index()].value = Expression::Fault(reason);
            self.tables.attributes[id.index()].kind = AttributeKind::Derived { expression };
            self.tables.entities[owner.index()].attributes.retain(|&own| own != id);
        }
    }

    fn inverse_kind(&mut self, id: AttributeId, target: AttributeRef) -> Option<AttributeKind> {
        let element = match &self.tables[id].ty {
            Type::Aggregate(aggregate) => &aggregate.element,
            single => single,
        };
        let &Type::Entity(entity) = element else {
            // A type that could not be resolved has been reported.
            if *element != Type::Generic {
                let message = "an inverse attribute must be an entity, or a SET or BAG of one";
                self.report(Diagnostic::new(self.attributes[id.index()].ty, message));
            }
            return None;
        };

        let found = self.expect_attribute(entity, target)?;
        let attribute = self.tables.first_declaration(found);
        if !matches!(self.tables[attribute].kind, AttributeKind::Explicit { .. }) {
            let written = self.text(target.name);
            let message = format!("`{written}` is not an explicit attribute, so it has no inverse");
            self.report(Diagnostic::new(target.name.span, message));
            return None;
        }
        Some(AttributeKind::Inverse { entity, attribute })
    }

    /// The attribute of `entity` that `target` names, reporting any fault.
    pub(super) fn expect_attribute(
        &mut self,
        entity: EntityId,
        target: AttributeRef,
    ) -> Option<AttributeId> {
        let scope = match target.entity {
            Some(qualifier) => self.expect_supertype(entity, qualifier)?,
            None => entity,
        };

        let found = self.attribute(scope, target.name).map_err(|fault| self.report(fault)).ok()?;
        if found.is_none() && !self.entities[scope.index()].is_partial {
            self.report(self.no_such_attribute(scope, target.name));
        }
        found
    }

    /// The entity `name`, which must be `entity` or one of its supertypes.
    fn expect_supertype(&mut self, entity: EntityId, name: Name) -> Option<EntityId> {
        let supertype = self.require_entity(name).map_err(|fault| self.report(fault)).ok()?;
        if self.is_a(entity, supertype) {
            return Some(supertype);
        }

        if !self.entities[entity.index()].is_partial {
            let written = self.text(name);
            let own = &self.tables[entity].name;
            let message = format!("`{written}` is not a supertype of `{own}`");
            self.report(Diagnostic::new(name.span, message));
        }
        None
    }

    /// The most specific declaration of the attribute `name` that `entity` has or inherits.
    pub(super) fn attribute(
        &mut self,
        entity: EntityId,
        name: Name,
    ) -> Result<Option<AttributeId>, Diagnostic> {
        let mut found: Option<AttributeId> = None;
        for &owner in self.entities[entity.index()].lineage.iter().rev() {
            for &id in &self.tables[owner].attributes {
                // In an unoptimised build, `.0` compares without a call.
                if self.attributes[id.index()].name.symbol.0 != name.symbol.0 {
                    continue;
                }

                let nearer = *found.get_or_insert(id);
                let is_same =
                    self.tables.first_declaration(nearer) == self.tables.first_declaration(id);
                if is_same || self.is_a(self.tables[nearer].owner, owner) {
                    continue;
                }

                // Of two unrelated attributes, one that has been RENAMED has given the name up.
                if self.is_renamed(entity, id) {
                    continue;
                }
                if !self.is_renamed(entity, nearer) {
                    return Err(self.ambiguous_attribute(entity, name, id, nearer));
                }
                found = Some(id);
            }
        }

        #[cfg(feature = "editor")]
        self.observe_attribute(name, entity, found);
        Ok(found)
    }

    fn ambiguous_attribute(
        &self,
        entity: EntityId,
        name: Name,
        one: AttributeId,
        other: AttributeId,
    ) -> Diagnostic {
        let written = self.text(name);
        let own = &self.tables[entity].name;
        let one = &self.tables[self.tables[one].owner].name;
        let other = &self.tables[self.tables[other].owner].name;

        let message = format!(
            "`{written}` is ambiguous: `{own}` has one from `{one}` and one from `{other}`"
        );
        let help = format!("qualify it, as in `SELF\\{one}.{written}`");
        Diagnostic::new(name.span, message).help(help)
    }

    /// Whether `attribute` goes by another name in `entity`.
    fn is_renamed(&self, entity: EntityId, attribute: AttributeId) -> bool {
        let first = Some(self.tables.first_declaration(attribute));
        let symbol = |id: AttributeId| self.attributes[id.index()].name.symbol;
        let last =
            self.attributes_of(entity).filter(|&id| self.tables[id].redeclares == first).last();
        last.is_some_and(|last| symbol(last) != symbol(attribute))
    }

    pub(super) fn attributes_of(&self, entity: EntityId) -> impl Iterator<Item = AttributeId> {
        let lineage = self.entities[entity.index()].lineage.iter();
        lineage.flat_map(|&owner| self.tables[owner].attributes.iter().copied())
    }

    pub(super) fn no_such_attribute(&self, entity: EntityId, name: Name) -> Diagnostic {
        let written = self.text(name);
        let own = &self.tables[entity].name;
        let names = self.attributes_of(entity).map(|id| self.tables[id].name.as_str());
        Diagnostic::new(name.span, format!("`{own}` has no attribute `{written}`"))
            .suggest(nearest(written, names))
    }
}

/// Whether it is new or `RENAMED`, and not a redeclaration under the inherited name.
fn brings_name(written: &ast::Attribute) -> bool {
    written.target.entity.is_none() || written.renamed.is_some()
}

fn name_of(written: &ast::Attribute) -> Name {
    written.renamed.unwrap_or(written.target.name)
}
