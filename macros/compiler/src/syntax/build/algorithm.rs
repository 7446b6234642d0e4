use std::sync::Arc;

use super::data_type::data_type;
use super::entity::domain_rule;
use super::expression::expression;
use super::{Node, declaration};
use crate::syntax::Symbol;
use crate::syntax::ast::{Algorithm, Repeat, Statement, Variables};
use crate::syntax::grammar::Rule;

pub fn algorithm(mut node: Node<'_>) -> Algorithm {
    let mut algorithm = Algorithm::default();
    while node.has_child() {
        let is_var = node.flag(Rule::var);
        let mut child = node.child();
        match child.rule() {
            Rule::parameter => algorithm.parameters.push(variables(child, is_var)),
            Rule::result => algorithm.result = Some(data_type(child.child())),
            Rule::names => algorithm.populations = child.names(),
            Rule::constant | Rule::local => algorithm.locals.push(variables(child, false)),
            Rule::statements => algorithm.statements = statements(child),
            Rule::domain_rule => algorithm.domain.push(domain_rule(child)),
            _ => algorithm.declarations.push(Arc::new(declaration(child))),
        }
    }
    algorithm
}

fn variables(mut node: Node<'_>, is_var: bool) -> Variables {
    let names = node.child();
    let names = if names.rule() == Rule::name { vec![names.name()] } else { names.names() };
    Variables { names, ty: data_type(node.child()), initial: node.next().map(expression), is_var }
}

fn statements(node: Node<'_>) -> Vec<Statement> {
    node.map(statement).collect()
}

fn statement(mut node: Node<'_>) -> Statement {
    match node.rule() {
        Rule::assignment_or_call => {
            let target = expression(node.child());
            match node.next() {
                Some(value) => Statement::Assign(target, expression(value)),
                None => Statement::Call(target),
            }
        }
        Rule::if_statement => Statement::If(
            expression(node.child()),
            statements(node.child()),
            node.next().map(statements).unwrap_or_default(),
        ),
        Rule::return_statement => Statement::Return(node.next().map(expression), node.span()),
        Rule::repeat => Statement::Repeat(Box::new(repeat(node))),
        Rule::case => {
            let selector = expression(node.child());
            let actions =
                std::iter::from_fn(|| node.child_if(Rule::case_action)).map(|mut action| {
                    let labels = std::iter::from_fn(|| action.child_if(Rule::expression));
                    (labels.map(expression).collect(), statement(action.child()))
                });
            Statement::Case(selector, actions.collect(), node.next().map(statement).map(Box::new))
        }
        Rule::block => Statement::Block(statements(node.child())),
        Rule::alias => Statement::Alias(
            node.child().name(),
            expression(node.child()),
            statements(node.child()),
        ),
        Rule::jump if node.symbol() == Symbol::ESCAPE => Statement::Escape(node.span()),
        Rule::jump => Statement::Skip(node.span()),
        _ => Statement::Block(Vec::new()),
    }
}

fn repeat(node: Node<'_>) -> Repeat {
    let mut repeat = Repeat::default();
    for mut child in node {
        match child.rule() {
            Rule::counter => {
                repeat.counter = Some((child.child().name(), child.map(expression).collect()));
            }
            Rule::while_control => repeat.while_true = Some(expression(child.child())),
            Rule::until_control => repeat.until_true = Some(expression(child.child())),
            _ => repeat.body = statements(child),
        }
    }
    repeat
}
