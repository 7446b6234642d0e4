//! Gives each kind of expression its value.

use super::value::{Known, Value, common_type};
use super::{Checker, Classes, lint};
use crate::resolve::aggregate_of;
use crate::source::Span;
use crate::syntax::Symbol;
use crate::syntax::ast::{self, ExpressionKind as Kind};
use crate::tables::code::{Expression, StringId};
use crate::tables::{AggregateKind, Bound, EntityId, Type};

impl Checker<'_, '_> {
    pub(super) fn expression(
        &mut self,
        written: &ast::Expression,
        bound: &mut Expression,
    ) -> Value {
        let span = written.span;
        match (&written.kind, &mut *bound) {
            (_, Expression::Fault(_)) => {
                self.may_use_self = true;
                Value::unknown(span)
            }
            (Kind::Unary(Symbol::PLUS, operand), _) => self.signed(span, operand, bound, 1.0),
            (Kind::Unary(_, operand), Expression::Negate(inner)) => {
                self.signed(span, operand, inner, -1.0)
            }
            (Kind::Unary(_, operand), Expression::Not(inner)) => {
                self.expect(operand, inner, Classes::LOGICAL);
                Value::computed(span, Type::Logical)
            }
            (Kind::Name(name), Expression::Path(..)) => self.implied_path(*name, bound),
            (Kind::Path(root, qualifiers), Expression::Path(..)) => {
                self.path(span, root, qualifiers, bound)
            }
            (Kind::Call(name, arguments), _) => self.call(span, *name, arguments, bound),
            (Kind::Chain(first, rest), Expression::Chain(inner, operations)) => {
                self.chain(span, (first, inner), rest, operations)
            }
            (Kind::Interval(low, rest), Expression::Interval(inner, operations)) => {
                self.interval(span, (low, inner), rest, operations)
            }
            (Kind::Aggregate(elements), Expression::Aggregate(inner)) => {
                self.initializer(span, elements, inner)
            }
            (
                Kind::Query { source, condition, .. },
                Expression::Query { variable, source: inner, condition: test },
            ) => {
                let source = self.expect(source, inner, Classes::AGGREGATE);
                self.declare(*variable, self.element_of(&source));
                self.expect(condition, test, Classes::LOGICAL);
                self.part_of(span, source)
            }
            _ => self.leaf(span, bound),
        }
    }

    /// A literal, or what a name stands for.
    pub(super) fn leaf(&mut self, span: Span, bound: &Expression) -> Value {
        let of = |ty: Type| Value::declared(span, ty);
        let program = &self.resolved.program;
        let string = |id: StringId| program.strings[id.index()].as_str().into();

        match *bound {
            Expression::Indeterminate => Value::unknown(span).with(Known::Indeterminate),
            Expression::Integer(number) => of(Type::Integer).with(Known::Number(number as f64)),
            Expression::Real(number) => of(Type::Real).with(Known::Number(number)),
            Expression::Logical(truth) => of(Type::Logical).with(Known::Logical(truth)),
            Expression::String(text) => of(Type::String(None)).with(Known::Text(string(text))),
            Expression::Binary(_) => of(Type::Binary(None)),
            Expression::Item(item, ty) => {
                of(ty.map_or(Type::Generic, Type::Defined)).with(Known::Item(string(item)))
            }
            Expression::SelfValue => {
                self.may_use_self = true;
                of(self.site.self_type.clone().unwrap_or(Type::Generic))
            }
            Expression::Variable(index) => self.variable(span, index),
            Expression::Outer(algorithm, index) => {
                of(program.algorithms[algorithm.index()].variables[index as usize].clone())
            }
            Expression::Constant(id) => {
                of(self.tables[id].ty.clone()).with(self.context.constants[id.index()].clone())
            }
            Expression::Population(entity) => self.extent(span, entity),
            Expression::Call(function, _) => {
                of(program.algorithms[function.index()].result.clone().unwrap_or(Type::Generic))
            }
            _ => Value::unknown(span),
        }
    }

    /// Some of the elements of `whole`, which need not keep to its bounds.
    pub(super) fn part_of(&self, span: Span, whole: Value) -> Value {
        let Type::Aggregate(aggregate) = self.tables.underlying(&whole.ty) else {
            return Value::unknown(span);
        };

        let mut part = aggregate.clone();
        if part.kind != AggregateKind::Array {
            part.lower = Bound::Literal(0);
            part.upper = Bound::Unbounded;
        }
        let known = if let Known::Names(..) = whole.known { whole.known } else { Known::Nothing };
        Value { span, ty: Type::Aggregate(part), plain: whole.plain, known }
    }

    fn signed(
        &mut self,
        span: Span,
        operand: &ast::Expression,
        bound: &mut Expression,
        sign: f64,
    ) -> Value {
        let operand = self.expect(operand, bound, Classes::NUMBER);
        let known = operand.number().map_or(Known::Nothing, |number| Known::Number(sign * number));
        Value::computed(span, self.number_type(&operand)).with(known)
    }

    fn initializer(
        &mut self,
        span: Span,
        written: &[ast::Element],
        bound: &mut [(Expression, Option<Expression>)],
    ) -> Value {
        let mut values = Vec::with_capacity(written.len());
        let mut size = Some(0usize);
        for (element, (value, repetition)) in written.iter().zip(bound) {
            values.push(self.expression(&element.value, value));

            let count = match (&element.repetition, repetition) {
                (Some(written), Some(bound)) => self.repetition(written, bound),
                _ => Some(1),
            };
            size = size.zip(count).map(|(size, count)| size.saturating_add(count));
        }

        let element = common_type(values.iter().map(|value| &value.ty));
        Value::computed(span, aggregate_of(element))
            .with(Known::Listed { values: values.into(), size })
    }

    fn repetition(&mut self, written: &ast::Expression, bound: &mut Expression) -> Option<usize> {
        let count = self.integer(written, bound).number()?;
        if count < 0.0 {
            self.report(lint(written.span, format!("an element cannot be repeated {count} times")));
            return None;
        }
        Some(count as usize)
    }

    /// All the instances of `entity`, which must be among those after the `FOR` of a global rule.
    fn extent(&mut self, span: Span, entity: EntityId) -> Value {
        let program = &self.resolved.program;
        let outermost = self.site.algorithms.first();
        let rule = program.rules.iter().find(|rule| Some(&rule.body) == outermost);

        if rule.is_some_and(|rule| !rule.entities.contains(&entity)) {
            let message = format!("`{}` is not among the entities after `FOR`", self.text(span));
            let note = "they decide which schemas get the rule, and which extents it may use";
            self.report(lint(span, message).note(note));
        }
        Value::declared(span, aggregate_of(Type::Entity(entity)))
    }
}
