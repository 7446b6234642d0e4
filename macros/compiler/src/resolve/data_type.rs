//! Resolves a use of a data type.

use std::sync::Arc;

use super::Resolver;
use super::rows::Row;
use super::written::Role;
use crate::Severity;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::Symbol;
use crate::syntax::ast::{self, DataTypeKind, ExpressionKind, Kind};
use crate::tables::{AggregateKind, AggregateType, Bound, Type, Width};

/// When the expressions in a type's bounds are resolved.
#[derive(Clone, Copy, PartialEq)]
pub enum Bounds {
    /// After the structure of every entity and type is known.
    Later,
    /// At once, while an algorithm's variables are in view.
    Now,
    /// Not at all; the type is wanted only to check an expression.
    Never,
}

impl Resolver {
    pub(super) fn data_type(&mut self, written: &ast::DataType, when: Bounds) -> Type {
        match &written.kind {
            DataTypeKind::Named(name) => self.named_type(*name),
            DataTypeKind::Simple { keyword, size, is_fixed } => {
                let limit = size.as_ref().map(|size| self.width_limit(size, when));
                let width = limit.map(|limit| Width { limit, is_fixed: *is_fixed });
                simple_type(*keyword, width)
            }
            &DataTypeKind::Aggregate { kind, ref bounds, is_sparse, is_unique, ref element } => {
                let mut lower = Bound::Literal(0);
                let mut upper = Bound::Unbounded;
                if let Some([first, last]) = bounds {
                    lower = self.bound(first, when);
                    upper = self.bound(last, when);
                    self.check_bounds(kind, lower, upper, first.span.to(last.span), when);
                } else if kind == AggregateKind::Array && when == Bounds::Later {
                    // Only in an algorithm may an array go without.
                    let message = "an ARRAY needs bounds, such as `[1:3]`";
                    self.report(Diagnostic::new(written.span, message));
                }

                let element = self.data_type(element, when);
                let aggregate = AggregateType { kind, lower, upper, is_unique, is_sparse, element };
                Type::Aggregate(Box::new(aggregate))
            }
        }
    }

    fn named_type(&mut self, name: ast::Name) -> Type {
        let Some(key) = self.expect(name, "type", &[Kind::Type, Kind::Entity]) else {
            return Type::Generic;
        };
        match self.require(key) {
            Row::Entity(entity) => Type::Entity(entity),
            Row::Type(defined) => Type::Defined(defined),
            _ => Type::Generic,
        }
    }

    fn width_limit(&mut self, size: &Arc<ast::Expression>, when: Bounds) -> Bound {
        let limit = self.bound(size, when);
        if matches!(limit, Bound::Literal(..=0)) {
            self.report(Diagnostic::new(size.span, "a width or precision must be positive"));
        }
        limit
    }

    fn bound(&mut self, written: &Arc<ast::Expression>, when: Bounds) -> Bound {
        match &written.kind {
            ExpressionKind::Integer(value) => return Bound::Literal(*value),
            ExpressionKind::Indeterminate => return Bound::Unbounded,
            ExpressionKind::Unary(Symbol::MINUS, operand) => {
                if let ExpressionKind::Integer(value) = operand.kind {
                    return Bound::Literal(-value);
                }
            }
            _ => {}
        }

        match when {
            Bounds::Later => Bound::Computed(self.defer(written, Role::Bound)),
            Bounds::Now => {
                let id = self.new_formula();
                self.formula(id, written, Role::Bound);
                Bound::Computed(id)
            }
            Bounds::Never => Bound::Literal(1),
        }
    }

    fn check_bounds(
        &mut self,
        kind: AggregateKind,
        lower: Bound,
        upper: Bound,
        span: Span,
        when: Bounds,
    ) {
        // They are checked where the algorithm itself is resolved.
        if when == Bounds::Never {
            return;
        }

        let is_array = kind == AggregateKind::Array;
        let message = match (lower, upper) {
            (Bound::Unbounded, _) => "a lower bound cannot be `?`".to_owned(),
            (_, Bound::Unbounded) if is_array && when == Bounds::Later => {
                let fault = Diagnostic::new(span, "the upper bound of an ARRAY cannot be `?`")
                    .note("it is taken to have any number of elements");
                return self.within(self.current, Severity::Warning, |this| this.report(fault));
            }
            (Bound::Literal(..0), _) if !is_array => {
                "only an ARRAY can have a negative bound".to_owned()
            }
            (Bound::Literal(lower), Bound::Literal(upper)) if lower > upper => {
                format!("the lower bound {lower} is above the upper bound {upper}")
            }
            _ => return,
        };
        self.report(Diagnostic::new(span, message));
    }
}

fn simple_type(keyword: Symbol, width: Option<Width>) -> Type {
    match keyword {
        Symbol::INTEGER => Type::Integer,
        Symbol::REAL => Type::Real,
        Symbol::NUMBER => Type::Number,
        Symbol::BOOLEAN => Type::Boolean,
        Symbol::LOGICAL => Type::Logical,
        Symbol::STRING => Type::String(width),
        Symbol::BINARY => Type::Binary(width),
        Symbol::GENERIC_ENTITY => Type::GenericEntity,
        _ => Type::Generic,
    }
}
