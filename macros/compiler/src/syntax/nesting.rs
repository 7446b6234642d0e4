//! Refuses nesting that would overflow the stack of pest, or of the stages after it.

use super::{Symbol, Token};
use crate::diagnostic::Diagnostic;
use crate::limits;

pub fn check(tokens: &[Token]) -> Result<(), Diagnostic> {
    use Symbol as S;

    // Brackets and blocks are counted apart, so that stray closers of one cannot hide the other.
    let mut brackets = 0;
    let mut blocks = 0;
    // `LIST OF LIST OF` nests too, and has no closer but the `;`.
    let mut aggregates = 0;

    let mut at = 0;
    while at < tokens.len() {
        match tokens[at].symbol {
            S::OPEN_PAREN | S::OPEN_BRACKET | S::OPEN_BRACE => brackets += 1,
            S::CLOSE_PAREN | S::CLOSE_BRACKET | S::CLOSE_BRACE if brackets > 0 => brackets -= 1,

            S::IF | S::REPEAT | S::CASE | S::BEGIN | S::ALIAS => blocks += 1,
            S::END_IF | S::END_REPEAT | S::END_CASE | S::END | S::END_ALIAS if blocks > 0 => {
                blocks -= 1;
            }
            S::FUNCTION | S::PROCEDURE => blocks += 1,
            S::END_FUNCTION | S::END_PROCEDURE if blocks > 0 => blocks -= 1,

            S::SET | S::LIST | S::BAG | S::ARRAY | S::AGGREGATE => aggregates += 1,
            S::SEMICOLON => aggregates = 0,
            _ => {}
        }

        if brackets + blocks + aggregates > limits::NESTING {
            let message = format!("this is nested more than {} levels deep", limits::NESTING);
            return Err(Diagnostic::new(tokens[at].span, message));
        }
        at += 1;
    }
    Ok(())
}
