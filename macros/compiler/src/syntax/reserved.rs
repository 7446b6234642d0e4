//! Reserved words as the names of attributes. Published schemas have them, and most places leave no
//! doubt that a name is meant.

use super::grammar::Mismatch;
use super::{Symbol, Token};
use crate::diagnostic::Diagnostic;
use crate::source::{LexemeKind, Span};

/// How far back a list of names is followed. Without a limit that would take quadratic time.
const LONGEST_LIST: usize = 64;

/// The error for a reserved word that is used as a name.
pub fn reserved(span: Span, text: &str) -> Diagnostic {
    let word = &text[span.range()];
    Diagnostic::new(span, format!("`{word}` is a reserved word and cannot be a name"))
        .help(format!("choose another name, such as `the_{}`", word.to_ascii_lowercase()))
}

/// Makes names of the keywords that can only be attributes, and says whether there were any. The
/// resolver reports those that declare one.
pub fn adopt_attribute_names(tokens: &mut [Token], mismatch: &Mismatch) -> bool {
    let is_entity = tokens[0].symbol == Symbol::ENTITY;
    let mut has_adopted = false;
    let mut clause = Symbol::ENTITY;

    for at in 1..tokens.len() {
        if !is_keyword(&tokens[at]) {
            continue;
        }

        // `WHERE : n > 0` is more likely to lack a label than to declare an attribute.
        let before = tokens[at - 1];
        if opens_clause(tokens[at].symbol) && before.symbol == Symbol::SEMICOLON {
            clause = tokens[at].symbol;
            continue;
        }

        let is_qualifier = before.symbol == Symbol::DOT && before.span.end == tokens[at].span.start;
        if is_qualifier || (is_entity && names_attribute(tokens, at, clause)) {
            tokens[at].kind = LexemeKind::KeywordAsName;
            has_adopted = true;
        }
    }
    has_adopted || adopt_bare_use(tokens, mismatch)
}

/// Whether `tokens[at]`, in the given `clause` of an entity, stands where only an attribute can.
fn names_attribute(tokens: &[Token], at: usize, clause: Symbol) -> bool {
    let before = tokens[at - 1].symbol;
    let after = tokens.get(at + 1).map_or(Symbol::NONE, |token| token.symbol);
    let starts_member = matches!(before, Symbol::SEMICOLON | Symbol::DERIVE | Symbol::INVERSE);

    match (clause, after) {
        (Symbol::WHERE, _) => false,
        (Symbol::UNIQUE, Symbol::SEMICOLON | Symbol::COMMA) => {
            tokens[at].symbol != Symbol::END_ENTITY
        }
        (Symbol::UNIQUE, _) => false,
        (_, Symbol::SEMICOLON) => before == Symbol::FOR,
        (_, Symbol::COLON | Symbol::COMMA) => {
            starts_member
                || before == Symbol::RENAMED
                || (before == Symbol::COMMA && is_in_names(tokens, at))
        }
        _ => false,
    }
}

/// Whether only words and commas lie between `tokens[at]` and the start of its member.
fn is_in_names(tokens: &[Token], at: usize) -> bool {
    let is_part = |token: &&Token| token.is_name() || token.symbol == Symbol::COMMA;
    let start = tokens[..at].iter().rev().take(LONGEST_LIST).find(|token| !is_part(token));
    start.is_some_and(|token| token.symbol == Symbol::SEMICOLON)
}

/// In a rule, a keyword that the grammar has stopped at is the attribute that the entity calls so.
fn adopt_bare_use(tokens: &mut [Token], mismatch: &Mismatch) -> bool {
    let Some(&found) = tokens.get(mismatch.token) else { return false };
    let is_attribute =
        tokens.iter().any(|it| it.kind == LexemeKind::KeywordAsName && it.symbol == found.symbol);

    let is_adopted = is_keyword(&found) && is_attribute && mismatch.expects(Symbol::QUERY);
    if is_adopted {
        tokens[mismatch.token].kind = LexemeKind::KeywordAsName;
    }
    is_adopted
}

fn opens_clause(symbol: Symbol) -> bool {
    matches!(symbol, Symbol::DERIVE | Symbol::INVERSE | Symbol::UNIQUE | Symbol::WHERE)
}

fn is_keyword(token: &Token) -> bool {
    token.kind == LexemeKind::Word && token.symbol.is_keyword()
}
