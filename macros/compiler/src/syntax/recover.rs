//! Patches the tokens of an entity or type after a syntax error, so that the rest of it is kept.

use super::error::{is_misused_keyword, starts_line};
use super::grammar::Mismatch;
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

/// Changes `tokens` to get past `mismatch`, if there is a likely way.
pub fn patch(tokens: &mut Vec<Token>, mismatch: &Mismatch, text: &str) -> Option<Loss> {
    let at = mismatch.token.min(tokens.len());
    let before = *tokens.get(at.checked_sub(1)?)?;
    let made = |symbol: Symbol| Token { kind: LexemeKind::Symbol, symbol, span: before.span };
    let expects = |word: &str| mismatch.expected.iter().any(|expected| expected == word);
    let is_closer = |token: &Token| matches!(token.symbol, Symbol::END_ENTITY | Symbol::END_TYPE);

    if expects(";") && !expects("n") && starts_line(tokens, at, text) {
        tokens.insert(at, made(Symbol::SEMICOLON));
        return Some(Loss::Nothing);
    }
    if at == tokens.len() && !tokens.iter().any(is_closer) {
        let is_entity = tokens[0].symbol == Symbol::ENTITY;
        let closer = if is_entity { Symbol::END_ENTITY } else { Symbol::END_TYPE };
        tokens.extend([made(closer), made(Symbol::SEMICOLON)]);
        return Some(Loss::Nothing);
    }
    let opens_member = |token: &Token| {
        matches!(token.symbol, Symbol::SEMICOLON | Symbol::WHERE | Symbol::DERIVE | Symbol::INVERSE)
    };
    let start = tokens[..at].iter().rposition(opens_member)? + 1;
    let closer = tokens.iter().rposition(is_closer).unwrap_or(tokens.len());
    let ends_member = |token: &Token| {
        token.symbol == Symbol::SEMICOLON || token.kind == LexemeKind::UnclosedString
    };
    let end = tokens.get(at..closer)?.iter().position(ends_member).map_or(closer, |n| at + n + 1);
    if start >= end {
        return None;
    }
    let Some(expression) = expression_start(tokens, start, at) else {
        tokens.drain(start..end);
        return Some(Loss::Member);
    };
    let last = tokens[end - 1].span;
    let span = tokens[expression.min(end - 1)].span.to(last);
    let gap = Token { kind: LexemeKind::Remark, symbol: Symbol::NONE, span };
    tokens.splice(expression.min(end)..end, [gap, Token { span: last, ..made(Symbol::SEMICOLON) }]);
    Some(Loss::Expression)
}

/// Where the expression starts in the member at `start`, if the error at `at` is inside it.
fn expression_start(tokens: &[Token], start: usize, at: usize) -> Option<usize> {
    let is_rule = tokens[..start].iter().any(|token| token.symbol == Symbol::WHERE);
    if !is_rule {
        let assign = tokens[start..at].iter().position(|token| token.symbol == Symbol::ASSIGN)?;
        let is_derived = tokens[..start].iter().any(|token| token.symbol == Symbol::DERIVE);
        return is_derived.then_some(start + assign + 1);
    }
    let is_labelled = tokens[start].is_name() && tokens.get(start + 1)?.symbol == Symbol::COLON;
    (!is_misused_keyword(tokens, start)).then_some(start + 2 * usize::from(is_labelled))
}
