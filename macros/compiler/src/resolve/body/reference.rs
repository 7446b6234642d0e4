//! Resolves names and calls.

use super::{Typed, aggregate_of};
use crate::Severity;
use crate::diagnostic::Diagnostic;
use crate::resolve::Resolver;
use crate::resolve::data_type::Bounds;
use crate::resolve::rows::Row;
use crate::resolve::scope::Key;
use crate::syntax::ast::{self, Body, Kind, Name};
use crate::tables::code::{AlgorithmId, Builtin, Expression, Step};
use crate::tables::{AttributeKind, EntityId, Type};

impl Resolver {
    /// A variable, or an attribute of `SELF`.
    pub(super) fn local_name(&mut self, name: Name) -> Option<Typed> {
        #[cfg(feature = "editor")]
        self.observe_value(name);

        if let Some(variable) = self.variable(name) {
            return Some(variable);
        }

        let Type::Entity(entity) = self.self_type()? else { return None };
        let attribute = match self.attribute(entity, name) {
            Ok(found) => found?,
            Err(fault) => return Some(self.fault(fault)),
        };

        let step = Step::Attribute(self.tables.first_declaration(attribute));
        let path = Expression::Path(Box::new(Expression::SelfValue), vec![step]);
        Some((path, self.tables[attribute].ty.clone()))
    }

    pub(super) fn name(&mut self, name: Name) -> Typed {
        if let Some(local) = self.local_name(name) {
            return local;
        }

        let key = match self.scopes.lookup(self.current, name) {
            Ok(Some(key)) => key,
            _ if self.is_item(name) => return self.bare_item(name),
            Ok(None) => return self.unknown_name(name),
            Err(fault) => return self.fault(fault),
        };

        // In a global rule, an entity's name stands for all its instances.
        let kind = self.scopes[key].kind;
        if kind == Kind::Entity && self.is_in_rule() {
            return self.declared_value(key);
        }

        // An enumeration item may share its name with a declaration that cannot be meant here.
        let is_item = self.is_item(name);
        match kind {
            Kind::Function if !is_item || self.arity(key) == Some(0) => self.call(name, &[]),
            Kind::Constant => self.declared_value(key),
            _ if is_item => self.bare_item(name),
            _ => {
                let message = format!("`{}` is {}, not a value", self.text(name), kind.noun());
                self.fault(Diagnostic::new(name.span, message))
            }
        }
    }

    fn is_item(&mut self, name: Name) -> bool {
        let schema = self.scopes[self.current].schema;
        self.scopes.is_enumeration_item(schema, name.symbol)
    }

    /// An enumeration item that is written without its type.
    fn bare_item(&mut self, name: Name) -> Typed {
        #[cfg(feature = "editor")]
        self.observe_item(name, None);

        let item = self.string(&self.text(name).to_ascii_uppercase());
        (Expression::Item(item, None), Type::Generic)
    }

    /// A constant, or the population of an entity.
    fn declared_value(&mut self, key: Key) -> Typed {
        match self.require_structure(key) {
            Row::Constant(id) => (Expression::Constant(id), self.tables[id].ty.clone()),
            Row::Entity(id) => (Expression::Population(id), aggregate_of(Type::Entity(id))),
            _ => unreachable!("the row is of the declaration's kind"),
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
            // The name may be of an attribute that was lost to a fault, which has been reported.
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

    /// Interfaces `key` and resolves its structure.
    pub(in crate::resolve) fn require_structure(&mut self, key: Key) -> Row {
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
            return Ok((Expression::Builtin(builtin, arguments), Type::Generic));
        }

        let mut arguments = self.arguments(written);
        let key = self.find(name, "function", &[Kind::Function, Kind::Entity, Kind::Type])?;
        match self.require_structure(key) {
            Row::Entity(entity) => {
                self.check_constructor(name, entity, written.len())?;
                Ok((Expression::Construct(entity, arguments), Type::Entity(entity)))
            }
            Row::Type(defined) => {
                self.check_count(name, 1, written.len())?;
                let value = Box::new(arguments.remove(0));
                Ok((Expression::Convert(defined, value), Type::Defined(defined)))
            }
            _ => {
                let function = self.callee(name, key, written.len())?;
                let ty = self.declared_result(key);
                self.settle();
                Ok((Expression::Call(function, arguments), ty))
            }
        }
    }

    fn check_constructor(
        &self,
        name: Name,
        entity: EntityId,
        given: usize,
    ) -> Result<(), Diagnostic> {
        if self.entities[entity.index()].is_partial {
            return Ok(());
        }

        let own = self.tables[entity].attributes.iter().map(|&id| &self.tables[id]);
        let wanted = own
            .filter(|attribute| attribute.redeclares.is_none())
            .filter(|attribute| matches!(attribute.kind, AttributeKind::Explicit { .. }))
            .count();

        let help = "an entity constructor takes the entity's own explicit attributes; \
                    join it to its supertypes with `||`";
        self.check_count(name, wanted, given).map_err(|fault| fault.help(help))
    }

    fn declared_result(&mut self, function: Key) -> Type {
        let tree = self.scopes.tree(function);
        let Body::Algorithm(ast::Algorithm { result: Some(ty), .. }) = &tree.body else {
            return Type::Generic;
        };
        self.within(function, Severity::Warning, |this| this.data_type(ty, Bounds::Never))
    }

    pub(in crate::resolve) fn arguments(&mut self, written: &[ast::Expression]) -> Vec<Expression> {
        written.iter().map(|argument| self.value(argument)).collect()
    }

    pub(super) fn builtin_arguments(
        &mut self,
        name: Name,
        builtin: Builtin,
        written: &[ast::Expression],
    ) -> Result<Vec<Expression>, Diagnostic> {
        #[cfg(feature = "editor")]
        self.observe_arguments(written, builtin.arity());

        self.check_count(name, builtin.arity(), written.len())?;
        Ok(self.arguments(written))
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
