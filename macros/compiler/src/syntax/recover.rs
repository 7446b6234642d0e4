//! Patches the tokens of an entity or type after a syntax error, so that the rest of it is kept.

use std::ops::Range;

use super::error::{is_misused_keyword, lacks_semicolon};
use super::grammar::Mismatch;
use super::hints::Misstep;
use super::{Symbol, Token};
use crate::source::LexemeKind;

/// What a patch cost.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Loss {
    /// A token was supplied or reinterpreted.
    Nothing,
    /// The expression of one rule or derivation.
    Expression,
    /// One attribute or clause.
    Member,
}

/// Changes `tokens` to get past `mismatch`, if there is a likely way. The cheapest is tried first.
pub fn patch(tokens: &mut Vec<Token>, mismatch: &Mismatch, text: &str) -> Option<Loss> {
    let at = mismatch.token.min(tokens.len());
    let before = tokens[..at].last()?.span;

    match Misstep::find(tokens, mismatch, text) {
        Some(Misstep::EarlySemicolon) => {
            tokens.remove(at - 1);
            return Some(Loss::Nothing);
        }
        Some(Misstep::EarlyOptional) => {
            let colon = tokens[at..].iter().position(|token| token.symbol == Symbol::COLON)?;
            tokens[at..=at + colon].rotate_left(1);
            return Some(Loss::Nothing);
        }
        Some(Misstep::MisspeltClause(keyword)) => {
            tokens[at - 1].symbol = keyword;
            return Some(Loss::Nothing);
        }
        _ => {}
    }

    if lacks_semicolon(tokens, mismatch, text) {
        tokens.insert(at, Token::supplied(Symbol::SEMICOLON, before));
        return Some(Loss::Nothing);
    }

    let lacks_end = at == tokens.len() && !tokens.iter().any(ends_declaration);
    if lacks_end {
        let is_entity = tokens[0].symbol == Symbol::ENTITY;
        let end = if is_entity { Symbol::END_ENTITY } else { Symbol::END_TYPE };
        tokens.push(Token::supplied(end, before));
        tokens.push(Token::supplied(Symbol::SEMICOLON, before));
        return Some(Loss::Nothing);
    }

    let member = member_around(tokens, at)?;
    match expression_start(tokens, member.start, at) {
        Some(start) => {
            replace_expression(tokens, start.min(member.end)..member.end);
            Some(Loss::Expression)
        }
        None => {
            tokens.drain(member);
            Some(Loss::Member)
        }
    }
}

/// The attribute or rule that `tokens[at]` is in, with its `;`.
fn member_around(tokens: &[Token], at: usize) -> Option<Range<usize>> {
    let start = tokens[..at].iter().rposition(precedes_member)? + 1;

    let body_end = tokens.iter().rposition(ends_declaration).unwrap_or(tokens.len());
    let rest = tokens.get(at..body_end)?;
    let end = match rest.iter().position(ends_member) {
        Some(offset) => at + offset + 1,
        None => body_end,
    };

    (start < end).then_some(start..end)
}

/// Where the expression starts in the member at `start`, if the error at `at` is inside it.
fn expression_start(tokens: &[Token], start: usize, at: usize) -> Option<usize> {
    let follows = |keyword: Symbol| tokens[..start].iter().any(|token| token.symbol == keyword);

    if follows(Symbol::WHERE) {
        if is_misused_keyword(tokens, start) {
            return None;
        }

        let is_labelled = tokens[start].is_name() && tokens.get(start + 1)?.symbol == Symbol::COLON;
        return Some(if is_labelled { start + 2 } else { start });
    }

    if follows(Symbol::DERIVE) {
        let assign = tokens[start..at].iter().position(|token| token.symbol == Symbol::ASSIGN)?;
        return Some(start + assign + 1);
    }
    None
}

/// Puts the grammar's `fault` and a `;` in place of `range`, which may be empty.
fn replace_expression(tokens: &mut Vec<Token>, range: Range<usize>) {
    let last = tokens[range.end - 1].span;
    let first = if range.is_empty() { last } else { tokens[range.start].span };

    // No remark is left among the tokens, so one can stand for the gap.
    let gap = Token { kind: LexemeKind::Remark, symbol: Symbol::NONE, span: first.to(last) };
    tokens.splice(range, [gap, Token::supplied(Symbol::SEMICOLON, last)]);
}

fn precedes_member(token: &Token) -> bool {
    matches!(token.symbol, Symbol::SEMICOLON | Symbol::WHERE | Symbol::DERIVE | Symbol::INVERSE)
}

/// An unclosed string has swallowed the `;` of its line.
fn ends_member(token: &Token) -> bool {
    token.symbol == Symbol::SEMICOLON || token.kind == LexemeKind::UnclosedString
}

fn ends_declaration(token: &Token) -> bool {
    matches!(token.symbol, Symbol::END_ENTITY | Symbol::END_TYPE)
}
