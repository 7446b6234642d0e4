//! Checks the arguments of functions, procedures and constructors.

use super::assignment::Taker;
use super::value::{Known, Value};
use super::{Checker, lint};
use crate::source::Span;
use crate::syntax::Symbol;
use crate::syntax::ast::{self, Name};
use crate::tables::code::{AlgorithmId, Expression};
use crate::tables::{AttributeKind, EntityId, Type};
use crate::typecheck::labels::{GenericLabel, algorithm_of, generic_label};

/// The type that an argument gives to a label.
struct Labelled {
    label: Symbol,
    ty: Type,
    /// Whether every argument with the label gives it just that type.
    is_agreed: bool,
}

impl Checker<'_, '_> {
    pub(super) fn call(
        &mut self,
        span: Span,
        name: Name,
        written: &[ast::Expression],
        bound: &mut Expression,
    ) -> Value {
        match bound {
            Expression::Builtin(builtin, arguments) => {
                self.builtin(span, *builtin, written, arguments)
            }
            Expression::Call(function, arguments) => {
                self.algorithm_call(span, *function, written, arguments)
            }
            Expression::Construct(entity, arguments) => {
                self.constructor(span, *entity, written, arguments)
            }
            Expression::Convert(defined, argument) => {
                let ty = Type::Defined(*defined);
                for written in written {
                    let value = self.expression(written, argument);
                    self.assign(&value, &ty, Taker::Type(name.span));
                }
                Value::declared(span, ty)
            }
            _ => Value::unknown(span),
        }
    }

    pub(super) fn values(
        &mut self,
        written: &[ast::Expression],
        bound: &mut [Expression],
    ) -> Vec<Value> {
        written.iter().zip(bound).map(|(written, bound)| self.expression(written, bound)).collect()
    }

    pub(super) fn algorithm_call(
        &mut self,
        span: Span,
        callee: AlgorithmId,
        written: &[ast::Expression],
        bound: &mut [Expression],
    ) -> Value {
        let arguments = self.values(written, bound);
        let Some(tree) = self.resolved.written.algorithms.get(&callee).and_then(algorithm_of)
        else {
            return Value::unknown(span);
        };
        let signature = &self.resolved.program.algorithms[callee.index()];

        let mut labelled = Vec::new();
        let groups = tree.parameters.iter();
        let parameters = groups.flat_map(|group| group.names.iter().map(move |name| (name, group)));
        for (at, (name, group)) in parameters.enumerate().take(arguments.len()) {
            let argument = &arguments[at];
            self.assign(argument, &signature.variables[at], Taker::Parameter(name.span));
            self.check_passed_names(argument);

            if group.is_var {
                self.check_var_argument(argument.span, &bound[at]);
            }
            if let Some(label) = generic_label(&group.ty) {
                self.give_label(label, argument, &mut labelled);
            }
        }

        let result = Value::declared(span, signature.result.clone().unwrap_or(Type::Generic));
        match tree.result.as_ref().and_then(generic_label) {
            Some(label) => with_labelled_type(result, label, labelled),
            None => result,
        }
    }

    /// The argument of a `VAR` parameter is assigned to when the procedure ends.
    pub(super) fn check_var_argument(&mut self, span: Span, argument: &Expression) {
        let root = if let Expression::Path(root, _) = argument { root } else { argument };
        match root {
            Expression::Variable(_) => self.check_changeable(span, root),
            Expression::Outer(..) | Expression::Fault(_) => {}
            _ => self.report(lint(span, "this argument is changed, so it must be a variable")),
        }
    }

    fn give_label(&mut self, label: GenericLabel, argument: &Value, labelled: &mut Vec<Labelled>) {
        let mut ty = argument.ty.clone();
        for _ in 0..label.depth {
            ty = match self.tables.underlying(&ty) {
                Type::Aggregate(aggregate) => aggregate.element.clone(),
                _ => Type::Generic,
            };
        }

        let Some(earlier) = labelled.iter_mut().find(|it| it.label == label.symbol) else {
            return labelled.push(Labelled { label: label.symbol, ty, is_agreed: true });
        };
        earlier.is_agreed &= earlier.ty == ty;

        // The label may stand for a supertype or a select of unlike entities.
        let types = self.types();
        if !types.classes(&earlier.ty).meets(types.classes(&ty)) {
            let message = format!(
                "one type label cannot stand for both `{}` and `{}`",
                types.spell(&earlier.ty),
                types.spell(&ty)
            );
            self.report(lint(argument.span, message));
        }
    }

    fn constructor(
        &mut self,
        span: Span,
        entity: EntityId,
        written: &[ast::Expression],
        bound: &mut [Expression],
    ) -> Value {
        let arguments = self.values(written, bound);
        let instance = Value::declared(span, Type::Entity(entity));
        if self.resolved.is_partial[entity.index()] {
            return instance;
        }

        let tables = self.tables;
        let own = tables[entity].attributes.iter().filter(|&&id| {
            tables[id].redeclares.is_none()
                && matches!(tables[id].kind, AttributeKind::Explicit { .. })
        });
        for (argument, &id) in arguments.iter().zip(own) {
            let name = self.resolved.attribute_spans[id.index()].name;
            self.assign(argument, &tables[id].ty, Taker::Attribute(name));
        }
        instance.with(Known::Constructed([entity].into()))
    }
}

/// `result`, with the type that the arguments gave to `label` in the place of its `GENERIC`.
fn with_labelled_type(mut result: Value, label: GenericLabel, labelled: Vec<Labelled>) -> Value {
    let given = labelled.into_iter().find(|it| it.label == label.symbol && it.is_agreed);
    let Some(given) = given.filter(|it| it.ty != Type::Generic) else { return result };

    let mut innermost = &mut result.ty;
    while let Type::Aggregate(aggregate) = innermost {
        innermost = &mut aggregate.element;
    }

    // That a `GENERIC_ENTITY` is an instance stays plain.
    let is_entity = *innermost == Type::GenericEntity;
    if !is_entity || matches!(given.ty, Type::Entity(_)) {
        *innermost = given.ty;
        result.plain = u8::try_from(label.depth + usize::from(is_entity)).unwrap_or(0);
    }
    result
}
