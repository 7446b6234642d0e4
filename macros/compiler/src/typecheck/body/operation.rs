//! Checks the operands of binary operators, and works out the results.

use super::value::{DECLARED, Known, Value, common_type};
use super::{Checker, Classes, lint};
use crate::diagnostic::Diagnostic;
use crate::resolve::aggregate_of;
use crate::source::Span;
use crate::syntax::ast::{self, Operation};
use crate::tables::code::{Expression, Operator};
use crate::tables::{EntityId, Type};

/// A union of more is not followed, since each `+` copies what it has so far.
const LONGEST_UNION: usize = 64;

/// An expression as it is written, and as the program has it.
pub type Both<'e> = (&'e ast::Expression, &'e mut Expression);

impl Checker<'_, '_> {
    pub(super) fn chain(
        &mut self,
        span: Span,
        (first, bound_first): Both<'_>,
        written: &[Operation],
        bound: &mut [(Operator, Expression)],
    ) -> Value {
        // The program has joined the strings that a chain starts with.
        let (joined, written) = written.split_at(written.len().saturating_sub(bound.len()));
        let mut left = self.expression(first, bound_first);
        if let Some(last) = joined.last() {
            left.span = left.span.to(last.operand.span);
        }

        for (operation, (_, operand)) in written.iter().zip(bound) {
            let whole = left.span.to(operation.operand.span);
            left = match self.right_operand(&left, operation, operand) {
                Some(right) => self.apply(whole, left, operation, right),
                None => Value::unknown(whole),
            };
        }

        left.span = span;
        left
    }

    /// The right side of `operation`, unless its class cannot go with that of `left`.
    pub(super) fn right_operand(
        &mut self,
        left: &Value,
        operation: &Operation,
        bound: &mut Expression,
    ) -> Option<Value> {
        let right = self.expression(&operation.operand, bound);
        let operator = operation.operator;
        let element = matches!(operator, Operator::In).then(|| self.element_of(&right));

        let are_allowed = |classes: fn(&Self, &Value) -> Classes| {
            let elements = element.as_ref().map_or(Classes::ANY, |it| classes(self, it));
            classes(self, left).allow(operator, classes(self, &right), elements)
        };
        if are_allowed(Self::classes) {
            return Some(right);
        }

        // A product whose left side may be anything has always been evaluated.
        let is_open_product =
            operator == Operator::Multiply && self.plain_classes(left).is(Classes::ANY);
        let is_plain = !is_open_product && !are_allowed(Self::plain_classes);

        let noun = if is_plain { Self::plain_noun } else { Self::describe };
        let sign = self.text(operation.span);
        let message = format!(
            "`{sign}` cannot be applied to {} and {}",
            noun(self, left),
            noun(self, &right)
        );

        if is_plain {
            self.refuse(Diagnostic::new(operation.span, message), bound);
            return None;
        }

        // The operation is still evaluated, so its result keeps the class that is plain.
        self.report(lint(operation.span, message));
        Some(Value::unknown(right.span))
    }

    fn plain_noun(&self, value: &Value) -> String {
        let classes = self.plain_classes(value);
        let elements = self.plain_classes(&self.element_of(value));
        if classes.is(Classes::AGGREGATE) && !elements.is(Classes::ANY) {
            return format!("an aggregate that holds {}", elements.noun());
        }
        classes.noun().to_owned()
    }

    fn apply(&mut self, span: Span, left: Value, operation: &Operation, right: Value) -> Value {
        use Operator::*;

        let is_aggregate = |value: &Value| self.classes(value).is(Classes::AGGREGATE);
        match operation.operator {
            And | Or | Xor | Like => Value::computed(span, Type::Logical),
            Add if is_aggregate(&left) || is_aggregate(&right) => self.union(span, &left, &right),
            Subtract | Multiply if is_aggregate(&left) => {
                self.check_overlap(&left, operation, &right);
                self.part_of(span, left)
            }
            Add | Subtract | Multiply | Divide | IntegerDivide | Modulo | Power => {
                self.arithmetic(span, &left, operation, &right)
            }
            Combine => self.combination(span, &left, operation, &right),
            _ => {
                self.compare(&left, operation, &right);
                Value::computed(span, Type::Logical)
            }
        }
    }

    /// Unlike elements may be put together, for a select to hold. So a union is judged only where
    /// it is used.
    fn union(&self, span: Span, left: &Value, right: &Value) -> Value {
        let added = [self.members_added(left), self.members_added(right)].concat();
        let element = common_type(added.iter().map(|value| &value.ty));

        let is_plain = |side: &Value| self.plain_classes(side).is(Classes::AGGREGATE);
        let is_whole = |side: &Value| side.plain == DECLARED && side.contents().is_none();
        let is_declared = is_plain(left) && is_whole(left) && is_whole(right);
        let plain =
            if is_declared { DECLARED } else { u8::from(is_plain(left) || is_plain(right)) };

        // An aggregate that is added to an aggregate of aggregates may be one element or many.
        let nests = |side: &Value| {
            let element = self.types().element(&side.ty);
            element != Type::Generic && self.types().classes(&element).meets(Classes::AGGREGATE)
        };
        if nests(left) || nests(right) {
            let own = self.types().element(&left.ty);
            let is_kept = right.ty == own || self.types().element(&right.ty) == own;
            let ty = aggregate_of(if is_kept { own } else { Type::Generic });
            return Value { span, ty, plain, known: Known::Nothing };
        }

        let known = match (&left.known, &right.known) {
            (Known::Names(one, _), Known::Names(other, _)) if one == other => {
                Known::Names(*one, Type::Generic)
            }
            _ if added.len() <= LONGEST_UNION => Known::Union(added.into()),
            _ => Known::Nothing,
        };
        Value { span, ty: aggregate_of(element), plain, known }
    }

    /// What one side of a union puts into it.
    fn members_added(&self, side: &Value) -> Vec<Value> {
        let classes = self.classes(side);
        match side.contents() {
            Some(values) => values.to_vec(),
            None if classes.is(Classes::AGGREGATE) => vec![self.element_of(side)],
            None if self.may_be_listed_aggregate(&side.ty) => vec![Value::unknown(side.span)],
            None => vec![side.clone()],
        }
    }

    fn may_be_listed_aggregate(&self, ty: &Type) -> bool {
        self.types().alternatives(ty).any(|it| matches!(it, Type::Aggregate(_)))
    }

    /// `left || right`, which makes one instance of two parts.
    fn combination(
        &mut self,
        span: Span,
        left: &Value,
        operation: &Operation,
        right: &Value,
    ) -> Value {
        let whole = Value::computed(span, Type::GenericEntity);
        let (Known::Constructed(one), Known::Constructed(other)) = (&left.known, &right.known)
        else {
            return whole;
        };

        let clashes =
            |&added: &EntityId| one.iter().find(|&&own| !self.types().can_be_both(own, added));
        if let Some((&own, &added)) = other.iter().find_map(|added| Some((clashes(added)?, added)))
        {
            let own = &self.tables[own].name;
            let added = &self.tables[added].name;
            self.report(lint(
                operation.span,
                format!("no instance is of both `{own}` and `{added}`"),
            ));
            return whole;
        }

        if one.len() + other.len() > LONGEST_UNION {
            return whole;
        }
        whole.with(Known::Constructed([&**one, &**other].concat().into()))
    }
}
