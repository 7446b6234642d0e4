//! Checks statements.

use std::slice::IterMut;

use super::algorithm::Access;
use super::assignment::Taker;
use super::operation::Both;
use super::value::Value;
use super::{Checker, Classes, lint};
use crate::syntax::ast::{self, ExpressionKind, Statement as Written};
use crate::tables::Type;
use crate::tables::code::{Counter, Expression, Repeat, Statement};

impl Checker<'_, '_> {
    pub(super) fn block(&mut self, written: &[Written], bound: &mut [Statement]) {
        self.statements(written, &mut bound.iter_mut());
    }

    /// The program has no statement for a block or an alias, only for those in them.
    pub(super) fn statements(&mut self, written: &[Written], bound: &mut IterMut<'_, Statement>) {
        for statement in written {
            match statement {
                Written::Block(body) => self.statements(body, bound),
                Written::Alias { name, target, body } => {
                    self.open_alias(*name, target);
                    self.statements(body, bound);
                    self.aliases.pop();
                }
                _ => {
                    let Some(bound) = bound.next() else { return };
                    self.statement(statement, bound);
                }
            }
        }
    }

    fn statement(&mut self, written: &Written, bound: &mut Statement) {
        match (written, bound) {
            (Written::Assign { target, value }, Statement::Assign(place, new)) => {
                self.assignment((target, place), (value, new));
            }
            (Written::Call(call), Statement::Call(procedure, arguments)) => {
                self.algorithm_call(call.span, *procedure, arguments_of(call), arguments);
            }
            (Written::Call(call), Statement::Builtin(procedure, arguments)) => {
                self.builtin(call.span, *procedure, arguments_of(call), arguments);
            }
            (
                Written::If { condition, then, otherwise },
                Statement::If { condition: test, then: first, otherwise: second },
            ) => {
                self.expect(condition, test, Classes::LOGICAL);
                self.block(then, first);
                self.block(otherwise, second);
            }
            (
                Written::Case { selector, actions, otherwise },
                Statement::Case { selector: value, actions: choices, otherwise: rest },
            ) => {
                self.case((selector, value), actions, choices);
                self.block(otherwise.as_deref().map_or(&[], std::slice::from_ref), rest);
            }
            (Written::Repeat(written), Statement::Repeat(bound)) => self.repeat(written, bound),
            (Written::Return { value: Some(written), .. }, Statement::Return(bound)) => {
                self.result(written, bound);
            }
            _ => {}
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

    fn repeat(&mut self, written: &ast::Repeat, bound: &mut Repeat) {
        if let Some((written, bound)) = written.counter.as_ref().zip(bound.counter.as_mut()) {
            self.counter(written, bound);
        }

        let while_true = written.while_true.as_ref().zip(bound.while_true.as_mut());
        let until_true = written.until_true.as_ref().zip(bound.until_true.as_mut());
        for (written, bound) in while_true.into_iter().chain(until_true) {
            self.expect(written, bound, Classes::LOGICAL);
        }

        self.block(&written.body, &mut bound.body);
    }

    fn counter(&mut self, written: &ast::Counter, bound: &mut Counter) {
        let first = self.expect(&written.first, &mut bound.first, Classes::NUMBER);
        let last = self.expect(&written.last, &mut bound.last, Classes::NUMBER);
        let step = match &written.step {
            Some(step) => self.expect(step, &mut bound.step, Classes::NUMBER),
            None => self.leaf(written.last.span, &bound.step),
        };

        let variable = Value::declared(written.variable.span, Type::Number);
        self.declare_as(bound.variable, variable, Access::Counter);

        match (first.number(), last.number(), step.number()) {
            (_, _, Some(0.0)) => {
                self.report(lint(step.span, "a REPEAT cannot count by a step of 0"))
            }
            (Some(from), Some(to), Some(by)) if (to - from) * by < 0.0 => {
                let message =
                    format!("this REPEAT never runs: a step of {by} leads away from {to}");
                self.report(lint(first.span.to(last.span), message));
            }
            _ => {}
        }
    }
}

fn arguments_of(call: &ast::Expression) -> &[ast::Expression] {
    if let ExpressionKind::Call(_, arguments) = &call.kind { arguments } else { &[] }
}
