//! Finds comparisons, intervals and intersections whose outcome cannot depend on the values.

use super::operation::Both;
use super::value::{Known, Value};
use super::{Checker, Classes, lint};
use crate::source::Span;
use crate::syntax::ast::Operation;
use crate::tables::Type;
use crate::tables::code::{Expression, Operator};

impl Checker<'_, '_> {
    pub(super) fn compare(&mut self, left: &Value, operation: &Operation, right: &Value) {
        if let Some(side) = [left, right].iter().find(|it| matches!(it.known, Known::Indeterminate))
        {
            return self.report_indeterminate(side.span);
        }

        if matches!(operation.operator, Operator::In) {
            return self.check_member(left, operation.span, right);
        }
        if self.classes(left).is(Classes::AGGREGATE) && self.classes(right).is(Classes::AGGREGATE) {
            return self.check_elements(left, operation.span, right);
        }
        self.check_pair(left, operation.span, right);
    }

    pub(super) fn report_indeterminate(&mut self, span: Span) {
        let fault = lint(span, "a comparison with `?` is always UNKNOWN");
        self.report(fault.help("to ask whether there is a value, use `EXISTS`"));
    }

    /// `{low < item <= high}`, in which each operand is compared with the one before it.
    pub(super) fn interval(
        &mut self,
        span: Span,
        (low, bound_low): Both<'_>,
        written: &[Operation],
        bound: &mut [(Operator, Expression)],
    ) -> Value {
        let mut operands = vec![self.expression(low, bound_low)];
        for (operation, (_, operand)) in written.iter().zip(bound) {
            let previous = &operands[operands.len() - 1];
            let next = self.right_operand(previous, operation, operand);
            let next = next.unwrap_or_else(|| Value::unknown(operation.span));

            self.compare(previous, operation, &next);
            operands.push(next);
        }

        if let [low, item, high] = operands.as_slice()
            && self.is_empty(low, item, high, written)
        {
            self.report(lint(span, "no value is in this interval"));
        }
        Value::computed(span, Type::Logical)
    }

    fn is_empty(&self, low: &Value, item: &Value, high: &Value, signs: &[Operation]) -> bool {
        let open_ends = signs.iter().filter(|sign| sign.operator == Operator::Less).count();
        let is_whole = |number: f64| number.fract() == 0.0;

        match (&low.known, &high.known) {
            (&Known::Number(low), &Known::Number(high))
                if self.number_type(item) == Type::Integer && is_whole(low) && is_whole(high) =>
            {
                high - low < open_ends as f64
            }
            (Known::Number(low), Known::Number(high)) => {
                low > high || (low == high && open_ends > 0)
            }
            (Known::Text(low), Known::Text(high)) => low > high || (low == high && open_ends > 0),
            _ => false,
        }
    }

    /// An intersection or a difference, whose left side is an aggregate.
    pub(super) fn check_overlap(&mut self, left: &Value, operation: &Operation, right: &Value) {
        let classes = self.classes(right);
        if !classes.meets(Classes::AGGREGATE) {
            return self.check_member(right, operation.span, left);
        }

        // What is taken from an aggregate of aggregates may be one element or many.
        let elements = self.types().classes(&self.types().element(&left.ty));
        let may_be_element =
            operation.operator == Operator::Subtract && elements.meets(Classes::AGGREGATE);
        if classes.is(Classes::AGGREGATE) && !may_be_element {
            self.check_elements(left, operation.span, right);
        }
    }

    /// Whether `member` can be among the elements of `aggregate`.
    pub(super) fn check_member(&mut self, member: &Value, place: Span, aggregate: &Value) {
        match &aggregate.known {
            Known::Names(reflection, subject) => self.check_name(member, *reflection, subject),
            Known::Listed { values, .. } => {
                values.iter().for_each(|listed| self.check_pair(member, listed.span, listed));
            }
            _ => self.check_pair(member, place, &self.element_of(aggregate)),
        }
    }

    /// Whether two aggregates can have an element in common.
    fn check_elements(&mut self, left: &Value, place: Span, right: &Value) {
        for (one, other) in [(left, right), (right, left)] {
            if let Known::Names(reflection, subject) = &one.known
                && let Some(names) = other.contents()
            {
                return names.iter().for_each(|name| self.check_name(name, *reflection, subject));
            }
        }

        match (&left.known, &right.known) {
            (Known::Listed { .. }, Known::Listed { .. }) => {}
            (_, Known::Listed { .. }) => {
                return self.check_member(&self.element_of(left), place, right);
            }
            (Known::Listed { .. }, _) => {
                return self.check_member(&self.element_of(right), place, left);
            }
            _ => {}
        }

        if !self.types().meet(&left.ty, &right.ty) {
            let left = self.describe(left);
            let right = self.describe(right);
            self.report(lint(place, format!("{left} and {right} have no element in common")));
        }
    }

    /// Whether two values can be equal.
    pub(super) fn check_pair(&mut self, left: &Value, place: Span, right: &Value) {
        match (&left.known, &right.known) {
            (&Known::Name(reflection), Known::Text(_)) => {
                self.check_name(right, reflection, &Type::Generic)
            }
            (Known::Text(_), &Known::Name(reflection)) => {
                self.check_name(left, reflection, &Type::Generic)
            }
            _ => {}
        }

        if !self.can_be(left, &right.ty) || !self.can_be(right, &left.ty) {
            let left = self.describe(left);
            let right = self.describe(right);
            self.report(lint(place, format!("{left} and {right} have no value in common")));
        }
    }
}
