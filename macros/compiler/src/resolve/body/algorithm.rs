//! Resolves functions, procedures and global rules.

use super::Frame;
use crate::Severity;
use crate::resolve::Resolver;
use crate::resolve::data_type::Bounds;
use crate::resolve::rows::Row;
use crate::resolve::written::{Role, WrittenAlgorithm};
use crate::syntax::ast::{self, Body, Kind};
use crate::tables::code::{AlgorithmId, DomainRule, Expression, Formula, GlobalRule, Statement};
use crate::tables::{Bound, Type};

impl Resolver {
    pub(in crate::resolve) fn algorithm(&mut self, id: AlgorithmId) {
        let tree = self.scopes.tree(self.current);
        let written = match &tree.body {
            Body::Algorithm(written) => written,
            Body::Broken(why) => return self.broken_algorithm(id, why),
            _ => return,
        };

        self.bodies.frames.push(Frame { algorithm: Some(id), ..Frame::default() });
        let algorithm = WrittenAlgorithm { tree: tree.clone(), site: self.site() };
        self.bodies.written.algorithms.insert(id, algorithm);

        let declarations = written.declarations.iter();
        let nested: Vec<_> =
            declarations.map(|tree| self.scopes.nest(self.current, tree)).collect();

        let mut body = self.variables(written);
        let result = written.result.as_ref().map(|ty| self.data_type(ty, Bounds::Now));
        // A computed bound is a formula of its own, which sees this frame as a nested algorithm does.
        let has_bounds = self.frame().variables.iter().chain(&result).any(has_computed_bound);
        let has_nested = has_bounds || !nested.is_empty();
        self.settle();

        // They are resolved now, while this frame's variables are in view.
        for key in nested {
            if let Row::Algorithm(inner) = self.require(key) {
                self.within(key, Severity::Warning, |this| this.algorithm(inner));
            }
        }

        body.extend(self.statements(&written.statements));
        if tree.kind == Kind::Rule {
            self.global_rule(id, written);
        }

        let frame = self.bodies.frames.pop().unwrap_or_default();
        let algorithm = &mut self.program.algorithms[id.index()];
        let groups = written.parameters.iter();
        algorithm.parameters =
            groups.flat_map(|group| group.names.iter().map(|_| group.is_var)).collect();
        algorithm.variables = frame.variables;
        algorithm.variable_names = frame.variable_names;
        algorithm.is_nested = self.scopes[self.current].parent.is_some();
        algorithm.has_nested = has_nested;
        algorithm.result = result;
        algorithm.body = body;
    }

    /// Declares the parameters and locals, and returns the statements that initialise them.
    fn variables(&mut self, written: &ast::Algorithm) -> Vec<Statement> {
        let groups = || written.parameters.iter().chain(&written.locals);
        self.distinct(groups().flat_map(|group| group.names.iter().copied()), "variable");

        // A bound may name a later parameter, so all names come into view before any type.
        for &name in groups().flat_map(|group| &group.names) {
            self.declare_variable(name, Type::Generic);
        }

        let mut next = 0;
        for group in groups() {
            let ty = self.data_type(&group.ty, Bounds::Now);
            self.settle();

            let count = group.names.len();
            self.frame().variables[next..next + count].fill(ty);
            next += count;
        }

        let initials = groups().flat_map(|group| group.names.iter().map(|_| &group.initial));
        let mut statements = Vec::new();
        for (index, initial) in (0..).zip(initials) {
            if let Some(initial) = initial {
                let value = self.value(initial);
                statements.push(Statement::Assign(Expression::Variable(index), value));
            }
        }
        statements
    }

    fn global_rule(&mut self, body: AlgorithmId, written: &ast::Algorithm) {
        let mut entities = Vec::new();
        for &name in &written.populations {
            match self.require_entity(name) {
                Ok(entity) => entities.push(entity),
                Err(fault) => self.report(fault),
            }
        }

        let conditions = self.domain_rules(&written.domain, |this, rule| {
            let id = this.new_formula();
            this.formula(id, &rule.condition, Role::Condition);
            id
        });
        self.program.rules.push(GlobalRule { body, entities, conditions });
    }

    fn broken_algorithm(&mut self, id: AlgorithmId, why: &str) {
        let reason = format!("`{}` cannot be run: {why}", self.program.algorithms[id.index()].name);
        self.program.algorithms[id.index()].body = vec![Statement::Fault(reason.clone())];

        if self.scopes[self.current].kind == Kind::Rule {
            let condition = self.new_formula();
            self.program.expressions[condition.index()] =
                Formula { value: Expression::Fault(reason), ..Formula::default() };
            let conditions = vec![DomainRule { label: None, text: String::new(), condition }];
            self.program.rules.push(GlobalRule { body: id, entities: Vec::new(), conditions });
        }
    }
}

fn has_computed_bound(ty: &Type) -> bool {
    let Type::Aggregate(aggregate) = ty else { return false };
    [aggregate.lower, aggregate.upper].iter().any(|bound| matches!(bound, Bound::Computed(_)))
        || has_computed_bound(&aggregate.element)
}
