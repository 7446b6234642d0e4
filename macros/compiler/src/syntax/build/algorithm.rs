//! Builds functions, procedures and rules.

use std::sync::Arc;

use super::data_type::data_type;
use super::entity::domain_rule;
use super::statement::statements;
use super::{Node, declaration, expression};
use crate::syntax::ast::{Algorithm, Variables};
use crate::syntax::grammar::Rule;

/// Takes what follows the algorithm's name.
pub fn algorithm(mut node: Node<'_>) -> Algorithm {
    let mut algorithm = Algorithm::default();
    while node.has_child() {
        let is_var = node.flag(Rule::is_var);
        let mut child = node.child();

        match child.rule() {
            Rule::formal_parameter => {
                algorithm.parameters.push(Variables { is_var, ..variables(child) });
            }
            Rule::result_type => algorithm.result = Some(data_type(child.child())),
            Rule::simple_id => algorithm.populations.push(child.name()),
            Rule::constant_body | Rule::local_variable => algorithm.locals.push(variables(child)),
            Rule::stmts => {
                algorithm.last_statement = child.clone().last().map(|last| last.span());
                algorithm.statements = statements(child);
            }
            Rule::domain_rule => algorithm.domain.push(domain_rule(child)),
            _ => algorithm.declarations.push(Arc::new(declaration(child))),
        }
    }
    algorithm
}

fn variables(mut node: Node<'_>) -> Variables {
    let is_constant = node.rule() == Rule::constant_body;

    let mut names = Vec::new();
    while let Some(name) = node.child_if(Rule::simple_id) {
        names.push(name.name());
    }

    let ty = data_type(node.child());
    let initial = node.next().map(expression);
    Variables { names, ty, initial, is_var: false, is_constant }
}
