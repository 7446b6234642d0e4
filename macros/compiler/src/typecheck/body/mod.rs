//! Walks one formula or algorithm. The syntax tree gives the places, and the program, which is
//! walked beside it, gives what each name means. A part that is already a fault is passed over.

mod algorithm;
mod arithmetic;
mod assignment;
mod builtin;
mod call;
mod case;
mod comparison;
mod expression;
mod operation;
mod path;
mod statement;
mod value;

pub use value::{Known, Reflection, Value};

use super::types::{Classes, Types};
use super::{Context, lint};
use crate::Severity;
use crate::diagnostic::Diagnostic;
use crate::resolve::{Resolved, Role, Site, WrittenFormula};
use crate::source::Span;
use crate::syntax::ast;
use crate::tables::code::Expression;
use crate::tables::{Tables, Type};
use algorithm::{Alias, Variable};
use assignment::Taker;

pub struct Checker<'c, 'a> {
    pub(super) context: &'c mut Context<'a>,
    pub(super) resolved: &'a Resolved,
    pub(super) tables: &'a Tables,
    pub(super) site: &'a Site,
    variables: Vec<Variable>,
    /// Those in view, the innermost last.
    aliases: Vec<Alias>,
    /// Whether `SELF` has been met, or a fault that may have hidden it.
    may_use_self: bool,
    /// The reason of the latest fault that has been put in the program.
    last_fault: Option<String>,
}

impl<'c, 'a> Checker<'c, 'a> {
    pub(super) fn new(context: &'c mut Context<'a>, site: &'a Site) -> Self {
        let resolved = context.types.resolved;
        Self {
            context,
            resolved,
            tables: &resolved.tables,
            site,
            variables: Vec::new(),
            aliases: Vec::new(),
            may_use_self: false,
            last_fault: None,
        }
    }

    pub fn formula(&mut self, written: &WrittenFormula, bound: &mut Expression) {
        let tree = &*written.tree;
        match written.role {
            Role::Condition => self.domain_rule(tree, bound),
            Role::Bound => {
                self.integer(tree, bound);
            }
            Role::Derivation(id) => {
                let value = self.expression(tree, bound);
                let name = self.resolved.attribute_spans[id.index()].name;
                self.assign(&value, &self.tables[id].ty, Taker::Attribute(name));
            }
            Role::Constant(id) => {
                let value = self.expression(tree, bound);
                self.assign(&value, &self.tables[id].ty, Taker::Constant(self.site.name.span));
                self.context.constants[id.index()] = value.known.lasting();
            }
        }
    }

    fn domain_rule(&mut self, written: &ast::Expression, bound: &mut Expression) {
        self.expect(written, bound, Classes::LOGICAL);

        if self.site.self_type.is_some() && !self.may_use_self {
            let owner = self.text(self.site.name.span);
            let message = format!("this rule uses nothing of `{owner}`");
            self.report(lint(written.span, message).note("it is the same for all of its values"));
        }
    }

    /// Checks an expression that must be of the class `wanted`.
    fn expect(
        &mut self,
        written: &ast::Expression,
        bound: &mut Expression,
        wanted: Classes,
    ) -> Value {
        let value = self.expression(written, bound);

        let found = self.plain_classes(&value);
        if !found.meets(wanted) {
            let message = format!("expected {}, found {}", wanted.noun(), found.noun());
            return self.refuse(Diagnostic::new(written.span, message), bound);
        }
        self.lint_unless(value, wanted)
    }

    /// `value`, or else an unknown one if it is never of the class `wanted`.
    pub(super) fn lint_unless(&mut self, value: Value, wanted: Classes) -> Value {
        if self.classes(&value).meets(wanted) {
            return value;
        }

        let message = format!("expected {}, found {}", wanted.noun(), self.describe(&value));
        self.report(lint(value.span, message));
        Value::unknown(value.span)
    }

    /// Checks an index, a count or a bound.
    fn integer(&mut self, written: &ast::Expression, bound: &mut Expression) -> Value {
        let value = self.expect(written, bound, Classes::NUMBER);
        self.lint_if_real(&value);
        value
    }

    fn lint_if_real(&mut self, value: &Value) {
        if matches!(self.tables.underlying(&value.ty), Type::Real) {
            let message = format!("expected an integer, found {}", self.describe(value));
            self.report(lint(value.span, message));
        }
    }

    /// Reports `fault` as more than a lint, and leaves it in the place of `bound`.
    fn refuse(&mut self, fault: Diagnostic, bound: &mut Expression) -> Value {
        let reason = fault.reason_in(self.text(self.site.name.span));
        self.last_fault = Some(reason.clone());
        *bound = Expression::Fault(reason);

        let span = fault.span.unwrap_or(self.site.name.span);
        self.report(match self.site.severity {
            Severity::Error => fault.sacrifice("the bound is not evaluated"),
            severity => fault.with_severity(severity),
        });
        self.may_use_self = true;
        Value::unknown(span)
    }

    pub(super) fn report(&mut self, fault: Diagnostic) {
        self.context.faults.push(self.resolved.with_import_chain(fault, self.site));
    }

    pub(super) fn types(&self) -> &Types<'a> {
        &self.context.types
    }

    pub(super) fn text(&self, span: Span) -> &'a str {
        self.resolved.sources().text(span)
    }
}
