//! The operators on numbers, strings and binaries, with their values for constant operands.

use super::value::{Known, Value};
use super::{Checker, Classes, lint};
use crate::source::Span;
use crate::syntax::ast::Operation;
use crate::tables::Type;
use crate::tables::code::Operator;

/// No name is longer, and constants that double each other would soon fill the memory.
const LONGEST_TEXT: usize = 1000;
/// Up to here an `f64` has every integer.
const LARGEST_EXACT: f64 = (1u64 << 53) as f64;

impl Checker<'_, '_> {
    pub(super) fn arithmetic(
        &mut self,
        span: Span,
        left: &Value,
        operation: &Operation,
        right: &Value,
    ) -> Value {
        use Operator::*;

        let operator = operation.operator;
        if matches!(operator, Divide | IntegerDivide | Modulo) && right.number() == Some(0.0) {
            self.report(lint(right.span, "this divides by zero"));
        }

        // Where one of these operands may be an aggregate, so may the result.
        let is_scalar = |classes: fn(&Self, &Value) -> Classes| {
            let is_scalar = |value: &Value| !classes(self, value).meets(Classes::AGGREGATE);
            match operator {
                Add => is_scalar(left) && is_scalar(right),
                Subtract | Multiply => is_scalar(left),
                _ => true,
            }
        };
        let is_sound = self.classes(left).allow(operator, self.classes(right), Classes::ANY);
        if !is_scalar(Self::classes) || (!is_sound && !is_scalar(Self::plain_classes)) {
            return Value::unknown(span);
        }

        let ty = self.result_type(left, operator, right);
        let plain = u8::from(is_scalar(Self::plain_classes));
        Value { span, ty, plain, known: fold(&left.known, operator, &right.known) }
    }

    /// `INTEGER` or `REAL`, or else `NUMBER` if `value` may be either.
    pub(super) fn number_type(&self, value: &Value) -> Type {
        match self.tables.underlying(&value.ty) {
            Type::Integer => Type::Integer,
            Type::Real => Type::Real,
            _ => Type::Number,
        }
    }

    fn result_type(&self, left: &Value, operator: Operator, right: &Value) -> Type {
        if operator == Operator::Add {
            match self.classes(left) {
                Classes::NUMBER => {}
                Classes::STRING => return Type::String(None),
                Classes::BINARY => return Type::Binary(None),
                _ => return Type::Generic,
            }
        }

        match (operator, self.number_type(left), self.number_type(right)) {
            (Operator::IntegerDivide | Operator::Modulo, ..) => Type::Integer,
            (Operator::Divide, ..) | (_, Type::Real, _) | (_, _, Type::Real) => Type::Real,
            (_, Type::Integer, Type::Integer) => Type::Integer,
            _ => Type::Number,
        }
    }
}

/// `DIV`, `MOD` and `**` are left to the evaluator, which alone knows how they round.
fn fold(left: &Known, operator: Operator, right: &Known) -> Known {
    let (left, right) = match (left, right) {
        (Known::Number(left), Known::Number(right)) => (left, right),
        (Known::Text(left), Known::Text(right)) if left.len() + right.len() <= LONGEST_TEXT => {
            return Known::Text([&**left, &**right].concat().into());
        }
        _ => return Known::Nothing,
    };

    let result = match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide => left / right,
        _ => return Known::Nothing,
    };
    let is_exact = [left, right, &result].iter().all(|number| number.abs() < LARGEST_EXACT);
    if is_exact { Known::Number(result) } else { Known::Nothing }
}
