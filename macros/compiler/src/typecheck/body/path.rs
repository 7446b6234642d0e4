//! Follows qualifiers: attributes, groups and indexes.

use super::value::Value;
use super::{Checker, Classes, lint};
use crate::diagnostic::{Diagnostic, nearest};
use crate::source::Span;
use crate::syntax::ast::{self, ExpressionKind, Name, Qualifier};
use crate::tables::code::{Expression, MemberId, Step};
use crate::tables::{AggregateKind, AttributeId, Bound, EntityId, Type, Width};
use crate::typecheck::types::Lookup;

impl Checker<'_, '_> {
    /// A bare name that stands for a path: an alias, or an attribute of `SELF`.
    pub(super) fn implied_path(&mut self, name: Name, bound: &mut Expression) -> Value {
        if let Some(value) = self.alias(name, bound) {
            return value;
        }
        let Expression::Path(root, steps) = bound else { return Value::unknown(name.span) };

        let owner = self.leaf(name.span, root);
        match steps.first() {
            Some(&Step::Attribute(first)) => self.attribute(&owner, name, first),
            _ => Value::unknown(name.span),
        }
    }

    pub(super) fn path(
        &mut self,
        span: Span,
        root: &ast::Expression,
        qualifiers: &[Qualifier],
        bound: &mut Expression,
    ) -> Value {
        // The steps begin with those that the root implies.
        let Expression::Path(inner, steps) = bound else { return Value::unknown(span) };
        let implied = steps.len().saturating_sub(qualifiers.len());
        let mut value = match root.kind {
            ExpressionKind::Name(name) if implied > 0 => self.implied_path(name, bound),
            _ => self.expression(root, inner),
        };

        let Expression::Path(_, steps) = bound else { return Value::unknown(span) };
        let mut group = None;
        for (qualifier, step) in qualifiers.iter().zip(&mut steps[implied..]) {
            value = match self.step(value, qualifier, step, group) {
                Ok(next) => next,
                Err(fault) => return self.refuse(fault, bound),
            };
            group = if let Step::Group(entity) = *step { Some(entity) } else { None };
        }

        value.span = span;
        value
    }

    /// `group` is the qualifier just before, if that is a group.
    fn step(
        &mut self,
        owner: Value,
        qualifier: &Qualifier,
        step: &mut Step,
        group: Option<EntityId>,
    ) -> Result<Value, Diagnostic> {
        let name = match qualifier {
            Qualifier::Attribute(name) | Qualifier::Group(name) => *name,
            Qualifier::Index { first, last } => {
                return self.index(owner, first, last.as_ref(), step);
            }
        };

        let lacks_attributes = |noun: &str| {
            let message =
                format!("{noun} has no attributes, so it has no `{}`", self.text(name.span));
            Diagnostic::new(name.span, message)
        };
        let plain = self.plain_classes(&owner);
        if !plain.meets(Classes::ENTITY) {
            return Err(lacks_attributes(plain.noun()));
        }
        if !self.classes(&owner).meets(Classes::ENTITY) {
            self.report(lacks_attributes(&self.describe(&owner)).into_lint());
            return Ok(Value::unknown(name.span));
        }

        Ok(match *step {
            Step::Attribute(first) => self.attribute(&owner, name, first),
            Step::Member(member) => self.member(&owner, name, member, group),
            Step::Group(entity) => self.group(&owner, name, entity),
            Step::Index(_) | Step::Range(..) => Value::unknown(name.span),
        })
    }

    fn attribute(&self, owner: &Value, name: Name, first: AttributeId) -> Value {
        let declaration = match *self.tables.underlying(&owner.ty) {
            Type::Entity(entity) => self.types().attribute(entity, name.symbol, Some(first)),
            _ => None,
        };
        match declaration {
            Some(id) => Value::declared(name.span, self.tables[id].ty.clone()),
            None => Value::inferred(name.span, self.tables[first].ty.clone()),
        }
    }

    /// An attribute that is sought by its name when the instance is known.
    fn member(
        &mut self,
        owner: &Value,
        name: Name,
        id: MemberId,
        group: Option<EntityId>,
    ) -> Value {
        // That no instance at all can have it has been reported.
        if self.resolved.program.members[id.index()].fault.is_some() {
            return Value::unknown(name.span);
        }

        let is_missing_from_group = group.is_some_and(|it| !self.resolved.is_partial[it.index()]);
        if !is_missing_from_group
            && let Lookup::Found(ty) = self.types().member(&owner.ty, name.symbol)
        {
            return Value::inferred(name.span, ty);
        }

        let written = self.text(name.span);
        let ty = self.describe(owner);
        let message = if is_missing_from_group {
            format!("the group {ty} has no attribute `{written}`")
        } else if self.tables.as_select(&owner.ty).is_some() {
            format!("no item of {ty} has an attribute `{written}`")
        } else {
            format!("no instance of {ty} has an attribute `{written}`")
        };

        let entities = self.types().alternatives(&owner.ty).filter_map(|ty| match *ty {
            Type::Entity(entity) => Some(entity),
            _ => None,
        });
        let attributes = entities.flat_map(|entity| self.resolved.attributes_of(entity));
        let suggestion = nearest(written, attributes.map(|id| self.tables[id].name.as_str()));
        self.report(lint(name.span, message).suggest(suggestion));
        Value::unknown(name.span)
    }

    fn group(&mut self, owner: &Value, name: Name, entity: EntityId) -> Value {
        let group = Type::Entity(entity);
        if !self.can_be(owner, &group) {
            let message = format!(
                "no value of {} is an instance of `{}`",
                self.describe(owner),
                self.text(name.span)
            );
            self.report(lint(name.span, message).note("the qualifier always gives `?`"));
        }
        Value::declared(name.span, group)
    }

    fn index(
        &mut self,
        owner: Value,
        first: &ast::Expression,
        last: Option<&ast::Expression>,
        step: &mut Step,
    ) -> Result<Value, Diagnostic> {
        let not_indexed =
            |noun: &str| Diagnostic::new(first.span, format!("{noun} cannot be indexed"));
        let plain = self.plain_classes(&owner);
        if !plain.meets(Classes::INDEXED) {
            return Err(not_indexed(plain.noun()));
        }
        if !self.classes(&owner).meets(Classes::INDEXED) {
            self.report(not_indexed(&self.describe(&owner)).into_lint());
        }

        match (step, last) {
            (Step::Index(bound), _) => {
                self.position(&owner, first, bound);
            }
            (Step::Range(low, high), Some(last)) => {
                let low = self.position(&owner, first, low);
                let high = self.position(&owner, last, high);
                if low.zip(high).is_some_and(|(low, high)| low > high) {
                    self.report(lint(first.span.to(last.span), "this range ends before it starts"));
                }
            }
            _ => {}
        }
        Ok(self.element_of(&owner))
    }

    /// Checks one index into `owner`, and returns it if it is a constant.
    fn position(
        &mut self,
        owner: &Value,
        written: &ast::Expression,
        bound: &mut Expression,
    ) -> Option<f64> {
        let index = self.integer(written, bound).number()?;
        let (lowest, highest) = self.index_range(&owner.ty)?;

        let limit = match (lowest, highest) {
            (Bound::Literal(lowest), _) if index < lowest as f64 => {
                format!("the first is {lowest}")
            }
            (_, Bound::Literal(highest)) if index > highest as f64 => {
                format!("the last is at most {highest}")
            }
            _ => return Some(index),
        };
        let message = format!("{} has no index {index}: {limit}", self.describe(owner));
        self.report(lint(written.span, message));
        Some(index)
    }

    /// The lowest and the highest index that a value of `ty` can have.
    fn index_range(&self, ty: &Type) -> Option<(Bound, Bound)> {
        let up_to = |highest: Bound| Some((Bound::Literal(1), highest));
        match self.tables.underlying(ty) {
            Type::Aggregate(aggregate) => match aggregate.kind {
                // An array without bounds takes those of its value, as `AGGREGATE` does.
                AggregateKind::Array if aggregate.upper == Bound::Unbounded => None,
                AggregateKind::Any => None,
                AggregateKind::Array => Some((aggregate.lower, aggregate.upper)),
                _ => up_to(aggregate.upper),
            },
            Type::String(width) | Type::Binary(width) => {
                up_to(width.map_or(Bound::Unbounded, |Width { limit, .. }| limit))
            }
            _ => None,
        }
    }
}
