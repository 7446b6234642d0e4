//! A file as interned tokens, with its remarks set aside.

use super::{Interner, Symbol};
use crate::source::{FileId, LexemeKind, Lexer, Span};

/// A word, a literal or a mark.
#[derive(Debug, Clone, Copy)]
pub struct Token {
    pub kind: LexemeKind,
    pub symbol: Symbol,
    pub span: Span,
}

impl Token {
    /// Whether it is a word that the grammar takes as a name.
    pub fn is_name(&self) -> bool {
        matches!(self.kind, LexemeKind::Word) && !self.symbol.is_keyword()
    }
}

/// The tokens of one file.
#[derive(Debug, Default)]
pub struct Tokens {
    pub code: Vec<Token>,
    pub remarks: Vec<Span>,
    /// Whether the file is a clause of a standard, with prose around the EXPRESS.
    pub is_clause: bool,
}

impl Tokens {
    pub fn new(file: FileId, text: &str, interner: &mut Interner) -> Self {
        let mut lexer = Lexer::new(text);
        let mut tokens = Self { is_clause: lexer.is_clause(), ..Self::default() };
        while let Some(lexeme) = lexer.next_lexeme() {
            let span = Span { file, start: lexeme.start as u32, end: lexeme.end as u32 };
            let symbol = match lexeme.kind {
                LexemeKind::Word | LexemeKind::Symbol => {
                    interner.intern(&text[lexeme.start..lexeme.end])
                }
                LexemeKind::Remark => {
                    tokens.remarks.push(span);
                    continue;
                }
                _ => Symbol::NONE,
            };
            tokens.code.push(Token { kind: lexeme.kind, symbol, span });
        }
        tokens
    }

    /// The code in `span` on one line, without remarks.
    pub fn compact(&self, span: Span, text: &str) -> String {
        let first = self.code.partition_point(|token| token.span.start < span.start);
        let (code, mut at, mut end) = (self.code.as_slice(), first, span.start);
        let (mut out, mut run) = (String::new(), span.start);
        while at < code.len() && code[at].span.end <= span.end {
            if code[at].span.start != end {
                out.push_str(&text[run as usize..end as usize]);
                out.push(' ');
                run = code[at].span.start;
            }
            end = code[at].span.end;
            at += 1;
        }
        out + &text[run as usize..end as usize]
    }
}
