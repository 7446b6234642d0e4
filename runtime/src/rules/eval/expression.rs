//! Walks expressions.

use express_schema_tables::AggregateKind;
use express_schema_tables::code::{AlgorithmId, Expression, Operator, Step};

use super::probe::refusal;
use super::{Evaluator, Outcome, Stop};
use crate::rules::UnevaluatedKind;
use crate::rules::value::{Aggregate, Data, Datum, Text};
use crate::{Binary, Logical};

impl<'m> Evaluator<'m> {
    /// The value of `expression`, which is never a probe.
    #[inline]
    pub(super) fn evaluate(&mut self, expression: &'static Expression) -> Outcome<Datum<'m>> {
        let value = self.evaluate_open(expression)?;
        if let Data::Probe(_) = value.data { Err(refusal()) } else { Ok(value) }
    }

    /// As [`Self::evaluate`], for the few places that know what to do with a probe.
    #[inline]
    pub(super) fn evaluate_open(&mut self, expression: &'static Expression) -> Outcome<Datum<'m>> {
        match expression {
            Expression::Variable(index) => Ok(self.variables[self.base + *index as usize].clone()),
            Expression::Integer(value) => Ok((*value).into()),
            Expression::String(id) => Ok(self.program.strings[id.index()].as_str().into()),
            Expression::SelfValue => Ok(self.this.clone()),
            _ => self.compound(expression),
        }
    }

    fn compound(&mut self, expression: &'static Expression) -> Outcome<Datum<'m>> {
        self.descend()?;
        match expression {
            Expression::Path(root, steps) => self.path(root, steps),
            Expression::Chain(first, rest) => self.chain(first, rest),
            Expression::Builtin(function, arguments) => self.builtin(*function, arguments),
            Expression::Call(function, arguments) => self.call(*function, arguments),
            Expression::Not(operand) => Ok((!self.logical(operand)?).into()),
            Expression::Query { variable, source, condition } => {
                self.query(*variable, source, condition)
            }
            Expression::Real(value) => Ok((*value).into()),
            Expression::Logical(value) => Ok(Logical::from(*value).into()),
            Expression::Item(name, ty) => Ok(Datum {
                data: Data::Item(Text::Borrowed(&self.program.strings[name.index()])),
                ty: *ty,
            }),
            Expression::Outer(algorithm, index) => {
                Ok(self.variables[self.outer(*algorithm, *index)?].clone())
            }
            Expression::Aggregate(elements) => self.initializer(elements),
            Expression::Constant(id) => self.constant(*id),
            Expression::Construct(entity, arguments) => self.construct(*entity, arguments),
            _ => self.uncommon(expression),
        }
    }

    #[inline(never)]
    fn uncommon(&mut self, expression: &'static Expression) -> Outcome<Datum<'m>> {
        match expression {
            Expression::Binary(id) => Ok(self.program.strings[id.index()]
                .bytes()
                .map(|bit| bit == b'1')
                .collect::<Binary>()
                .into()),
            Expression::Population(entity) => Ok(self.population_of(*entity)),
            Expression::Negate(operand) => {
                let operand = self.evaluate(operand)?;
                self.apply((-1).into(), Operator::Multiply, operand)
            }
            Expression::Interval(low, rest) => {
                let (mut left, mut results) = (self.evaluate(low)?, Vec::new());
                for (operator, operand) in rest {
                    let right = self.evaluate(operand)?;
                    results.push(self.compare(&left, *operator, &right)?);
                    left = right;
                }
                let is_unknown = results.contains(&Logical::Unknown);
                Ok(if is_unknown {
                    Logical::Unknown.into()
                } else {
                    (!results.contains(&Logical::False)).into()
                })
            }
            Expression::Convert(ty, value) => Ok(Datum { ty: Some(*ty), ..self.evaluate(value)? }),
            Expression::Fault(reason) => Err(Stop::new(UnevaluatedKind::SchemaFault, reason)),
            _ => Ok(Datum::default()),
        }
    }

    /// `?` counts as `UNKNOWN`.
    #[inline]
    pub(super) fn logical(&mut self, expression: &'static Expression) -> Outcome<Logical> {
        Self::truth(&self.evaluate(expression)?)
    }

    #[inline]
    pub fn truth(value: &Datum<'m>) -> Outcome<Logical> {
        match value.data {
            Data::Logical(value) => Ok(value),
            Data::Indeterminate => Ok(Logical::Unknown),
            _ => Err(Stop::operand("a condition", value)),
        }
    }

    /// The place among all variables of one of an enclosing algorithm.
    pub(super) fn outer(&self, algorithm: AlgorithmId, index: u32) -> Outcome<usize> {
        let frame = self.frames.iter().rfind(|frame| frame.algorithm == Some(algorithm));
        frame
            .map(|frame| frame.base + index as usize)
            .ok_or_else(|| Stop::invalid("a variable is used outside its algorithm"))
    }

    #[inline(never)]
    fn chain(
        &mut self,
        first: &'static Expression,
        rest: &'static [(Operator, Expression)],
    ) -> Outcome<Datum<'m>> {
        let mut left = self.evaluate_open(first)?;
        for (operator, operand) in rest {
            left = match (operator, &left.data) {
                (Operator::And, Data::Logical(Logical::False))
                | (Operator::Or, Data::Logical(Logical::True)) => continue,
                _ => match (operator, operand, self.evaluate_open(operand)?) {
                    (Operator::In, &Expression::Variable(variable), right) => {
                        let answer = self.apply(left.clone(), Operator::In, right)?;
                        self.note_membership(&left, variable, Self::truth(&answer)?);
                        answer
                    }
                    (.., right) => self.apply(left, *operator, right)?,
                },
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
        if matches!(left.data, Data::Probe(_)) || matches!(right.data, Data::Probe(_)) {
            return self.apply_to_probe(&left, operator, &right);
        }
        Ok(match operator {
            O::And => (Self::truth(&left)? & Self::truth(&right)?).into(),
            O::Or => (Self::truth(&left)? | Self::truth(&right)?).into(),
            O::Xor => (Self::truth(&left)? ^ Self::truth(&right)?).into(),
            O::Combine => self.combine(&left, &right)?,
            O::Add
            | O::Subtract
            | O::Multiply
            | O::Divide
            | O::IntegerDivide
            | O::Modulo
            | O::Power => self.arithmetic(left, operator, right)?,
            _ => self.compare(&left, operator, &right)?.into(),
        })
    }

    #[inline(never)]
    fn path(&mut self, root: &'static Expression, steps: &'static [Step]) -> Outcome<Datum<'m>> {
        let mut value = self.evaluate_open(root)?;
        for step in steps {
            value = self.step(value, step)?;
        }
        Ok(value)
    }

    /// A qualifier that does not apply to its operand gives `?`.
    #[inline]
    pub(super) fn step(&mut self, value: Datum<'m>, step: &'static Step) -> Outcome<Datum<'m>> {
        match (step, &value.data) {
            (_, Data::Probe(probe)) => self.extend_probe(*probe, step),
            (Step::Attribute(attribute), _) => self.attribute(&value, *attribute),
            (Step::Member(member), _) => self.member(&value, *member),
            (Step::Group(entity), _) => {
                Ok(if self.is_a(&value, *entity)? { value } else { Datum::default() })
            }
            (Step::Index(index), Data::Aggregate(aggregate)) => {
                let position =
                    self.evaluate(index)?.integer().and_then(|index| aggregate.position(index));
                Ok(position.map(|at| aggregate[at].clone()).unwrap_or_default())
            }
            (Step::Index(index), _) => self.substring(&value, index, index),
            (Step::Range(first, last), _) => self.substring(&value, first, last),
        }
    }

    fn substring(
        &mut self,
        value: &Datum<'m>,
        first: &'static Expression,
        last: &'static Expression,
    ) -> Outcome<Datum<'m>> {
        let Some(range) = self.range(first, last)? else { return Ok(Datum::default()) };
        Ok(match &value.data {
            Data::Text(text) => {
                self.spend(text.len() / 8)?;
                let characters: Vec<char> = text.chars().collect();
                characters.get(range).map(|part| String::from_iter(part).into()).unwrap_or_default()
            }
            Data::Binary(bits) if range.end <= bits.len() => {
                self.spend(range.end / 8)?;
                bits.bits().take(range.end).skip(range.start).collect::<Binary>().into()
            }
            _ => Datum::default(),
        })
    }

    /// The positions from zero that `[first:last]` stands for, if it is a range.
    pub(super) fn range(
        &mut self,
        first: &'static Expression,
        last: &'static Expression,
    ) -> Outcome<Option<std::ops::Range<usize>>> {
        let position = |value: Datum<'m>| usize::try_from(value.integer()?).ok();
        let bounds = position(self.evaluate(first)?).zip(position(self.evaluate(last)?));
        Ok(bounds
            .filter(|&(first, last)| 1 <= first && first <= last)
            .map(|(first, last)| first - 1..last))
    }

    #[inline(never)]
    fn initializer(
        &mut self,
        elements: &'static [(Expression, Option<Expression>)],
    ) -> Outcome<Datum<'m>> {
        let mut items = Vec::with_capacity(elements.len());
        for (element, count) in elements {
            let (value, mut times) = (self.evaluate(element)?, 1);
            if let Some(count) = count {
                let Some(count) = self.evaluate(count)?.integer() else {
                    return Ok(Datum::default());
                };
                times = usize::try_from(count).map_err(|_| {
                    Stop::invalid("an element is repeated a negative number of times")
                })?;
            }
            self.spend(times)?;
            items.extend(std::iter::repeat_n(value, times));
        }
        self.admit(Aggregate::new(AggregateKind::Any, items).into())
    }

    #[inline(never)]
    fn query(
        &mut self,
        variable: u32,
        source: &'static Expression,
        condition: &'static Expression,
    ) -> Outcome<Datum<'m>> {
        let (value, is_population) =
            (self.evaluate(source)?, matches!(source, Expression::Population(_)));
        let source = match &value.data {
            Data::Aggregate(source) => source,
            Data::Indeterminate => return Ok(value),
            _ => return Err(Stop::operand("QUERY", &value)),
        };
        let (variable, is_array) =
            (self.base + variable as usize, source.kind == AggregateKind::Array);
        let candidates = self.candidates(source, is_population, variable, condition)?;
        let mut items = Vec::new();
        for at in 0..candidates.as_ref().map_or(source.len(), Vec::len) {
            let item =
                &source[candidates.as_ref().map_or(at, |candidates| candidates[at] as usize)];
            self.spend(1)?;
            self.variables[variable] = item.clone();
            if item.exists() && self.logical(condition)? == Logical::True {
                items.push(item.clone());
            } else if is_array {
                items.push(Datum::default());
            }
        }
        let mut result = Aggregate::new(source.kind, items);
        (result.lower, result.upper, result.elements) =
            (if is_array { source.lower } else { 0 }, source.upper, source.elements);
        result.names = source.names;
        Ok(result.into())
    }
}
