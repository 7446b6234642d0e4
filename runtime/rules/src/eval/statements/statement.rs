//! Runs statements.

use express_schema_storage::Logical;
use express_schema_tables::code::{Counter, Expression, Repeat, Statement};

use crate::eval::{Evaluator, Outcome, Stop};
use crate::value::{Data, Datum};

/// How a statement ended.
pub enum Flow<'m> {
    Next,
    Escape,
    Skip,
    Return(Datum<'m>),
}

/// Is told of each statement that one frame runs, with the variables of that frame.
pub trait Observer<'m> {
    fn before(&mut self, statement: &'static Statement, variables: &[Datum<'m>]) -> Outcome<()>;

    fn after(&mut self, variables: &[Datum<'m>]);
}

/// The observer of a plain evaluation, which compiles to nothing.
pub struct Unobserved;

impl<'m> Observer<'m> for Unobserved {
    #[inline(always)]
    fn before(&mut self, _: &'static Statement, _: &[Datum<'m>]) -> Outcome<()> {
        Ok(())
    }

    #[inline(always)]
    fn after(&mut self, _: &[Datum<'m>]) {}
}

/// The values that the variable of a loop has still to take.
enum Turns {
    Endless,
    Integers { next: Option<i64>, last: i64, step: i64 },
    Reals { next: f64, last: f64, step: f64 },
}

impl Iterator for Turns {
    type Item = Datum<'static>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::Endless => Some(Datum::INDETERMINATE),
            Self::Integers { next, last, step } => {
                let value = (*next)?;
                let is_past = if *step > 0 { value > *last } else { value < *last };
                *next = value.checked_add(*step);
                (!is_past).then(|| value.into())
            }
            Self::Reals { next, last, step } => {
                let value = *next;
                let is_past = (value - *last) * *step > 0.0;
                *next += *step;
                (!is_past).then(|| value.into())
            }
        }
    }
}

impl<'m> Evaluator<'m> {
    pub(crate) fn run(
        &mut self,
        statements: &'static [Statement],
        observer: &mut impl Observer<'m>,
    ) -> Outcome<Flow<'m>> {
        for statement in statements {
            self.descend()?;
            observer.before(statement, &self.variables[self.base..])?;
            let flow = self.statement(statement, observer)?;
            observer.after(&self.variables[self.base..]);

            if !matches!(flow, Flow::Next) {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    #[inline(always)]
    fn statement(
        &mut self,
        statement: &'static Statement,
        observer: &mut impl Observer<'m>,
    ) -> Outcome<Flow<'m>> {
        match statement {
            Statement::Assign(target, value) => self.assignment(target, value)?,
            Statement::Call(procedure, arguments) => self.call_procedure(*procedure, arguments)?,
            Statement::Builtin(procedure, arguments) => self.edit_list(*procedure, arguments)?,
            Statement::If { condition, then, otherwise } => {
                let is_met = self.logical(condition)? == Logical::True;
                let branch = if is_met { then } else { otherwise };
                if !branch.is_empty() {
                    return self.run(branch, observer);
                }
            }
            Statement::Case { selector, actions, otherwise } => {
                let action = self.choose(selector, actions)?;
                return self.run(action.unwrap_or(otherwise), observer);
            }
            Statement::Repeat(repeat) => return self.repeat(repeat, observer),
            Statement::Return(value) => return Ok(Flow::Return(self.evaluate(value)?)),
            Statement::Escape => return Ok(Flow::Escape),
            Statement::Skip => return Ok(Flow::Skip),
            Statement::Fault(reason) => return Err(Stop::schema_fault(reason)),
        }
        Ok(Flow::Next)
    }

    #[inline(never)]
    fn choose(
        &mut self,
        selector: &'static Expression,
        actions: &'static [(Vec<Expression>, Vec<Statement>)],
    ) -> Outcome<Option<&'static [Statement]>> {
        let selector = self.evaluate(selector)?;
        for (labels, action) in actions {
            for label in labels {
                let label = self.evaluate(label)?;
                if self.equals(&selector, &label)? == Logical::True {
                    return Ok(Some(action));
                }
            }
        }
        Ok(None)
    }

    #[inline(never)]
    fn repeat(
        &mut self,
        repeat: &'static Repeat,
        observer: &mut impl Observer<'m>,
    ) -> Outcome<Flow<'m>> {
        let turns = match &repeat.counter {
            Some(counter) => self.turns(counter)?,
            None => Some(Turns::Endless),
        };
        let Some(turns) = turns else { return Ok(Flow::Next) };

        for value in turns {
            self.spend(1)?;
            if let Some(counter) = &repeat.counter {
                self.variables[self.base + counter.variable as usize] = value;
            }

            if let Some(condition) = &repeat.while_true
                && self.logical(condition)? != Logical::True
            {
                break;
            }

            match self.run(&repeat.body, observer)? {
                Flow::Escape => break,
                Flow::Return(value) => return Ok(Flow::Return(value)),
                Flow::Next | Flow::Skip => {}
            }

            if let Some(condition) = &repeat.until_true
                && self.logical(condition)? == Logical::True
            {
                break;
            }
        }
        Ok(Flow::Next)
    }

    /// `None` if a limit is `?`, so that the loop is passed over.
    fn turns(&mut self, counter: &'static Counter) -> Outcome<Option<Turns>> {
        let first = self.loop_limit(&counter.first)?;
        let last = self.loop_limit(&counter.last)?;
        let step = self.loop_limit(&counter.step)?;

        let Some(next) = first.real() else { return Ok(None) };
        let Some(end) = last.real() else { return Ok(None) };
        let Some(stride) = step.real() else { return Ok(None) };
        if stride == 0.0 {
            return Err(Stop::invalid("a REPEAT has a step of zero"));
        }

        Ok(Some(match (first.data, last.data, step.data) {
            (Data::Integer(first), Data::Integer(last), Data::Integer(step)) => {
                Turns::Integers { next: Some(first), last, step }
            }
            (Data::Integer(first), _, Data::Integer(step)) => {
                let last = if step > 0 { end.floor() } else { end.ceil() };
                Turns::Integers { next: Some(first), last: last as i64, step }
            }
            _ => Turns::Reals { next, last: end, step: stride },
        }))
    }

    #[inline]
    fn loop_limit(&mut self, expression: &'static Expression) -> Outcome<Datum<'m>> {
        match self.plain_integer(expression) {
            Some(value) => Ok(value.into()),
            None => self.evaluate(expression),
        }
    }
}
