//! Builds the statements of an algorithm.

use super::{Node, expression};
use crate::syntax::ast::{CaseAction, Counter, Repeat, Statement};
use crate::syntax::grammar::Rule;

pub fn statements(node: Node<'_>) -> Vec<Statement> {
    node.map(statement).collect()
}

fn statement(mut node: Node<'_>) -> Statement {
    match node.rule() {
        Rule::assignment_stmt => {
            let target = expression(node.child());
            let value = expression(node.child());
            Statement::Assign { target, value }
        }
        Rule::if_stmt => {
            let condition = expression(node.child());
            let then = statements(node.child());
            let otherwise = node.next().map(statements).unwrap_or_default();
            Statement::If { condition, then, otherwise }
        }
        Rule::alias_stmt => {
            let name = node.child().name();
            let target = expression(node.child());
            let body = statements(node.child());
            Statement::Alias { name, target, body }
        }
        Rule::return_stmt => {
            let value = node.next().map(expression);
            Statement::Return { value, span: node.span_before_semicolon() }
        }
        Rule::procedure_call_stmt => Statement::Call(expression(node.child())),
        Rule::repeat_stmt => Statement::Repeat(Box::new(repeat(node))),
        Rule::case_stmt => case(node),
        Rule::compound_stmt => Statement::Block(statements(node.child())),
        Rule::escape_stmt => Statement::Escape(node.span_before_semicolon()),
        Rule::skip_stmt => Statement::Skip(node.span_before_semicolon()),
        // The null statement.
        _ => Statement::Block(Vec::new()),
    }
}

fn case(mut node: Node<'_>) -> Statement {
    let selector = expression(node.child());

    let mut actions = Vec::new();
    while let Some(action) = node.child_if(Rule::case_action) {
        actions.push(case_action(action));
    }

    let otherwise = node.next().map(statement).map(Box::new);
    Statement::Case { selector, actions, otherwise }
}

fn case_action(mut node: Node<'_>) -> CaseAction {
    let mut labels = Vec::new();
    while let Some(label) = node.child_if(Rule::expression) {
        labels.push(expression(label));
    }

    CaseAction { labels, statement: statement(node.child()) }
}

fn repeat(node: Node<'_>) -> Repeat {
    let mut repeat = Repeat::default();
    for mut child in node {
        match child.rule() {
            Rule::increment_control => repeat.counter = Some(counter(child)),
            Rule::while_control => repeat.while_true = Some(expression(child.child())),
            Rule::until_control => repeat.until_true = Some(expression(child.child())),
            _ => repeat.body = statements(child),
        }
    }
    repeat
}

fn counter(mut node: Node<'_>) -> Counter {
    let variable = node.child().name();
    let first = expression(node.child());
    let last = expression(node.child());
    let step = node.next().map(expression);
    Counter { variable, first, last, step }
}
