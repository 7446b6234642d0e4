//! Resolves names and calls.

use super::Typed;
use super::operands::{aggregate_of, signature};
use crate::Severity;
use crate::diagnostic::Diagnostic;
use crate::resolve::Resolver;
use crate::resolve::data_type::Bounds;
use crate::resolve::rows::Row;
use crate::resolve::scope::Key;
use crate::syntax::ast::{self, Body, Kind, Name};
use crate::tables::code::{AlgorithmId, Builtin, Expression, Step};
use crate::tables::{AttributeKind, Type};

impl Resolver {
    /// A variable, or an attribute of `SELF`.
    pub(super) fn local_name(&mut self, name: Name) -> Option<Typed> {
        if let Some(variable) = self.variable(name) {
            return Some(variable);
        }
        let Type::Entity(entity) = self.self_type()? else { return None };
        Some(match self.attribute(entity, name).transpose()? {
            Ok(id) => {
                let step = Step::Attribute(self.tables.first_declaration(id));
                (
                    Expression::Path(Box::new(Expression::SelfValue), vec![step]),
                    self.tables[id].ty.clone(),
                )
            }
            Err(fault) => self.fault(fault),
        })
    }

    pub(super) fn name(&mut self, name: Name) -> Typed {
        if let Some(local) = self.local_name(name) {
            return local;
        }
        let found = self.scopes.lookup(self.current, name);
        let kind = found.as_ref().ok().and_then(|key| key.map(|key| (self.scopes[key].kind, key)));
        let is_value = matches!(kind, Some((Kind::Constant | Kind::Function, _)));
        let is_population = matches!(kind, Some((Kind::Entity, _))) && self.is_in_rule();
        let is_item = !is_population
            && self.scopes.is_enumeration_item(self.scopes[self.current].schema, name.symbol);
        match kind {
            Some((Kind::Function, key)) if !is_item || self.arity(key) == Some(0) => {
                self.call(name, &[])
            }
            Some((Kind::Constant | Kind::Entity, key)) if is_value || is_population => {
                match self.require_shape(key) {
                    Row::Constant(id) => (Expression::Constant(id), self.tables[id].ty.clone()),
                    Row::Entity(id) => (Expression::Population(id), aggregate_of(Type::Entity(id))),
                    _ => unreachable!("the row is of the declaration's kind"),
                }
            }
            _ if is_item => {
                let item = self.string(&self.text(name).to_ascii_uppercase());
                (Expression::Item(item, None), Type::Generic)
            }
            Some((kind, _)) => {
                let message = format!("`{}` is {}, not a value", self.text(name), kind.noun());
                self.fault(Diagnostic::new(name.span, message))
            }
            None => match found {
                Err(fault) => self.fault(fault),
                Ok(_) => self.unknown_name(name),
            },
        }
    }

    fn is_in_rule(&self) -> bool {
        let mut scopes = std::iter::successors(Some(self.current), |&key| self.scopes[key].parent);
        scopes.any(|key| self.scopes[key].kind == Kind::Rule)
    }

    fn unknown_name(&mut self, name: Name) -> Typed {
        let bound = self.bodies.frames.iter().flat_map(|frame| &frame.bindings);
        let mut locals: Vec<String> = bound.map(|(name, _)| self.text(*name).to_owned()).collect();
        let mut noun = "variable, constant or enumeration item";
        if let Some(Type::Entity(entity)) = self.self_type() {
            if self.entities[entity.index()].is_partial {
                return (Expression::Fault("the entity has an error".to_owned()), Type::Generic);
            }
            locals.extend(self.attributes_of(entity).map(|id| self.tables[id].name.clone()));
            noun = "attribute, constant or enumeration item";
        }
        locals.extend(self.scopes.enumeration_item_names().map(str::to_owned));
        let locals: Vec<&str> = locals.iter().map(String::as_str).collect();
        let fault = self.scopes.unknown(self.current, name, noun, &locals);
        self.fault(fault)
    }

    /// Interfaces `key` and resolves its shape.
    pub(super) fn require_shape(&mut self, key: Key) -> Row {
        let row = self.require(key);
        self.settle();
        row
    }

    pub(super) fn call(&mut self, name: Name, written: &[ast::Expression]) -> Typed {
        self.try_call(name, written).unwrap_or_else(|fault| self.fault(fault))
    }

    fn try_call(&mut self, name: Name, written: &[ast::Expression]) -> Result<Typed, Diagnostic> {
        if let Some(builtin) = name.symbol.builtin().filter(|builtin| !builtin.is_procedure()) {
            let arguments = self.builtin_arguments(name, builtin, written)?;
            return Ok((Expression::Builtin(builtin, arguments), signature(builtin).0));
        }
        let mut arguments = self.arguments(written);
        let key = self.find(name, "function", &[Kind::Function, Kind::Entity, Kind::Type])?;
        match self.require_shape(key) {
            Row::Entity(entity) => {
                let own = self.tables[entity].attributes.iter().map(|&id| &self.tables[id]);
                let own = own.filter(|a| {
                    a.redeclares.is_none() && matches!(a.kind, AttributeKind::Explicit { .. })
                });
                if !self.entities[entity.index()].is_partial {
                    self.check_count(name, own.count(), written.len()).map_err(|fault| {
                        fault.help("an entity constructor takes the entity's own explicit attributes; join it to its supertypes with `||`")
                    })?;
                }
                Ok((Expression::Construct(entity, arguments), Type::Entity(entity)))
            }
            Row::Type(defined) => {
                self.check_count(name, 1, written.len())?;
                Ok((
                    Expression::Convert(defined, Box::new(arguments.remove(0))),
                    Type::Defined(defined),
                ))
            }
            _ => {
                let function = self.callee(name, key, written.len())?;
                let ty = match &self.scopes.tree(key).body {
                    Body::Algorithm(ast::Algorithm { result: Some(ty), .. }) => {
                        self.within(key, Severity::Warning, |this| {
                            this.data_type(ty, Bounds::Never)
                        })
                    }
                    _ => Type::Generic,
                };
                self.settle();
                Ok((Expression::Call(function, arguments), ty))
            }
        }
    }

    pub(super) fn arguments(&mut self, written: &[ast::Expression]) -> Vec<Expression> {
        written.iter().map(|argument| self.expression(argument).0).collect()
    }

    pub(super) fn builtin_arguments(
        &mut self,
        name: Name,
        builtin: Builtin,
        written: &[ast::Expression],
    ) -> Result<Vec<Expression>, Diagnostic> {
        self.check_count(name, builtin.arity(), written.len())?;
        let first = match signature(builtin).1 {
            Some(class) => self.expression_of(&written[0], class),
            None => self.expression(&written[0]).0,
        };
        let mut arguments = self.arguments(&written[1..]);
        arguments.insert(0, first);
        Ok(arguments)
    }

    /// Interfaces the function or procedure `key`, called with `count` arguments.
    pub(super) fn callee(
        &mut self,
        name: Name,
        key: Key,
        count: usize,
    ) -> Result<AlgorithmId, Diagnostic> {
        let Row::Algorithm(id) = self.require(key) else {
            unreachable!("only algorithms are called")
        };
        if let Some(arity) = self.arity(key) {
            let declared = self.scopes[key].name.span;
            self.check_count(name, arity, count)
                .map_err(|fault| fault.related("it is declared at", declared))?;
        }
        Ok(id)
    }

    fn arity(&mut self, key: Key) -> Option<usize> {
        let Body::Algorithm(algorithm) = &self.scopes.tree(key).body else { return None };
        Some(algorithm.parameters.iter().map(|group| group.names.len()).sum())
    }

    fn check_count(&self, name: Name, wanted: usize, given: usize) -> Result<(), Diagnostic> {
        if wanted == given {
            return Ok(());
        }
        let plural = if wanted == 1 { "" } else { "s" };
        let message = format!("`{}` takes {wanted} argument{plural}, not {given}", self.text(name));
        Err(Diagnostic::new(name.span, message))
    }
}
