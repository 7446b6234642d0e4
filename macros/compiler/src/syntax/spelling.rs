//! Writes tokens out as the parser's input. `shortcuts.pest` reads the same letters.

use super::{Symbol, Token};
use crate::source::LexemeKind;

pub const NAME: &str = "n";
pub const STRING: &str = "s";
pub const ENCODED_STRING: &str = "e";
/// Ends the input.
pub const END: &str = "$";
/// No rule matches this, so the parser stops at it.
const REFUSED: &str = "!";

/// The parser's input for a run of tokens.
pub struct Spelling {
    pub text: String,
    /// The index of the token at each byte of `text`, and at its end.
    pub token_at: Vec<u32>,
}

impl Spelling {
    pub fn new(tokens: &[Token]) -> Self {
        let mut text = String::with_capacity(tokens.len() * 3);
        let mut token_at = Vec::with_capacity(tokens.len() * 3);

        // This sees every token that is parsed, and unoptimised a `while` is faster than a range.
        let mut index = 0;
        while index < tokens.len() {
            let token = &tokens[index];
            if index > 0 && would_merge(tokens[index - 1].symbol, token.symbol) {
                text.push_str(REFUSED);
                token_at.push(index as u32);
            }

            let word = spell(token);
            text.push_str(word);

            let mut bytes_left = word.len();
            while bytes_left > 0 {
                token_at.push(index as u32);
                bytes_left -= 1;
            }
            index += 1;
        }

        // The parser can stop before the end mark or after it.
        text.push_str(END);
        token_at.extend([index as u32; 2]);
        Self { text, token_at }
    }
}

#[inline(always)]
fn spell(token: &Token) -> &'static str {
    if let Some(keyword_or_mark) = token.symbol.spelling() {
        return if matches!(token.kind, LexemeKind::KeywordAsName) {
            NAME
        } else {
            keyword_or_mark
        };
    }

    match token.kind {
        LexemeKind::Word => NAME,
        LexemeKind::Integer => "i",
        LexemeKind::Real => "r",
        LexemeKind::String => STRING,
        LexemeKind::EncodedString => ENCODED_STRING,
        LexemeKind::Binary => "b",
        // No remark is left among the tokens, so recovery marks its gaps with one.
        LexemeKind::Remark => "f",
        _ => REFUSED,
    }
}

/// Whether two marks would read as one when written together. No such pair is valid EXPRESS.
fn would_merge(first: Symbol, second: Symbol) -> bool {
    match first {
        Symbol::COLON => matches!(second, Symbol::EQUAL | Symbol::NOT_EQUAL | Symbol::LESS),
        Symbol::LESS => matches!(second, Symbol::EQUAL | Symbol::GREATER | Symbol::STAR),
        Symbol::GREATER => second == Symbol::EQUAL,
        Symbol::ASSIGN => second == Symbol::COLON,
        Symbol::STAR => second == Symbol::STAR,
        Symbol::BAR => second == Symbol::BAR,
        _ => false,
    }
}
