//! Runs statements.

use express_schema_tables::code::{Expression, Operator, Repeat, Statement};

use super::{Evaluator, Outcome, Stop};
use crate::Logical;
use crate::rules::UnevaluatedKind;
use crate::rules::value::Datum;

/// How a statement ended.
pub enum Flow<'m> {
    Next,
    Escape,
    Skip,
    Return(Datum<'m>),
}

impl<'m> Evaluator<'m> {
    pub(super) fn run(&mut self, statements: &'static [Statement]) -> Outcome<Flow<'m>> {
        for statement in statements {
            self.descend()?;
            let flow = match statement {
                Statement::Assign(target, value) => {
                    self.assignment(target, value).map(|()| Flow::Next)
                }
                Statement::If { condition, then, otherwise } => {
                    let branch =
                        if self.logical(condition)? == Logical::True { then } else { otherwise };
                    self.run(branch)
                }
                Statement::Return(value) => self.evaluate(value).map(Flow::Return),
                Statement::Repeat(repeat) => self.repeat(repeat),
                Statement::Case { selector, actions, otherwise } => {
                    let action = self.choose(selector, actions)?;
                    self.run(action.unwrap_or(otherwise))
                }
                Statement::Call(procedure, arguments) => {
                    self.call_procedure(*procedure, arguments).map(|()| Flow::Next)
                }
                Statement::Builtin(procedure, arguments) => {
                    self.edit_list(*procedure, arguments).map(|()| Flow::Next)
                }
                Statement::Escape => Ok(Flow::Escape),
                Statement::Skip => Ok(Flow::Skip),
                Statement::Fault(reason) => Err(Stop::new(UnevaluatedKind::SchemaFault, reason)),
            }?;
            if !matches!(flow, Flow::Next) {
                return Ok(flow);
            }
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
    fn repeat(&mut self, repeat: &'static Repeat) -> Outcome<Flow<'m>> {
        let mut counter = None;
        if let Some(written) = &repeat.counter {
            let (first, last, step) = (
                self.evaluate(&written.first)?,
                self.evaluate(&written.last)?,
                self.evaluate(&written.step)?,
            );
            let Some((last, direction)) =
                last.real().zip(step.real()).filter(|_| first.real().is_some())
            else {
                return Ok(Flow::Next);
            };
            if direction == 0.0 {
                return Err(Stop::invalid("a REPEAT has a step of zero"));
            }
            counter = Some((
                self.base + written.variable as usize,
                Datum::from(first.data),
                last,
                step,
                direction,
            ));
        }
        loop {
            self.spend(1)?;
            if let Some((variable, next, last, _, direction)) = &counter {
                if next.real().is_none_or(|next| (next - last) * direction > 0.0) {
                    break;
                }
                self.variables[*variable] = next.clone();
            }
            if let Some(condition) = &repeat.while_true
                && self.logical(condition)? != Logical::True
            {
                break;
            }
            match self.run(&repeat.body)? {
                Flow::Escape => break,
                Flow::Return(value) => return Ok(Flow::Return(value)),
                Flow::Next | Flow::Skip => {}
            }
            if let Some(condition) = &repeat.until_true
                && self.logical(condition)? == Logical::True
            {
                break;
            }
            if let Some((_, next, _, step, _)) = &mut counter {
                *next = self.arithmetic(std::mem::take(next), Operator::Add, step.clone())?;
            }
        }
        Ok(Flow::Next)
    }
}
