//! Checks a function, a procedure or the statements of a global rule, and keeps its variables.

use super::assignment::Taker;
use super::value::{Known, Value};
use super::{Checker, lint};
use crate::resolve::WrittenAlgorithm;
use crate::source::Span;
use crate::syntax::Symbol;
use crate::syntax::ast::{self, Name};
use crate::tables::code::{AlgorithmId, Expression, Statement};
use crate::typecheck::labels::algorithm_of;

pub struct Variable {
    value: Value,
    access: Access,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    /// It may be given several values, so nothing is known of the one that it has.
    Free,
    /// A local that is assigned to in one place, and so has that value or none.
    Once,
    Constant,
    Counter,
}

pub struct Alias {
    name: Symbol,
    value: Value,
    /// Why what it stands for cannot be evaluated.
    fault: Option<String>,
}

impl Checker<'_, '_> {
    pub fn algorithm(
        &mut self,
        id: AlgorithmId,
        written: &WrittenAlgorithm,
        body: &mut [Statement],
    ) {
        let Some(tree) = algorithm_of(written) else { return };
        self.declare_all(id, tree, body);

        // The body begins with an assignment for each initial value.
        let mut bound = body.iter_mut();
        for group in &tree.locals {
            let Some(initial) = &group.initial else { continue };
            for &name in &group.names {
                if let Some(Statement::Assign(target, value)) = bound.next() {
                    self.initial_value(name, target, (initial, value), group.is_constant);
                }
            }
        }

        self.statements(&tree.statements, &mut bound);
    }

    fn declare_all(&mut self, id: AlgorithmId, tree: &ast::Algorithm, body: &[Statement]) {
        let algorithm = &self.resolved.program.algorithms[id.index()];
        let mut assignments = vec![0; algorithm.variables.len()];
        count_assignments(body, &mut assignments);

        let groups = tree.parameters.iter().chain(&tree.locals);
        let declared = groups.flat_map(|group| group.names.iter().map(move |name| (name, group)));
        for (index, (name, group)) in declared.enumerate() {
            let is_local = index >= algorithm.parameters.len();
            let access = match assignments[index] {
                _ if group.is_constant => Access::Constant,
                1 if is_local && tree.declarations.is_empty() => Access::Once,
                _ => Access::Free,
            };

            let value = Value::declared(name.span, algorithm.variables[index].clone());
            self.variables.push(Variable { value, access });
        }
    }

    fn initial_value(
        &mut self,
        name: Name,
        target: &Expression,
        (written, bound): super::operation::Both<'_>,
        is_constant: bool,
    ) {
        let ty = self.leaf(name.span, target).ty;
        let value = self.expression(written, bound);

        let taker =
            if is_constant { Taker::Constant(name.span) } else { Taker::Variable(name.span) };
        self.assign(&value, &ty, taker);
        self.remember(target, value);
    }

    /// Brings the variable of a query into view.
    pub(super) fn declare(&mut self, index: u32, value: Value) {
        self.declare_as(index, value, Access::Free);
    }

    pub(super) fn declare_as(&mut self, index: u32, value: Value, access: Access) {
        let index = index as usize;

        // A variable inside a faulty expression is never declared, and leaves a gap.
        while self.variables.len() <= index {
            self.variables.push(Variable { value: Value::unknown(value.span), access });
        }
        self.variables[index] = Variable { value, access };
    }

    pub(super) fn variable(&self, span: Span, index: u32) -> Value {
        let Some(variable) = self.variables.get(index as usize) else {
            return Value::unknown(span);
        };
        let mut value = variable.value.clone();
        value.span = span;
        value
    }

    /// Notes that `target` has been given `value`.
    pub(super) fn remember(&mut self, target: &Expression, value: Value) {
        if let Some(variable) = self.variable_at(target)
            && matches!(variable.access, Access::Once | Access::Constant)
        {
            variable.value.known = value.known.lasting();
        }
    }

    /// Reports a change to `root`, at `span`, if it is a variable that must keep its value.
    pub(super) fn check_changeable(&mut self, span: Span, root: &Expression) {
        let Some(variable) = self.variable_at(root) else { return };
        let noun = match variable.access {
            Access::Constant => "a constant",
            Access::Counter => "the variable of a REPEAT",
            Access::Free | Access::Once => return,
        };
        variable.value.known = Known::Nothing;

        let name = variable.value.span;
        self.report(lint(
            span,
            format!("`{}` is {noun}, and must not be changed", self.text(name)),
        ));
    }

    fn variable_at(&mut self, bound: &Expression) -> Option<&mut Variable> {
        let &Expression::Variable(index) = bound else { return None };
        self.variables.get_mut(index as usize)
    }

    /// Checks what an alias stands for, and brings it into view.
    pub(super) fn open_alias(&mut self, name: Name, target: &ast::Expression) {
        let mut bound = self.resolved.written.aliases.get(&name.span).cloned().unwrap_or_default();

        self.last_fault = None;
        let value = self.expression(target, &mut bound);
        self.aliases.push(Alias { name: name.symbol, value, fault: self.last_fault.take() });
    }

    /// The value of `name`, if that is an alias. Its use `bound` is given any fault that it has.
    pub(super) fn alias(&self, name: Name, bound: &mut Expression) -> Option<Value> {
        let alias = self.aliases.iter().rfind(|alias| alias.name == name.symbol)?;
        if let Some(reason) = &alias.fault {
            *bound = Expression::Fault(reason.clone());
            return Some(Value::unknown(name.span));
        }
        Some(Value { span: name.span, ..alias.value.clone() })
    }
}

/// Adds to each variable's count the statements of `body` that may change it.
fn count_assignments(body: &[Statement], counts: &mut [usize]) {
    let count = |target: &Expression, counts: &mut [usize], times: usize| match target {
        Expression::Variable(index) => counts[*index as usize] += times,
        Expression::Path(root, _) => {
            if let Expression::Variable(index) = **root {
                counts[index as usize] += UNFOLLOWED;
            }
        }
        _ => {}
    };

    for statement in body {
        match statement {
            Statement::Assign(target, _) => count(target, counts, 1),
            Statement::Call(_, arguments) | Statement::Builtin(_, arguments) => {
                arguments.iter().for_each(|argument| count(argument, counts, UNFOLLOWED));
            }
            Statement::If { then, otherwise, .. } => {
                count_assignments(then, counts);
                count_assignments(otherwise, counts);
            }
            Statement::Case { actions, otherwise, .. } => {
                actions.iter().for_each(|(_, action)| count_assignments(action, counts));
                count_assignments(otherwise, counts);
            }
            Statement::Repeat(repeat) => count_assignments(&repeat.body, counts),
            Statement::Fault(_) => counts.iter_mut().for_each(|count| *count += UNFOLLOWED),
            Statement::Return(_) | Statement::Escape | Statement::Skip => {}
        }
    }
}

/// What a change counts for whose value is not known: as much as two assignments.
const UNFOLLOWED: usize = 2;
