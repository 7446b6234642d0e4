//! Recognises what people write by analogy with other languages, and says how EXPRESS has it.

use super::grammar::Mismatch;
use super::{Symbol, Token, error, expected};
use crate::diagnostic::Diagnostic;

/// A way of writing that the grammar has stopped at.
#[derive(Clone, Copy, PartialEq)]
pub enum Misstep {
    /// `SELECT (STRING, REAL)`.
    UnnamedItem,
    /// `colour : ENUMERATION OF (red)`.
    UnnamedChoice,
    /// `ENTITY bolt; SUBTYPE OF (part);`.
    EarlySemicolon,
    /// `[1..*]`.
    ForeignBounds,
    /// `OPTIONAL name : STRING`.
    EarlyOptional,
    /// `DERIVED` or `WHRE`, just before the token that the grammar has stopped at.
    MisspeltClause(Symbol),
}

impl Misstep {
    pub fn find(tokens: &[Token], mismatch: &Mismatch, text: &str) -> Option<Self> {
        let at = mismatch.token;
        let symbol = |at: usize| tokens.get(at).map_or(Symbol::NONE, |token| token.symbol);
        let before = tokens.get(..at)?;
        let expects_type = mismatch.expects(Symbol::BOOLEAN);

        match symbol(at) {
            Symbol::ENUMERATION | Symbol::SELECT | Symbol::EXTENSIBLE if expects_type => {
                Some(Self::UnnamedChoice)
            }
            found if starts_type(found) && is_in_select(before) => Some(Self::UnnamedItem),
            Symbol::SUBTYPE | Symbol::SUPERTYPE | Symbol::ABSTRACT if ends_entity_head(before) => {
                Some(Self::EarlySemicolon)
            }
            Symbol::OPTIONAL if mismatch.expects_name() && tokens.get(at + 1)?.is_name() => {
                matches!(symbol(at + 2), Symbol::COLON | Symbol::COMMA)
                    .then_some(Self::EarlyOptional)
            }
            _ if is_in_bounds(before) => Some(Self::ForeignBounds),
            _ if tokens.get(at)?.is_name() && symbol(at + 1) == Symbol::COLON => {
                misspelt_clause(before, text).map(Self::MisspeltClause)
            }
            _ => None,
        }
    }

    pub fn describe(self, tokens: &[Token], mismatch: &Mismatch, text: &str) -> Diagnostic {
        let at = mismatch.token;
        let say = |message: &str| Diagnostic::new(tokens[at].span, message);

        match self {
            Self::UnnamedItem => say("a SELECT can list only entities and named types")
                .help("declare a TYPE, such as `TYPE label = STRING; END_TYPE;`, and list that"),
            Self::UnnamedChoice => say("a SELECT or an ENUMERATION needs a name of its own").help(
                "declare a TYPE, such as `TYPE side = ENUMERATION OF (left, right); END_TYPE;`, \
                 and name that here",
            ),
            Self::EarlySemicolon => say("this comes after the `;` that ends the entity's head")
                .help("remove that `;`, as in `ENTITY bolt SUBTYPE OF (part);`"),
            Self::EarlyOptional => say("`OPTIONAL` cannot come before the attribute's name")
                .help("it goes after the colon, as in `name : OPTIONAL STRING;`"),
            Self::ForeignBounds => error::unexpected(tokens, at, &expected::phrase(mismatch), text)
                .help("bounds are written `[1:3]`, or `[1:?]` if there is no upper one"),
            Self::MisspeltClause(keyword) => error::misspelt(tokens, at - 1, keyword, text),
        }
    }
}

/// The keyword that the last of `before` is a misspelling of, if it starts a member of an entity.
fn misspelt_clause(before: &[Token], text: &str) -> Option<Symbol> {
    let [first, .., end, word] = before else { return None };
    if first.symbol != Symbol::ENTITY || end.symbol != Symbol::SEMICOLON {
        return None;
    }
    word.misspelt(&[Symbol::DERIVE, Symbol::INVERSE, Symbol::UNIQUE, Symbol::WHERE], text)
}

fn starts_type(symbol: Symbol) -> bool {
    is_aggregate(symbol)
        || matches!(symbol, Symbol::INTEGER | Symbol::REAL | Symbol::NUMBER | Symbol::STRING)
        || matches!(symbol, Symbol::BOOLEAN | Symbol::LOGICAL | Symbol::BINARY)
        || matches!(symbol, Symbol::ENUMERATION | Symbol::SELECT)
}

fn is_aggregate(symbol: Symbol) -> bool {
    matches!(symbol, Symbol::SET | Symbol::LIST | Symbol::BAG | Symbol::ARRAY)
}

/// Whether an item of a select comes after `before`.
fn is_in_select(before: &[Token]) -> bool {
    let statement =
        before.rsplit(|token| token.symbol == Symbol::SEMICOLON).next().unwrap_or(before);
    statement.iter().any(|token| token.symbol == Symbol::SELECT)
        && statement
            .last()
            .is_some_and(|last| matches!(last.symbol, Symbol::OPEN_PAREN | Symbol::COMMA))
}

/// Whether `before` is the head of an entity, with its `;`.
fn ends_entity_head(before: &[Token]) -> bool {
    let Some((last, head)) = before.split_last() else { return false };
    last.symbol == Symbol::SEMICOLON
        && head.first().is_some_and(|first| first.symbol == Symbol::ENTITY)
        && head.iter().all(|token| token.symbol != Symbol::SEMICOLON)
}

/// Whether `before` ends inside the brackets of an aggregate type.
fn is_in_bounds(before: &[Token]) -> bool {
    let is_bracket =
        |token: &Token| matches!(token.symbol, Symbol::OPEN_BRACKET | Symbol::CLOSE_BRACKET);
    let Some(last @ 1..) = before.iter().rposition(is_bracket) else { return false };
    before[last].symbol == Symbol::OPEN_BRACKET && is_aggregate(before[last - 1].symbol)
}
