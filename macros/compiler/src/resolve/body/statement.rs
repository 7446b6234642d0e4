//! Resolves statements.

use super::Binding;
use crate::diagnostic::Diagnostic;
use crate::resolve::Resolver;
use crate::source::Span;
use crate::syntax::ast::{self, ExpressionKind, Kind};
use crate::tables::Type;
use crate::tables::code::{Counter, Expression, Repeat, Statement};

impl Resolver {
    pub(super) fn statements(&mut self, written: &[ast::Statement]) -> Vec<Statement> {
        let mut out = Vec::new();
        for statement in written {
            if let Err(fault) = self.statement(statement, &mut out) {
                out.push(Statement::Fault(self.reason(fault)));
            }
        }
        out
    }

    fn statement(
        &mut self,
        written: &ast::Statement,
        out: &mut Vec<Statement>,
    ) -> Result<(), Diagnostic> {
        let statement = match written {
            ast::Statement::Assign { target, value } => self.assignment(target, value)?,
            ast::Statement::Call(call) => self.procedure_call(call)?,
            ast::Statement::If { condition, then, otherwise } => Statement::If {
                condition: self.value(condition),
                then: self.statements(then),
                otherwise: self.statements(otherwise),
            },
            ast::Statement::Case { selector, actions, otherwise } => Statement::Case {
                selector: self.value(selector),
                actions: actions.iter().map(|action| self.case_action(action)).collect(),
                otherwise: self.statements(otherwise.as_deref().map_or(&[], std::slice::from_ref)),
            },
            ast::Statement::Repeat(repeat) => Statement::Repeat(Box::new(self.repeat(repeat))),
            ast::Statement::Alias { name, target, body } => {
                let target = self.expression(target);
                self.bodies.written.aliases.insert(name.span, target.0.clone());

                #[cfg(feature = "editor")]
                self.observe_binding(*name);
                self.frame().bindings.push((*name, Binding::Alias(target)));
                out.extend(self.statements(body));
                self.frame().bindings.pop();
                return Ok(());
            }
            ast::Statement::Block(body) => {
                out.extend(self.statements(body));
                return Ok(());
            }
            ast::Statement::Return { value, span } => {
                self.return_statement(value.as_ref(), *span)?
            }
            ast::Statement::Escape(span) => self.jump(Statement::Escape, *span)?,
            ast::Statement::Skip(span) => self.jump(Statement::Skip, *span)?,
        };
        out.push(statement);
        Ok(())
    }

    /// Its labels, and what is done for them.
    fn case_action(&mut self, written: &ast::CaseAction) -> (Vec<Expression>, Vec<Statement>) {
        let labels = self.arguments(&written.labels);
        let body = self.statements(std::slice::from_ref(&written.statement));
        (labels, body)
    }

    fn return_statement(
        &mut self,
        value: Option<&ast::Expression>,
        span: Span,
    ) -> Result<Statement, Diagnostic> {
        let is_in_function = self.scopes[self.current].kind == Kind::Function;
        match value {
            Some(value) if is_in_function => Ok(Statement::Return(self.value(value))),
            Some(_) => Err(Diagnostic::new(span, "only a function returns a value")),
            None if is_in_function => Err(Diagnostic::new(span, "a function must return a value")),
            None => Ok(Statement::Return(Expression::Indeterminate)),
        }
    }

    fn assignment(
        &mut self,
        target: &ast::Expression,
        value: &ast::Expression,
    ) -> Result<Statement, Diagnostic> {
        let place = self.value(target);
        let root = if let Expression::Path(root, _) = &place { root } else { &place };
        if !matches!(root, Expression::Variable(_) | Expression::Outer(..) | Expression::Fault(_)) {
            let message = "only a variable or a parameter can be assigned to";
            return Err(Diagnostic::new(target.span, message));
        }

        Ok(Statement::Assign(place, self.value(value)))
    }

    fn procedure_call(&mut self, call: &ast::Expression) -> Result<Statement, Diagnostic> {
        let (name, written) = match &call.kind {
            ExpressionKind::Name(name) => (*name, &[][..]),
            ExpressionKind::Call(name, arguments) => (*name, arguments.as_slice()),
            _ => {
                let message = "expected an assignment or a procedure call";
                return Err(Diagnostic::new(call.span, message));
            }
        };

        if let Some(builtin) = name.symbol.builtin().filter(|builtin| builtin.is_procedure()) {
            let arguments = self.builtin_arguments(name, builtin, written)?;
            return Ok(Statement::Builtin(builtin, arguments));
        }

        let arguments = self.arguments(written);
        let key = self.find(name, "procedure", &[Kind::Procedure])?;
        Ok(Statement::Call(self.callee(name, key, written.len())?, arguments))
    }

    fn repeat(&mut self, written: &ast::Repeat) -> Repeat {
        let outer = self.frame().bindings.len();
        let counter = written.counter.as_ref().map(|counter| self.counter(counter));
        let mut condition = |test| self.value(test);
        let while_true = written.while_true.as_ref().map(&mut condition);
        let until_true = written.until_true.as_ref().map(&mut condition);

        self.frame().loops += 1;
        let body = self.statements(&written.body);
        self.frame().loops -= 1;

        self.frame().bindings.truncate(outer);
        Repeat { counter, while_true, until_true, body }
    }

    fn counter(&mut self, written: &ast::Counter) -> Counter {
        let first = self.value(&written.first);
        let last = self.value(&written.last);
        let step = match &written.step {
            Some(step) => self.value(step),
            None => Expression::Integer(1),
        };

        // The limits cannot see the variable, so it is declared after them.
        let variable = self.declare_variable(written.variable, Type::Number);
        Counter { variable, first, last, step }
    }

    fn jump(&mut self, statement: Statement, span: Span) -> Result<Statement, Diagnostic> {
        if self.frame().loops == 0 {
            let message = format!("`{}` is not inside a REPEAT", self.scopes.text(span));
            return Err(Diagnostic::new(span, message));
        }
        Ok(statement)
    }
}
