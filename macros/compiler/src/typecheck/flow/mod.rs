//! Finds functions that can reach their end without `RETURN`.
//!
//! Published functions often go through all the cases of something, and have no `ELSE` or
//! `OTHERWISE` since none is left. So before a way to the end is reported, each thing that the
//! function tests is tried with all its values, to see whether any of them takes that way.

mod samples;
mod subjects;
mod truth;

use super::labels::algorithm_of;
use super::{Context, lint_in};
use crate::diagnostic::Diagnostic;
use crate::resolve::WrittenAlgorithm;
use crate::tables::code::{Algorithm, Counter, Expression, Repeat, Statement};
use samples::Assumption;
use subjects::{Subject, number};

/// The ways in which statements can end, apart from `RETURN`.
#[derive(Clone, Copy)]
struct Flow {
    /// To the statement that comes next.
    goes_on: bool,
    escapes: bool,
    skips: bool,
}

/// One function, with what is taken to hold in it.
#[derive(Clone, Copy)]
struct Run<'r, 'a> {
    context: &'r Context<'a>,
    function: &'r Algorithm,
    assumption: Option<Assumption<'r>>,
}

pub fn check<'r>(
    context: &'r Context<'_>,
    function: &'r Algorithm,
    written: &WrittenAlgorithm,
    body: &'r [Statement],
) -> Option<Diagnostic> {
    let run = Run { context, function, assumption: None };
    if function.result.is_none() || !run.block(body).goes_on {
        return None;
    }

    let found = subjects::find(body);
    let always_returns = |&subject: &Subject<'r>| {
        let constants = found.constants_of(subject);
        run.cases(subject, &constants).all(|run| !run.block(body).goes_on)
    };
    if found.is_too_much() || found.subjects.iter().any(always_returns) {
        return None;
    }

    let message = format!("`{}` can reach its end without a RETURN", function.name);
    let name = written.site.name.span;
    let place = algorithm_of(written)?.last_statement.unwrap_or(name);

    let fault = lint_in(context.types.resolved, &written.site, place, message);
    Some(
        fault
            .related("it is declared at", name)
            .help("if it has no value there, end it with `RETURN (?);`"),
    )
}

impl<'r> Run<'r, '_> {
    fn block(self, body: &'r [Statement]) -> Flow {
        let mut flow = Flow::ONWARD;
        for statement in body {
            if flow.goes_on {
                flow = Flow { goes_on: false, ..flow }.or(self.statement(statement));
            }
        }
        flow
    }

    fn statement(self, statement: &'r Statement) -> Flow {
        match statement {
            Statement::Assign(..) | Statement::Call(..) | Statement::Builtin(..) => Flow::ONWARD,
            Statement::Return(_) | Statement::Fault(_) => Flow::ENDED,
            Statement::Escape => Flow { escapes: true, ..Flow::ENDED },
            Statement::Skip => Flow { skips: true, ..Flow::ENDED },
            Statement::Repeat(repeat) => self.repeat(repeat),
            Statement::Case { selector, actions, otherwise } => {
                self.case(selector, actions, otherwise)
            }
            Statement::If { condition, then, otherwise } => match self.truth(condition) {
                Some(true) => self.block(then),
                Some(false) => self.block(otherwise),
                None => self.block(then).or(self.block(otherwise)),
            },
        }
    }

    fn case(
        self,
        selector: &'r Expression,
        actions: &'r [(Vec<Expression>, Vec<Statement>)],
        otherwise: &'r [Statement],
    ) -> Flow {
        let mut flow = Flow::ENDED;
        for (labels, action) in actions {
            let is_chosen = self.is_among(selector, labels.iter());
            if is_chosen != Some(false) {
                flow = flow.or(self.block(action));
            }
            if is_chosen == Some(true) {
                return flow;
            }
        }

        // One thing is assumed at a time, and a function may have a `CASE` for each of several.
        let labels = || actions.iter().flat_map(|(labels, _)| labels);
        let is_covered = self.closed_cases(selector).is_some_and(|runs| {
            runs.into_iter().all(|run| run.is_among(selector, labels()) == Some(true))
        });
        if is_covered { flow } else { flow.or(self.block(otherwise)) }
    }

    fn repeat(self, repeat: &'r Repeat) -> Flow {
        let may_be = |control: &'r Option<Expression>, truth: bool| {
            control.as_ref().is_some_and(|condition| self.truth(condition) != Some(!truth))
        };
        let may_not_start = may_be(&repeat.while_true, false)
            || repeat.counter.as_ref().is_some_and(|counter| !counts_once(counter));
        let may_run_out = may_be(&repeat.until_true, true) || repeat.counter.is_some();

        let body = self.block(&repeat.body);
        let ends_a_round = body.goes_on || body.skips;
        Flow {
            goes_on: may_not_start || body.escapes || (may_run_out && ends_a_round),
            ..Flow::ENDED
        }
    }
}

fn counts_once(counter: &Counter) -> bool {
    match [&counter.first, &counter.last, &counter.step].map(number) {
        [Some(first), Some(last), Some(step)] => (last - first) * step >= 0.0,
        _ => false,
    }
}

impl Flow {
    const ENDED: Self = Self { goes_on: false, escapes: false, skips: false };
    const ONWARD: Self = Self { goes_on: true, ..Self::ENDED };

    fn or(self, other: Self) -> Self {
        Self {
            goes_on: self.goes_on || other.goes_on,
            escapes: self.escapes || other.escapes,
            skips: self.skips || other.skips,
        }
    }
}
