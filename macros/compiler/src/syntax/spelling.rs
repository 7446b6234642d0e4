//! Writes tokens out as the input of the grammar.

use super::{Symbol, Token};
use crate::source::LexemeKind;

/// The grammar's input for a run of tokens.
pub struct Spelling {
    pub text: String,
    /// The index of the token at each byte of `text`, and at its end.
    pub token_at: Vec<u32>,
}

impl Spelling {
    pub fn new(tokens: &[Token]) -> Self {
        let mut text = String::with_capacity(tokens.len() * 3);
        let mut token_at = Vec::with_capacity(tokens.len() * 3);
        let mut index = 0;
        while index < tokens.len() {
            let token = &tokens[index];
            if index > 0 && would_merge(tokens[index - 1].symbol, token.symbol) {
                text.push('!');
                token_at.push(index as u32);
            }
            let word = match (token.symbol.spelling(), token.kind) {
                (Some(word), _) => word,
                (None, LexemeKind::Word) => "n",
                (None, LexemeKind::Integer) => "i",
                (None, LexemeKind::Real) => "r",
                (None, LexemeKind::String) => "s",
                (None, LexemeKind::EncodedString) => "e",
                (None, LexemeKind::Binary) => "b",
                // No remark is left among the tokens, so recovery marks its gaps with one.
                (None, LexemeKind::Remark) => "f",
                (None, _) => "!",
            };
            text.push_str(word);
            let mut left = word.len();
            while left > 0 {
                token_at.push(index as u32);
                left -= 1;
            }
            index += 1;
        }
        text.push('$');
        token_at.extend([index as u32; 2]);
        Self { text, token_at }
    }
}

/// Whether two marks would read as one when written together. No such pair is valid EXPRESS.
fn would_merge(first: Symbol, second: Symbol) -> bool {
    use Symbol as S;
    matches!(
        (first, second),
        (S::COLON, S::EQUAL | S::NOT_EQUAL | S::LESS)
            | (S::LESS, S::EQUAL | S::GREATER | S::STAR)
            | (S::GREATER, S::EQUAL)
            | (S::ASSIGN, S::COLON)
            | (S::STAR, S::STAR)
            | (S::BAR, S::BAR)
    )
}
