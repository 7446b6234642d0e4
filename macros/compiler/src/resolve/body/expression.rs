//! Resolves literals and operators.

use super::Typed;
use super::operands::{Class, aggregate_of};
use crate::diagnostic::Diagnostic;
use crate::resolve::Resolver;
use crate::syntax::Symbol;
use crate::syntax::ast::{self, ExpressionKind as Kind, Operation};
use crate::tables::Type;
use crate::tables::code::{Expression, Operator};

/// The right side of a binary operation.
struct Operand {
    value: Expression,
    ty: Type,
    /// The type of the whole operation.
    result: Type,
}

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
                None => {
                    let message = "`SELF` can be used only in an entity or a type";
                    self.fault(Diagnostic::new(written.span, message))
                }
            },
            Kind::Name(name) => self.name(*name),
            Kind::Call(name, arguments) => self.call(*name, arguments),
            Kind::Path(root, qualifiers) => self.path(root, qualifiers),
            Kind::Unary(Symbol::NOT, operand) => {
                let operand = self.expression_of(operand, Class::Logical);
                (Expression::Not(Box::new(operand)), Type::Logical)
            }
            Kind::Unary(Symbol::MINUS, operand) => {
                let operand = self.expression_of(operand, Class::Number);
                (Expression::Negate(Box::new(operand)), Type::Number)
            }
            Kind::Unary(_, operand) => (self.expression_of(operand, Class::Number), Type::Number),
            Kind::Chain(first, rest) => self.chain(first, rest),
            Kind::Interval(low, rest) => self.interval(low, rest),
            Kind::Aggregate(elements) => self.aggregate_initializer(elements),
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

    /// Resolves an expression that may be of any class.
    pub(super) fn any_expression(&mut self, written: &ast::Expression) -> Expression {
        let (value, _) = self.expression(written);
        value
    }

    /// Resolves an expression that must be of the class `wanted`.
    pub(super) fn expression_of(&mut self, written: &ast::Expression, wanted: Class) -> Expression {
        let (value, _) = self.typed_of(written, wanted);
        value
    }

    fn typed_of(&mut self, written: &ast::Expression, wanted: Class) -> Typed {
        let (value, ty) = self.expression(written);
        match self.class(&ty) {
            Some(found) if found != wanted => {
                let message = format!("expected {}, found {}", wanted.noun(), found.noun());
                self.fault(Diagnostic::new(written.span, message))
            }
            _ => (value, ty),
        }
    }

    /// `{low < item <= high}`, in which each operand is compared with the one before it.
    fn interval(&mut self, low: &ast::Expression, rest: &[Operation]) -> Typed {
        let (low, mut previous) = self.expression(low);

        let mut operations = Vec::new();
        for operation in rest {
            let operand = self.operand(&previous, operation);
            operations.push((operation.operator, operand.value));
            previous = operand.ty;
        }
        (Expression::Interval(Box::new(low), operations), Type::Logical)
    }

    fn aggregate_initializer(&mut self, written: &[ast::Element]) -> Typed {
        let mut elements = Vec::with_capacity(written.len());
        for ast::Element { value, repetition } in written {
            let value = self.any_expression(value);
            let count = repetition.as_ref().map(|count| self.expression_of(count, Class::Number));
            elements.push((value, count));
        }
        (Expression::Aggregate(elements), aggregate_of(Type::Generic))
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
            let operand = self.operand(&ty, operation);
            operations.push((operation.operator, operand.value));
            ty = operand.result;
        }
        (Expression::Chain(Box::new(first), operations), ty)
    }

    /// Resolves the right side of `operation`, and checks that it goes with a `left` one.
    fn operand(&mut self, left: &Type, operation: &Operation) -> Operand {
        let (value, ty) = self.expression(&operation.operand);
        if let Some(result) = self.result_type(left, operation.operator, &ty) {
            return Operand { value, ty, result };
        }

        let sign = self.scopes.text(operation.span);
        let left = self.operand_noun(left);
        let right = self.operand_noun(&ty);
        let message = format!("`{sign}` cannot be applied to {left} and {right}");
        let (value, ty) = self.fault(Diagnostic::new(operation.span, message));
        Operand { value, ty, result: Type::Generic }
    }

    fn operand_noun(&self, ty: &Type) -> String {
        let class = self.class(ty);
        if class == Some(Class::Aggregate)
            && let Some(element) = self.class(&self.element_type(ty))
        {
            return format!("an aggregate that holds {}", element.noun());
        }
        class.map_or("a value", Class::noun).to_owned()
    }
}
