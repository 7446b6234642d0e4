//! The arguments and results of the built-in functions and procedures (ISO 10303-11 clauses 15
//! and 16).

use super::assignment::Taker;
use super::value::{DECLARED, Known, Reflection, Value, common_type};
use super::{Checker, Classes, lint};
use crate::resolve::aggregate_of;
use crate::source::Span;
use crate::syntax::ast;
use crate::tables::code::{Builtin, Expression};
use crate::tables::{AggregateKind, Type};

impl Checker<'_, '_> {
    pub(super) fn builtin(
        &mut self,
        span: Span,
        builtin: Builtin,
        written: &[ast::Expression],
        bound: &mut [Expression],
    ) -> Value {
        use Builtin::*;

        // The resolver has counted the arguments, and every built-in takes at least one.
        if builtin.is_procedure() {
            self.check_var_argument(written[0].span, &bound[0]);
        }
        let first = self.expect(&written[0], &mut bound[0], class_of_first(builtin));
        let rest = self.values(&written[1..], &mut bound[1..]);

        let ty = match (builtin, rest.as_slice()) {
            (TypeOf, _) => return names(span, Reflection::TypeOf, first),
            (RolesOf, _) => {
                let subject = self.lint_unless(first, Classes::ENTITY);
                return names(span, Reflection::RolesOf, subject);
            }
            (UsedIn, [role]) => return self.used_in(span, first, role),
            (Nvl, [substitute]) => return self.nvl(span, &first, substitute),
            (Insert | Remove, _) => {
                self.list_procedure(builtin, &first, &rest);
                Type::Generic
            }
            (ValueIn, [member]) => {
                self.check_member(member, member.span, &first);
                Type::Logical
            }
            (Format, [pattern]) => {
                self.lint_unless(pattern.clone(), Classes::STRING);
                Type::String(None)
            }
            (Atan, [divisor]) => {
                self.lint_unless(divisor.clone(), Classes::NUMBER);
                Type::Real
            }
            (Odd, _) => {
                self.lint_if_real(&first);
                Type::Logical
            }
            (Acos | Asin | Cos | Exp | Log | Log2 | Log10 | Sin | Sqrt | Tan, _) => {
                self.check_domain(builtin, &first);
                Type::Real
            }
            (Abs, _) => self.number_type(&first),
            (BLength | Length | HiBound | HiIndex | LoBound | LoIndex | SizeOf, _) => Type::Integer,
            (Exists, _) => Type::Boolean,
            (ValueUnique, _) => Type::Logical,
            (Value, _) => Type::Number,
            (Atan | Format | Nvl | UsedIn | ValueIn, _) => Type::Generic,
        };
        super::Value::computed(span, ty)
    }

    fn used_in(&mut self, span: Span, target: Value, role: &Value) -> Value {
        let is_swapped =
            self.classes(&target).is(Classes::STRING) && !self.classes(role).meets(Classes::STRING);
        let user = if is_swapped {
            self.report(lint(span, "`USEDIN` takes the instance first, and then the role"));
            None
        } else {
            self.lint_unless(target.clone(), Classes::ENTITY);
            let role = self.lint_unless(role.clone(), Classes::STRING);
            self.check_role(&role, &target.ty).map(|role| role.entity)
        };

        let users = aggregate_of(user.map_or(Type::GenericEntity, Type::Entity));
        Value { span, ty: users, plain: 2, known: Known::Nothing }
    }

    /// A select may hold unlike values, so only two of unlike classes are held against each other.
    fn nvl(&mut self, span: Span, value: &Value, substitute: &Value) -> Value {
        let are_instances =
            [value, substitute].iter().all(|it| self.classes(it).meets(Classes::ENTITY));
        if !are_instances {
            self.check_pair(value, substitute.span, substitute);
        }

        let are_numbers = [value, substitute].iter().all(|it| self.classes(it).is(Classes::NUMBER));
        let ty = match common_type([&value.ty, &substitute.ty].into_iter()) {
            Type::Generic if are_numbers => Type::Number,
            ty => ty,
        };
        Value::inferred(span, ty)
    }

    fn list_procedure(&mut self, procedure: Builtin, list: &Value, rest: &[Value]) {
        if let Type::Aggregate(aggregate) = self.tables.underlying(&list.ty) {
            if !matches!(aggregate.kind, AggregateKind::List | AggregateKind::Any) {
                let message = format!("expected a list, found {}", self.describe(list));
                self.report(lint(list.span, message));
            }
            if let [element, _] = rest {
                self.assign(element, &aggregate.element, Taker::Element(list.span));
            }
        }

        let Some(position) = rest.last() else { return };
        let position = self.lint_unless(position.clone(), Classes::NUMBER);
        self.lint_if_real(&position);

        // An element is inserted after its position, so that may be 0.
        let lowest = if procedure == Builtin::Insert { 0.0 } else { 1.0 };
        if let Some(number) = position.number().filter(|&number| number < lowest) {
            let message = format!("`{}` has no position {number}", procedure.name());
            self.report(lint(position.span, message));
        }
    }

    fn check_domain(&mut self, function: Builtin, argument: &Value) {
        let Some(number) = argument.number() else { return };
        let is_defined = match function {
            Builtin::Acos | Builtin::Asin => number.abs() <= 1.0,
            Builtin::Log | Builtin::Log2 | Builtin::Log10 => number > 0.0,
            Builtin::Sqrt => number >= 0.0,
            _ => true,
        };

        if !is_defined {
            let message = format!("`{}` is not defined for {number}", function.name());
            self.report(lint(argument.span, message));
        }
    }
}

fn class_of_first(builtin: Builtin) -> Classes {
    use Builtin::*;

    match builtin {
        Abs | Acos | Asin | Atan | Cos | Exp | Log | Log2 | Log10 | Sin | Sqrt | Tan => {
            Classes::NUMBER
        }
        Format | Odd => Classes::NUMBER,
        HiBound | HiIndex | LoBound | LoIndex | SizeOf => Classes::AGGREGATE,
        ValueIn | ValueUnique | Insert | Remove => Classes::AGGREGATE,
        BLength => Classes::BINARY,
        Length | Value => Classes::STRING,
        Exists | Nvl | RolesOf | TypeOf | UsedIn => Classes::ANY,
    }
}

fn names(span: Span, reflection: Reflection, subject: Value) -> Value {
    let known = Known::Names(reflection, subject.ty);
    Value { span, ty: aggregate_of(Type::String(None)), plain: DECLARED, known }
}
