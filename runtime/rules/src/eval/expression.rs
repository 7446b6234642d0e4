//! Walks expressions.

use std::ops::Range;

use express_schema_storage::{Binary, Logical};
use express_schema_tables::AggregateKind;
use express_schema_tables::code::{AlgorithmId, Builtin, Expression, Operator, Step};

use super::operators::condition::is_logical;
use super::{Evaluator, Outcome, Stop, admitted};
use crate::value::{Aggregate, Data, Datum, Text};

/// The operators of a chain, each with its right operand.
pub type Operations = &'static [(Operator, Expression)];

impl<'m> Evaluator<'m> {
    /// The value of `expression`, which is never a probe.
    #[inline]
    pub(super) fn evaluate(&mut self, expression: &'static Expression) -> Outcome<Datum<'m>> {
        let value = self.evaluate_open(expression)?;
        if value.is_probe() { Err(Stop::withdrawn()) } else { Ok(value) }
    }

    /// As [`Self::evaluate`], for the few places that know what to do with a probe.
    #[inline]
    pub(super) fn evaluate_open(&mut self, expression: &'static Expression) -> Outcome<Datum<'m>> {
        match expression {
            Expression::Variable(index) => Ok(self.variable(*index).clone()),
            Expression::Path(root, steps) => self.path(root, steps),
            _ => self.compound(expression),
        }
    }

    fn compound(&mut self, expression: &'static Expression) -> Outcome<Datum<'m>> {
        self.descend()?;
        match expression {
            Expression::SelfValue => Ok(self.this.clone()),
            Expression::Integer(value) => Ok((*value).into()),
            Expression::Real(value) => Ok((*value).into()),
            Expression::Logical(value) => Ok(Logical::from(*value).into()),
            Expression::String(id) => Ok(self.program.strings[id.index()].as_str().into()),
            Expression::Not(operand) => Ok((!self.logical(operand)?).into()),
            Expression::Chain(_, rest) if is_logical(rest) => Ok(self.logical(expression)?.into()),
            Expression::Chain(first, rest) => match self.literal(expression) {
                Some(value) => Ok(value),
                None => self.chain(first, rest),
            },
            Expression::Aggregate(elements) => match self.literal(expression) {
                Some(value) => Ok(value),
                None => self.initializer(elements),
            },
            Expression::Builtin(function, arguments) => match self.plain_integer(expression) {
                Some(value) => Ok(value.into()),
                None => self.builtin(*function, arguments),
            },
            Expression::Call(function, arguments) => self.call(*function, arguments),
            Expression::Construct(entity, arguments) => self.construct(*entity, arguments),
            Expression::Query { variable, source, condition } => {
                self.query(*variable, source, condition)
            }
            _ => self.uncommon(expression),
        }
    }

    /// Kept apart, so that [`Self::compound`] takes little of the stack.
    #[inline(never)]
    fn uncommon(&mut self, expression: &'static Expression) -> Outcome<Datum<'m>> {
        match expression {
            Expression::Item(name, ty) => {
                let name = Text::Borrowed(&self.program.strings[name.index()]);
                Ok(Datum { data: Data::Item(name), ty: *ty })
            }
            Expression::Binary(id) => {
                let digits = self.program.strings[id.index()].bytes();
                Ok(digits.map(|digit| digit == b'1').collect::<Binary>().into())
            }
            Expression::Outer(algorithm, index) => {
                Ok(self.variables[self.outer(*algorithm, *index)?].clone())
            }
            Expression::Constant(id) => self.constant(*id),
            Expression::Population(entity) => Ok(self.population_of(*entity)),
            Expression::Negate(operand) => {
                let operand = self.evaluate(operand)?;
                self.arithmetic((-1).into(), Operator::Multiply, operand)
            }
            Expression::Interval(low, rest) => Ok(self.interval(low, rest)?.into()),
            Expression::Convert(ty, value) => Ok(Datum { ty: Some(*ty), ..self.evaluate(value)? }),
            Expression::Fault(reason) => Err(Stop::schema_fault(reason)),
            _ => Ok(Datum::INDETERMINATE),
        }
    }

    /// The value of `expression` if it is an integer that can be read off without evaluating
    /// anything, as most indexes, limits of loops and counts can.
    #[inline]
    pub(super) fn plain_integer(&self, expression: &Expression) -> Option<i64> {
        match expression {
            Expression::Integer(value) => Some(*value),
            Expression::Variable(index) => match self.variable(*index).data {
                Data::Integer(value) => Some(value),
                _ => None,
            },
            Expression::Builtin(function @ (Builtin::SizeOf | Builtin::HiIndex), arguments) => {
                let Expression::Variable(index) = arguments[0] else {
                    return self.stored_length(&arguments[0]);
                };
                let aggregate = self.variable(index).aggregate()?;
                match function {
                    Builtin::SizeOf => Some(aggregate.len() as i64),
                    _ => aggregate.last_index(),
                }
            }
            _ => None,
        }
    }

    /// `None` if the value of `expression` is not a whole number.
    #[inline]
    pub(super) fn integer(&mut self, expression: &'static Expression) -> Outcome<Option<i64>> {
        match self.plain_integer(expression) {
            Some(value) => Ok(Some(value)),
            None => Ok(self.evaluate(expression)?.integer()),
        }
    }

    /// The place among all variables of one of an enclosing algorithm.
    pub(super) fn outer(&self, algorithm: AlgorithmId, index: u32) -> Outcome<usize> {
        match self.frames.iter().rfind(|frame| frame.algorithm == Some(algorithm)) {
            Some(frame) => Ok(frame.base + index as usize),
            None => Err(Stop::invalid("a variable is used outside its algorithm")),
        }
    }

    #[inline(never)]
    fn chain(&mut self, first: &'static Expression, rest: Operations) -> Outcome<Datum<'m>> {
        let mut left = self.evaluate_open(first)?;
        if let [(Operator::Combine, _), ..] = rest {
            left = self.group_of(first, left)?;
        }

        for &(operator, ref operand) in rest {
            left = match (operator, &left.data) {
                (Operator::And, Data::Logical(Logical::False))
                | (Operator::Or, Data::Logical(Logical::True)) => continue,
                (Operator::Combine, _) => {
                    let right = self.evaluate(operand)?;
                    let right = self.group_of(operand, right)?;
                    self.apply(left, operator, right)?
                }
                _ => {
                    let right = self.evaluate_open(operand)?;
                    self.apply(left, operator, right)?
                }
            };
        }
        Ok(left)
    }

    #[inline]
    pub(super) fn apply(
        &mut self,
        left: Datum<'m>,
        operator: Operator,
        right: Datum<'m>,
    ) -> Outcome<Datum<'m>> {
        use Operator as O;

        if left.is_probe() || right.is_probe() {
            return self.apply_to_probe(&left, operator, &right);
        }

        match operator {
            O::And => Ok((Self::truth(&left)? & Self::truth(&right)?).into()),
            O::Or => Ok((Self::truth(&left)? | Self::truth(&right)?).into()),
            O::Xor => Ok((Self::truth(&left)? ^ Self::truth(&right)?).into()),
            O::Combine => self.combine(left, right),
            O::Add
            | O::Subtract
            | O::Multiply
            | O::Divide
            | O::IntegerDivide
            | O::Modulo
            | O::Power => self.arithmetic(left, operator, right),
            _ => Ok(self.compare(&left, operator, &right)?.into()),
        }
    }

    #[inline(never)]
    pub(super) fn path(
        &mut self,
        root: &'static Expression,
        steps: &'static [Step],
    ) -> Outcome<Datum<'m>> {
        self.descend()?;

        let mut rest = steps;
        let mut value = match root {
            Expression::SelfValue => self.this.clone(),
            &Expression::Variable(variable) => match self.plain_element(variable, steps) {
                Some(element) => {
                    rest = &steps[1..];
                    element.clone()
                }
                None => self.variable(variable).clone(),
            },
            _ => self.evaluate_open(root)?,
        };

        for step in rest {
            value = self.step(value, step)?;
        }
        Ok(value)
    }

    /// The element of `variable` that the first of `steps` picks, if that is plain to see.
    #[inline]
    fn plain_element(&self, variable: u32, steps: &[Step]) -> Option<&Datum<'m>> {
        let Some(Step::Index(index)) = steps.first() else { return None };
        let aggregate = self.variable(variable).aggregate()?;
        Some(&aggregate[aggregate.position(self.plain_integer(index)?)?])
    }

    /// A qualifier that does not apply to its operand gives `?`.
    #[inline]
    pub(super) fn step(&mut self, value: Datum<'m>, step: &'static Step) -> Outcome<Datum<'m>> {
        match (step, &value.data) {
            (_, Data::Probe(probe)) => self.extend_probe(*probe, step),
            (Step::Attribute(attribute), _) => self.attribute(&value, *attribute),
            (Step::Member(member), _) => self.member(&value, *member),
            (Step::Group(entity), _) => {
                Ok(if self.is_a(&value, *entity)? { value } else { Datum::INDETERMINATE })
            }
            (Step::Index(index), Data::Aggregate(aggregate)) => {
                let position = self.integer(index)?.and_then(|index| aggregate.position(index));
                Ok(position.map_or(Datum::INDETERMINATE, |at| aggregate[at].clone()))
            }
            (Step::Index(index), _) => self.substring(&value, index, index),
            (Step::Range(first, last), _) => self.substring(&value, first, last),
        }
    }

    #[inline(never)]
    fn substring(
        &mut self,
        value: &Datum<'m>,
        first: &'static Expression,
        last: &'static Expression,
    ) -> Outcome<Datum<'m>> {
        let Some(range) = self.range(first, last)? else { return Ok(Datum::INDETERMINATE) };

        match &value.data {
            Data::Text(text) => {
                self.spend(text.len() / 8)?;
                let characters: Vec<char> = text.chars().collect();
                let part = characters.get(range).map(String::from_iter);
                Ok(part.map_or(Datum::INDETERMINATE, Datum::from))
            }
            Data::Binary(bits) if range.end <= bits.len() => {
                self.spend(range.end / 8)?;
                Ok(bits.bits().take(range.end).skip(range.start).collect::<Binary>().into())
            }
            _ => Ok(Datum::INDETERMINATE),
        }
    }

    /// The positions from zero that `[first:last]` stands for, if it is a range.
    pub(super) fn range(
        &mut self,
        first: &'static Expression,
        last: &'static Expression,
    ) -> Outcome<Option<Range<usize>>> {
        let first = self.integer(first)?.and_then(|index| usize::try_from(index).ok());
        let last = self.integer(last)?.and_then(|index| usize::try_from(index).ok());

        Ok(match first.zip(last) {
            Some((first, last)) if 1 <= first && first <= last => Some(first - 1..last),
            _ => None,
        })
    }

    #[inline(never)]
    fn initializer(
        &mut self,
        elements: &'static [(Expression, Option<Expression>)],
    ) -> Outcome<Datum<'m>> {
        let mut items = Vec::with_capacity(elements.len());
        for (element, count) in elements {
            let value = self.evaluate(element)?;
            let count = match count {
                Some(count) => self.integer(count)?,
                None => Some(1),
            };

            let Some(count) = count else { return Ok(Datum::INDETERMINATE) };
            let Ok(count) = usize::try_from(count) else {
                return Err(Stop::invalid("an element is repeated a negative number of times"));
            };
            self.spend(count)?;
            items.extend(std::iter::repeat_n(value, count));
        }
        admitted(Aggregate::new(AggregateKind::Any, items))
    }
}
