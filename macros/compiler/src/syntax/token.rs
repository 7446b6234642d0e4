//! A file as interned tokens, with its remarks set aside.

use super::ast::Name;
use super::{Extent, Interner, Symbol};
use crate::diagnostic::nearest;
use crate::source::{FileId, LexemeKind, Lexer, Span};

/// A word, a literal or a mark.
#[derive(Debug, Clone, Copy)]
pub struct Token {
    pub kind: LexemeKind,
    pub symbol: Symbol,
    pub span: Span,
}

impl Token {
    /// A keyword or mark that the text lacks. Messages about it point at `span`.
    pub fn supplied(symbol: Symbol, span: Span) -> Self {
        Self { kind: LexemeKind::Symbol, symbol, span }
    }

    /// Whether it is a word that the grammar takes as a name.
    pub fn is_name(&self) -> bool {
        match self.kind {
            LexemeKind::Word => !self.symbol.is_keyword(),
            kind => matches!(kind, LexemeKind::KeywordAsName),
        }
    }

    /// The one of `keywords` that this name is a misspelling of.
    pub fn misspelt(&self, keywords: &[Symbol], text: &str) -> Option<Symbol> {
        if !self.is_name() {
            return None;
        }
        let meant = nearest(&text[self.span.range()], keywords.iter().map(|it| it.written()))?;
        keywords.iter().copied().find(|keyword| keyword.written() == meant)
    }

    #[inline(always)]
    pub fn name(&self) -> Name {
        Name { symbol: self.symbol, span: self.span }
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

    pub fn within(&self, extent: Extent) -> &[Token] {
        &self.code[extent.start..extent.end]
    }

    /// The token that follows `extent`, unless the file ends there.
    pub fn after(&self, extent: Extent) -> Option<&Token> {
        self.code.get(extent.end)
    }

    /// The index of the first token that starts at the byte `offset` or later.
    pub fn index_from(&self, offset: u32) -> usize {
        self.code.partition_point(|token| token.span.start < offset)
    }

    /// The code in `span` on one line, without remarks.
    pub fn compact(&self, span: Span, text: &str) -> String {
        let code = self.code.as_slice();
        let mut line = String::new();

        // Tokens that touch are copied together, as one run.
        let mut run_start = span.start;
        let mut run_end = span.start;
        let mut at = self.index_from(span.start);
        while at < code.len() && code[at].span.end <= span.end {
            let token = code[at].span;
            if token.start != run_end {
                line.push_str(&text[run_start as usize..run_end as usize]);
                line.push(' ');
                run_start = token.start;
            }

            run_end = token.end;
            at += 1;
        }

        line.push_str(&text[run_start as usize..run_end as usize]);
        line
    }
}
