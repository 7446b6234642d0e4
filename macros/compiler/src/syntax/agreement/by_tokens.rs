//! Reads as the compiler does: with the lexer, the derived parser and the tree builder.

use super::reading::Reading;
use crate::syntax::ast::{Expression, ExpressionKind};
use crate::syntax::build::{self, Node};
use crate::syntax::grammar::{self, Rule};
use crate::syntax::{Extent, Symbol, Tokens};

/// `None` if any of `pieces` has a syntax error.
pub fn read(pieces: &[Extent], tokens: &Tokens, text: &str) -> Option<Reading> {
    let mut reading = Reading::default();
    for &piece in pieces {
        let code = tokens.within(piece);
        let tree = grammar::parse(code).ok()?;

        for token in code {
            let is_literal = token.symbol == Symbol::NONE;
            if is_literal || token.is_name() {
                reading.add_token(token.span.start as usize, token.span.end as usize);
            }
        }

        for index in 0..tree.len() {
            let node = Node::at(index, &tree, code, text);
            let range = node.span().range();
            reading.add_production(format!("{:?}", node.rule()), range.start, range.end);

            if matches!(node.rule(), Rule::expression | Rule::simple_expression) {
                add_operations(&build::expression(node), tokens, &mut reading);
            }
        }
    }
    Some(reading)
}

fn add_operations(expression: &Expression, tokens: &Tokens, reading: &mut Reading) {
    let ExpressionKind::Chain(first, operations) = &expression.kind else { return };

    let range = expression.span.range();
    reading.add_operation(range.start, range.end, tokens);

    add_operations(first, tokens, reading);
    for operation in operations {
        add_operations(&operation.operand, tokens, reading);
    }
}
