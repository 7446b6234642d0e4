//! Recognises what people write by analogy with other languages, and says how EXPRESS has it.

use super::grammar::Mismatch;
use super::{Symbol, Token};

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
}

impl Misstep {
    pub fn find(tokens: &[Token], mismatch: &Mismatch) -> Option<Self> {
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
                matches!(symbol(at + 2), Symbol::COLON | Symbol::COMMA).then_some(Self::EarlyOptional)
            }
            _ => is_in_bounds(before).then_some(Self::ForeignBounds),
        }
    }

    /// What is said in place of the tokens that were expected, if those would mislead.
    pub fn message(self) -> Option<&'static str> {
        match self {
            Self::UnnamedItem => Some("a SELECT can list only entities and named types"),
            Self::UnnamedChoice => Some("a SELECT or an ENUMERATION needs a name of its own"),
            Self::EarlySemicolon => Some("this comes after the `;` that ends the entity's head"),
            Self::EarlyOptional => Some("`OPTIONAL` cannot come before the attribute's name"),
            Self::ForeignBounds => None,
        }
    }

    pub fn advice(self) -> &'static str {
        match self {
            Self::UnnamedItem => "declare a TYPE such as `TYPE label = STRING; END_TYPE;`, and list that",
            Self::UnnamedChoice => {
                "declare a TYPE such as `TYPE side = ENUMERATION OF (left, right); END_TYPE;`, and name that here"
            }
            Self::EarlySemicolon => "remove that `;`, as in `ENTITY bolt SUBTYPE OF (part);`",
            Self::ForeignBounds => "bounds are written `[1:3]`, or `[1:?]` if there is no upper one",
            Self::EarlyOptional => "it goes after the colon, as in `name : OPTIONAL STRING;`",
        }
    }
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
    let statement = before.rsplit(|token| token.symbol == Symbol::SEMICOLON).next().unwrap_or(before);
    statement.iter().any(|token| token.symbol == Symbol::SELECT)
        && statement.last().is_some_and(|last| matches!(last.symbol, Symbol::OPEN_PAREN | Symbol::COMMA))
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
    let is_bracket = |token: &Token| matches!(token.symbol, Symbol::OPEN_BRACKET | Symbol::CLOSE_BRACKET);
    let Some(last @ 1..) = before.iter().rposition(is_bracket) else { return false };
    before[last].symbol == Symbol::OPEN_BRACKET && is_aggregate(before[last - 1].symbol)
}
