//! Resolves literals and operators.

use super::Typed;
use super::operands::{Class, aggregate_of};
use crate::diagnostic::Diagnostic;
use crate::resolve::Resolver;
use crate::syntax::Symbol;
use crate::syntax::ast::{self, ExpressionKind as Kind, Operation};
use crate::tables::Type;
use crate::tables::code::{Expression, Operator};

impl Resolver {
    pub(super) fn expression(&mut self, written: &ast::Expression) -> Typed {
        match &written.kind {
            Kind::Indeterminate => (Expression::Indeterminate, Type::Generic),
            Kind::Integer(value) => (Expression::Integer(*value), Type::Integer),
            Kind::Real(value) => (Expression::Real(*value), Type::Real),
            Kind::Logical(value) => (Expression::Logical(*value), Type::Logical),
            Kind::String(text) => (Expression::String(self.string(text)), Type::String(None)),
            Kind::Binary(bits) => (Expression::Binary(self.string(bits)), Type::Binary(None)),
            Kind::SelfValue => match self.self_type() {
                Some(ty) => (Expression::SelfValue, ty),
                None => self.fault(Diagnostic::new(
                    written.span,
                    "`SELF` can be used only in an entity or a type",
                )),
            },
            Kind::Name(name) => self.name(*name),
            Kind::Call(name, arguments) => self.call(*name, arguments),
            Kind::Path(root, qualifiers) => self.path(root, qualifiers),
            Kind::Unary(Symbol::NOT, operand) => (
                Expression::Not(Box::new(self.expression_of(operand, Class::Logical))),
                Type::Logical,
            ),
            Kind::Unary(Symbol::MINUS, operand) => (
                Expression::Negate(Box::new(self.expression_of(operand, Class::Number))),
                Type::Number,
            ),
            Kind::Unary(_, operand) => (self.expression_of(operand, Class::Number), Type::Number),
            Kind::Chain(first, rest) => self.chain(first, rest),
            Kind::Interval(low, rest) => {
                let (low, mut ty) = self.expression(low);
                let mut operations = Vec::new();
                for operation in rest {
                    let (operand, operand_ty, _) = self.operation(&ty, operation);
                    operations.push((operation.operator, operand));
                    ty = operand_ty;
                }
                (Expression::Interval(Box::new(low), operations), Type::Logical)
            }
            Kind::Aggregate(elements) => {
                let elements = elements.iter().map(|ast::Element { value, repetition }| {
                    (
                        self.expression(value).0,
                        repetition.as_ref().map(|count| self.expression_of(count, Class::Number)),
                    )
                });
                (Expression::Aggregate(elements.collect()), aggregate_of(Type::Generic))
            }
            Kind::Query { variable, source, condition } => {
                let (source, ty) = self.typed_of(source, Class::Aggregate);
                let variable = self.declare_variable(*variable, self.element_type(&ty));
                let condition = Box::new(self.expression_of(condition, Class::Logical));
                self.frame().bindings.pop();
                (Expression::Query { variable, source: Box::new(source), condition }, ty)
            }
            Kind::Invalid(why) => self.fault(Diagnostic::new(written.span, *why)),
            Kind::Broken => {
                (Expression::Fault("the expression has a syntax error".to_owned()), Type::Generic)
            }
        }
    }

    /// Resolves an expression that must be of the class `wanted`.
    pub(super) fn expression_of(&mut self, written: &ast::Expression, wanted: Class) -> Expression {
        self.typed_of(written, wanted).0
    }

    fn typed_of(&mut self, written: &ast::Expression, wanted: Class) -> Typed {
        let typed = self.expression(written);
        match self.class(&typed.1) {
            Some(found) if found != wanted => {
                let message = format!("expected {}, found {}", wanted.noun(), found.noun());
                self.fault(Diagnostic::new(written.span, message))
            }
            _ => typed,
        }
    }

    fn chain(&mut self, first: &ast::Expression, mut rest: &[Operation]) -> Typed {
        let (first, mut ty) = match &first.kind {
            // Rules spell out type names piece by piece.
            Kind::String(text) => {
                let mut text = text.clone();
                while let [Operation { operator: Operator::Add, operand, .. }, others @ ..] = rest
                    && let Kind::String(more) = &operand.kind
                {
                    text.push_str(more);
                    rest = others;
                }
                (Expression::String(self.string(&text)), Type::String(None))
            }
            _ => self.expression(first),
        };
        if rest.is_empty() {
            return (first, ty);
        }
        let mut operations = Vec::with_capacity(rest.len());
        for operation in rest {
            let (operand, _, result) = self.operation(&ty, operation);
            operations.push((operation.operator, operand));
            ty = result;
        }
        (Expression::Chain(Box::new(first), operations), ty)
    }

    /// The right operand, its type, and the type of the result.
    fn operation(&mut self, left: &Type, operation: &Operation) -> (Expression, Type, Type) {
        let (operand, right) = self.expression(&operation.operand);
        if let Some(result) = self.result_type(left, operation.operator, &right) {
            return (operand, right, result);
        }
        let noun = |ty: &Type| match (self.class(ty), self.class(&self.element_type(ty))) {
            (Some(Class::Aggregate), Some(element)) => {
                format!("an aggregate that holds {}", element.noun())
            }
            (class, _) => class.map_or("a value", Class::noun).to_owned(),
        };
        let sign = self.scopes.text(operation.span);
        let message = format!("`{sign}` cannot be applied to {} and {}", noun(left), noun(&right));
        (self.fault(Diagnostic::new(operation.span, message)).0, Type::Generic, Type::Generic)
    }
}
