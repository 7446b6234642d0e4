//! Walks the expressions whose value is logical. Most of a rule is these, so they make no datum.

use express_schema_storage::Logical;
use express_schema_tables::code::{Builtin, Expression, Operator};

use super::compare::holds_in_order;
use crate::eval::expression::Operations;
use crate::eval::{Evaluator, Outcome, Stop};
use crate::value::{Data, Datum};

/// Whether a chain is one comparison, or operands that are all joined by `AND` or all by `OR`.
#[inline]
pub fn is_logical(operations: Operations) -> bool {
    connective(operations).is_some() || comparison(operations).is_some()
}

/// `AND` or `OR`, if a chain has no other operator.
#[inline]
pub fn connective(operations: Operations) -> Option<Operator> {
    let &(first, _) = operations.first()?;
    let is_connective = matches!(first, Operator::And | Operator::Or);
    (is_connective && operations.iter().all(|&(operator, _)| operator == first)).then_some(first)
}

/// The operator and the right operand, if a chain is one comparison.
#[inline]
pub fn comparison(operations: Operations) -> Option<&'static (Operator, Expression)> {
    use Operator as O;

    let [operation @ (operator, _)] = operations else { return None };
    let is_test = matches!(operator, O::Same | O::NotSame | O::In | O::Like);
    (is_test || is_ordering(*operator)).then_some(operation)
}

/// Whether `operator` compares two numbers by their order.
#[inline]
pub fn is_ordering(operator: Operator) -> bool {
    use Operator as O;

    matches!(
        operator,
        O::Equal | O::NotEqual | O::Less | O::LessOrEqual | O::Greater | O::GreaterOrEqual
    )
}

impl<'m> Evaluator<'m> {
    /// `?` counts as `UNKNOWN`.
    pub(crate) fn logical(&mut self, expression: &'static Expression) -> Outcome<Logical> {
        self.descend()?;
        match expression {
            Expression::Not(operand) => Ok(!self.logical(operand)?),
            Expression::Chain(first, rest) => {
                if let Some((operator, right)) = comparison(rest) {
                    return self.comparison(first, *operator, right);
                }
                match connective(rest) {
                    Some(Operator::And) => self.connect(first, rest, Logical::False),
                    Some(_) => self.connect(first, rest, Logical::True),
                    None => self.truth_of(expression),
                }
            }
            _ => self.truth_of(expression),
        }
    }

    #[inline(never)]
    fn truth_of(&mut self, expression: &'static Expression) -> Outcome<Logical> {
        Self::truth(&self.evaluate(expression)?)
    }

    #[inline]
    pub(crate) fn truth(value: &Datum<'m>) -> Outcome<Logical> {
        match value.data {
            Data::Logical(value) => Ok(value),
            Data::Indeterminate => Ok(Logical::Unknown),
            _ => Err(Stop::operand("a condition", value)),
        }
    }

    /// `AND`, which one `FALSE` operand decides, or `OR`, which one `TRUE` does. EXPRESS gives
    /// operands no order, so that one decides even after another that has no result.
    fn connect(
        &mut self,
        first: &'static Expression,
        rest: Operations,
        decisive: Logical,
    ) -> Outcome<Logical> {
        let mut result = !decisive;
        let mut failure = None;

        for operand in std::iter::once(first).chain(rest.iter().map(|(_, operand)| operand)) {
            match self.logical(operand) {
                Ok(value) if value == decisive => return Ok(decisive),
                Ok(Logical::Unknown) => result = Logical::Unknown,
                Ok(_) => {}
                Err(stop) if stop.is_invalid_operation() => failure = failure.or(Some(stop)),
                Err(stop) => return Err(stop),
            }
        }
        failure.map_or(Ok(result), Err)
    }

    #[inline]
    fn comparison(
        &mut self,
        left: &'static Expression,
        operator: Operator,
        right: &'static Expression,
    ) -> Outcome<Logical> {
        if is_ordering(operator)
            && let Some(left) = self.plain_integer(left)
            && let Some(right) = self.plain_integer(right)
        {
            return Ok(holds_in_order(operator, left.cmp(&right)).into());
        }

        match (operator, right) {
            (Operator::In, Expression::Builtin(Builtin::TypeOf, arguments)) => {
                self.type_test(left, &arguments[0])
            }
            _ => self.general_comparison(left, operator, right),
        }
    }

    #[inline(never)]
    fn general_comparison(
        &mut self,
        left: &'static Expression,
        operator: Operator,
        right: &'static Expression,
    ) -> Outcome<Logical> {
        let left_value = self.evaluate_open(left)?;
        let right_value = self.evaluate_open(right)?;

        let answer = if left_value.is_probe() || right_value.is_probe() {
            Self::truth(&self.apply_to_probe(&left_value, operator, &right_value)?)?
        } else if matches!(operator, Operator::Equal | Operator::NotEqual)
            && left_value.is_instance()
            && right_value.is_instance()
        {
            let left_group = self.compared_group(left, right, left_value)?;
            let right_group = self.compared_group(right, left, right_value)?;
            return self.compare(&left_group, operator, &right_group);
        } else {
            self.compare(&left_value, operator, &right_value)?
        };

        if operator == Operator::In
            && let &Expression::Variable(variable) = right
        {
            self.note_membership(&left_value, variable, answer);
        }
        Ok(answer)
    }

    /// `{low < item < high}`, which is `UNKNOWN` if any of the three is `?`.
    pub(crate) fn interval(
        &mut self,
        low: &'static Expression,
        rest: Operations,
    ) -> Outcome<Logical> {
        let mut result = Logical::True;
        let mut left = self.evaluate(low)?;

        for (operator, operand) in rest {
            let right = self.evaluate(operand)?;
            result = match (result, self.compare(&left, *operator, &right)?) {
                (Logical::Unknown, _) | (_, Logical::Unknown) => Logical::Unknown,
                (earlier, this) => earlier & this,
            };
            left = right;
        }
        Ok(result)
    }
}
