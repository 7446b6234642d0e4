//! Checks statements, and finds out how each can end.

use std::slice::IterMut;

use super::algorithm::Access;
use super::assignment::Taker;
use super::flow::Flow;
use super::operation::Both;
use super::value::{Known, Value};
use super::{Checker, Classes, lint};
use crate::syntax::ast::{self, ExpressionKind, Statement as Written};
use crate::tables::Type;
use crate::tables::code::{Counter, Expression, Repeat, Statement};

impl Checker<'_, '_> {
    pub(super) fn block(&mut self, written: &[Written], bound: &mut [Statement]) -> Flow {
        self.statements(written, &mut bound.iter_mut())
    }

    /// The program has no statement for a block or an alias, only for those in them.
    pub(super) fn statements(&mut self, written: &[Written], bound: &mut IterMut<'_, Statement>) -> Flow {
        let mut flow = Flow::ONWARD;
        for statement in written {
            flow = flow.then(match statement {
                Written::Block(body) => self.statements(body, bound),
                Written::Alias { name, target, body } => {
                    self.open_alias(*name, target);
                    let inner = self.statements(body, bound);
                    self.aliases.pop();
                    inner
                }
                _ => bound.next().map_or(Flow::ENDED, |bound| self.statement(statement, bound)),
            });
        }
        flow
    }

    fn statement(&mut self, written: &Written, bound: &mut Statement) -> Flow {
        match (written, bound) {
            (Written::Assign { target, value }, Statement::Assign(place, new)) => {
                self.assignment((target, place), (value, new));
                Flow::ONWARD
            }
            (Written::Call(call), Statement::Call(procedure, arguments)) => {
                self.algorithm_call(call.span, *procedure, arguments_of(call), arguments);
                Flow::ONWARD
            }
            (Written::Call(call), Statement::Builtin(procedure, arguments)) => {
                self.builtin(call.span, *procedure, arguments_of(call), arguments);
                Flow::ONWARD
            }
            (
                Written::If { condition, then, otherwise },
                Statement::If { condition: test, then: first, otherwise: second },
            ) => {
                let condition = self.expect(condition, test, Classes::LOGICAL);
                let then = self.block(then, first);
                let otherwise = self.block(otherwise, second);
                if is_always(&condition, true) { then } else { then.or(otherwise) }
            }
            (Written::Case { .. }, bound @ Statement::Case { .. }) => self.case(written, bound),
            (Written::Repeat(written), Statement::Repeat(bound)) => self.repeat(written, bound),
            (Written::Return { value: Some(written), .. }, Statement::Return(bound)) => {
                self.result(written, bound);
                Flow::ENDED
            }
            (_, Statement::Escape) => Flow::ESCAPED,
            (_, Statement::Skip) => Flow::SKIPPED,

            // A `RETURN` without a value, or a fault.
            _ => Flow::ENDED,
        }
    }

    fn assignment(&mut self, (target, place): Both<'_>, (written, bound): Both<'_>) {
        let variable = self.expression(target, place);
        let root = if let Expression::Path(root, _) = &*place { root } else { &*place };
        self.check_changeable(target.span, root);

        let value = match self.plain_classes(&variable) {
            Classes::ANY => self.expression(written, bound),
            class => self.expect(written, bound, class),
        };
        self.assign(&value, &variable.ty, Taker::Variable(target.span));
        self.remember(place, value);
    }

    fn result(&mut self, written: &ast::Expression, bound: &mut Expression) {
        let value = self.expression(written, bound);

        let algorithms = &self.resolved.program.algorithms;
        let function = self.site.algorithms.last().map(|id| &algorithms[id.index()]);
        if let Some(ty) = function.and_then(|function| function.result.as_ref()) {
            self.assign(&value, ty, Taker::Result(self.site.name.span));
        }
    }

    fn repeat(&mut self, written: &ast::Repeat, bound: &mut Repeat) -> Flow {
        let counter = written.counter.as_ref().zip(bound.counter.as_mut());
        let counts_once = counter.map(|(written, bound)| self.counter(written, bound));

        let mut condition = |written: &Option<ast::Expression>, bound: &mut Option<Expression>| {
            Some(self.expect(written.as_ref()?, bound.as_mut()?, Classes::LOGICAL))
        };
        let while_true = condition(&written.while_true, &mut bound.while_true);
        let until_true = condition(&written.until_true, &mut bound.until_true);
        let body = self.block(&written.body, &mut bound.body);

        let ends_by_while = while_true.is_some_and(|it| !is_always(&it, true));
        let ends_by_until = until_true.is_some_and(|it| !is_always(&it, false));
        let may_not_run = ends_by_while || counts_once == Some(false);
        let may_run_out = ends_by_until || counts_once.is_some();
        body.repeated(may_not_run, may_run_out)
    }

    /// Returns whether it is sure to count at least once.
    fn counter(&mut self, written: &ast::Counter, bound: &mut Counter) -> bool {
        let first = self.expect(&written.first, &mut bound.first, Classes::NUMBER);
        let last = self.expect(&written.last, &mut bound.last, Classes::NUMBER);
        let step = match &written.step {
            Some(step) => self.expect(step, &mut bound.step, Classes::NUMBER),
            None => self.leaf(written.last.span, &bound.step),
        };

        let variable = Value::declared(written.variable.span, Type::Number);
        self.declare_as(bound.variable, variable, Access::Counter);

        if step.number() == Some(0.0) {
            self.report(lint(step.span, "a REPEAT cannot count by a step of 0"));
            return false;
        }
        let (Some(from), Some(to), Some(by)) = (first.number(), last.number(), step.number()) else {
            return false;
        };

        let is_empty = (to - from) * by < 0.0;
        if is_empty {
            let message = format!("this REPEAT never runs: a step of {by} leads away from {to}");
            self.report(lint(first.span.to(last.span), message));
        }
        !is_empty
    }
}

fn arguments_of(call: &ast::Expression) -> &[ast::Expression] {
    if let ExpressionKind::Call(_, arguments) = &call.kind { arguments } else { &[] }
}

fn is_always(condition: &Value, truth: bool) -> bool {
    matches!(condition.known, Known::Logical(Some(known)) if known == truth)
}
