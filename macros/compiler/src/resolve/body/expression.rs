//! Resolves literals and operators.

use super::Typed;
use crate::diagnostic::Diagnostic;
use crate::resolve::Resolver;
use crate::syntax::Symbol;
use crate::syntax::ast::{self, ExpressionKind as Kind, Name, Operation};
use crate::tables::code::{Expression, Operator};
use crate::tables::{AggregateKind, AggregateType, Bound, Type};

impl Resolver {
    pub(super) fn expression(&mut self, written: &ast::Expression) -> Typed {
        let value = match &written.kind {
            Kind::Indeterminate => Expression::Indeterminate,
            Kind::Integer(value) => Expression::Integer(*value),
            Kind::Real(value) => Expression::Real(*value),
            Kind::Logical(value) => Expression::Logical(*value),
            Kind::String(text) => Expression::String(self.string(text)),
            Kind::Binary(bits) => Expression::Binary(self.string(bits)),
            Kind::Unary(Symbol::NOT, operand) => Expression::Not(Box::new(self.value(operand))),
            Kind::Unary(Symbol::MINUS, operand) => {
                Expression::Negate(Box::new(self.value(operand)))
            }
            Kind::Unary(_, operand) => self.value(operand),
            Kind::Interval(low, rest) => self.interval(low, rest),
            Kind::Aggregate(elements) => self.aggregate_initializer(elements),
            Kind::Broken => Expression::Fault("the expression has a syntax error".to_owned()),
            Kind::Invalid(why) => return self.fault(Diagnostic::new(written.span, *why)),

            // Only these can lead to an entity.
            Kind::SelfValue => return self.self_value(written),
            Kind::Name(name) => return self.name(*name),
            Kind::Call(name, arguments) => return self.call(*name, arguments),
            Kind::Path(root, qualifiers) => return self.path(root, qualifiers),
            Kind::Chain(first, rest) => return self.chain(first, rest),
            Kind::Query { variable, source, condition } => {
                return self.query(*variable, source, condition);
            }
        };
        (value, Type::Generic)
    }

    /// Resolves an expression whose type is of no use.
    pub(super) fn value(&mut self, written: &ast::Expression) -> Expression {
        let (value, _) = self.expression(written);
        value
    }

    /// `GENERIC` unless `ty` is an aggregate.
    pub(super) fn element_type(&self, ty: &Type) -> Type {
        match self.tables.underlying(ty) {
            Type::Aggregate(aggregate) => aggregate.element.clone(),
            _ => Type::Generic,
        }
    }

    fn self_value(&mut self, written: &ast::Expression) -> Typed {
        let Some(ty) = self.self_type() else {
            let message = "`SELF` can be used only in an entity or a type";
            return self.fault(Diagnostic::new(written.span, message));
        };
        (Expression::SelfValue, ty)
    }

    fn query(
        &mut self,
        variable: Name,
        source: &ast::Expression,
        condition: &ast::Expression,
    ) -> Typed {
        let (source, ty) = self.expression(source);

        let variable = self.declare_variable(variable, self.element_type(&ty));
        let condition = Box::new(self.value(condition));
        self.frame().bindings.pop();

        (Expression::Query { variable, source: Box::new(source), condition }, ty)
    }

    fn interval(&mut self, low: &ast::Expression, rest: &[Operation]) -> Expression {
        let low = Box::new(self.value(low));
        let rest = rest.iter().map(|next| (next.operator, self.value(&next.operand)));
        Expression::Interval(low, rest.collect())
    }

    fn aggregate_initializer(&mut self, written: &[ast::Element]) -> Expression {
        let mut elements = Vec::with_capacity(written.len());
        for ast::Element { value, repetition } in written {
            let value = self.value(value);
            let count = repetition.as_ref().map(|count| self.value(count));
            elements.push((value, count));
        }
        Expression::Aggregate(elements)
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
                (Expression::String(self.string(&text)), Type::Generic)
            }
            _ => self.expression(first),
        };
        if rest.is_empty() {
            return (first, ty);
        }

        let mut operations = Vec::with_capacity(rest.len());
        for Operation { operator, operand, .. } in rest {
            let (operand, right) = self.expression(operand);
            operations.push((*operator, operand));

            if !self.keeps_elements(&ty, *operator, &right) {
                ty = Type::Generic;
            }
        }
        (Expression::Chain(Box::new(first), operations), ty)
    }

    /// Whether `left operator right` is an aggregate of the elements of `left`.
    fn keeps_elements(&self, left: &Type, operator: Operator, right: &Type) -> bool {
        let Type::Aggregate(aggregate) = self.tables.underlying(left) else { return false };
        match operator {
            Operator::Subtract | Operator::Multiply => true,
            Operator::Add => {
                *right == aggregate.element || self.element_type(right) == aggregate.element
            }
            _ => false,
        }
    }
}

/// An aggregate of any kind and size.
pub fn aggregate_of(element: Type) -> Type {
    Type::Aggregate(Box::new(AggregateType {
        kind: AggregateKind::Any,
        lower: Bound::Literal(0),
        upper: Bound::Unbounded,
        is_unique: false,
        is_sparse: false,
        element,
    }))
}
