//! Splits text into words, literals, symbols and remarks (ISO 10303-11 clause 7).
//!
//! Cargo builds this unoptimised, where a plain indexed loop is many times faster than an
//! iterator chain.

/// What a [`Lexeme`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LexemeKind {
    Word,
    Integer,
    Real,
    String,
    EncodedString,
    Binary,
    Symbol,
    Remark,
    UnclosedRemark,
    UnclosedString,
    /// A character that EXPRESS has no use for.
    Stray,
}

/// A range of the text.
#[derive(Debug, Clone, Copy)]
pub struct Lexeme {
    pub kind: LexemeKind,
    pub start: usize,
    pub end: usize,
}

/// Yields the lexemes of one text.
pub struct Lexer<'a> {
    text: &'a str,
    bytes: &'a [u8],
    at: usize,
    /// Where the opening prose ends, in text copied from a standard: that is written as if a
    /// remark were already open, and leaves one open at its end.
    prose_end: Option<usize>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut lexer = Self { text, bytes: text.as_bytes(), at: 0, prose_end: None };
        let opens_schema = matches!(lexer.next_code(), Some(first) if lexer.is_word(first, "schema"))
            && lexer.next_code().is_some_and(|name| name.kind == LexemeKind::Word)
            && lexer.next_code().is_some_and(|end| matches!(lexer.bytes[end.start], b';' | b'\''));
        if !opens_schema {
            let close = text.find("*)").filter(|&close| !text[..close].contains("(*"));
            lexer.prose_end = close.map(|close| close + 2);
        }
        lexer.at = 0;
        lexer
    }

    /// Whether the text starts in prose, as a clause of a standard does.
    pub fn is_clause(&self) -> bool {
        self.prose_end.is_some()
    }

    /// Whether `lexeme` is `word`, in any case.
    pub fn is_word(&self, lexeme: Lexeme, word: &str) -> bool {
        lexeme.end - lexeme.start == word.len()
            && self.text[lexeme.start..lexeme.end].eq_ignore_ascii_case(word)
    }

    /// The next lexeme that is not a remark.
    pub fn next_code(&mut self) -> Option<Lexeme> {
        loop {
            let lexeme = self.next_lexeme()?;
            if !matches!(lexeme.kind, LexemeKind::Remark) {
                return Some(lexeme);
            }
        }
    }

    pub fn next_lexeme(&mut self) -> Option<Lexeme> {
        if let (0, Some(end)) = (self.at, self.prose_end) {
            self.at = end;
            return Some(Lexeme { kind: LexemeKind::Remark, start: 0, end });
        }
        self.skip_space();
        let (bytes, start) = (self.bytes, self.at);
        if start >= bytes.len() {
            return None;
        }
        let kind = match (bytes[start], self.byte(start + 1)) {
            (b'a'..=b'z' | b'A'..=b'Z', _) => self.word(),
            (b'0'..=b'9', _) => self.number(),
            (b'(', b'*') => self.embedded_remark(),
            (b'-', b'-') => self.tail_remark(),
            (b'\'', _) => self.string(b'\'', LexemeKind::String),
            (b'"', _) => self.string(b'"', LexemeKind::EncodedString),
            (b'%', b'0' | b'1') => {
                self.at += 1;
                while matches!(self.byte(self.at), b'0' | b'1') {
                    self.at += 1;
                }
                LexemeKind::Binary
            }
            _ => self.symbol(),
        };
        Some(Lexeme { kind, start, end: self.at })
    }

    #[inline(always)]
    fn byte(&self, at: usize) -> u8 {
        if at < self.bytes.len() { self.bytes[at] } else { 0 }
    }

    fn skip_space(&mut self) {
        let (bytes, length) = (self.bytes, self.bytes.len());
        while self.at < length {
            match bytes[self.at] {
                b' ' | b'\t'..=b'\r' | 0x1a => self.at += 1,
                0x80.. => match self.text[self.at..].chars().next() {
                    Some(c) if c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}') => {
                        self.at += c.len_utf8();
                    }
                    _ => return,
                },
                _ => return,
            }
        }
    }

    fn word(&mut self) -> LexemeKind {
        let (bytes, length, mut at) = (self.bytes, self.bytes.len(), self.at);
        while at < length && matches!(bytes[at], b'a'..=b'z' | b'_' | b'A'..=b'Z' | b'0'..=b'9') {
            at += 1;
        }
        self.at = at;
        LexemeKind::Word
    }

    fn digits(&mut self) {
        while self.byte(self.at).is_ascii_digit() {
            self.at += 1;
        }
    }

    fn number(&mut self) -> LexemeKind {
        self.digits();
        if self.byte(self.at) != b'.' {
            return LexemeKind::Integer;
        }
        self.at += 1;
        self.digits();
        let sign = usize::from(matches!(self.byte(self.at + 1), b'+' | b'-'));
        if self.byte(self.at) | 0x20 == b'e' && self.byte(self.at + 1 + sign).is_ascii_digit() {
            self.at += 1 + sign;
            self.digits();
        }
        LexemeKind::Real
    }

    fn embedded_remark(&mut self) -> LexemeKind {
        let (bytes, last, mut at, mut depth) = (self.bytes, self.bytes.len() - 1, self.at, 0usize);
        while at < last {
            if bytes[at] == b'(' && bytes[at + 1] == b'*' {
                depth += 1;
                at += 2;
            } else if bytes[at] == b'*' && bytes[at + 1] == b')' {
                depth -= 1;
                at += 2;
                if depth == 0 {
                    self.at = at;
                    return LexemeKind::Remark;
                }
            } else {
                at += 1;
            }
        }
        self.at = bytes.len();
        LexemeKind::UnclosedRemark
    }

    fn line_end(&self, from: usize) -> usize {
        self.text[from..].find('\n').map_or(self.text.len(), |end| from + end)
    }

    fn tail_remark(&mut self) -> LexemeKind {
        let content = self.at + 2;
        self.at = self.line_end(content);
        // Copying from a web page can push `-- ISO 10303-41` apart. The number is never EXPRESS.
        if self.text[content..self.at].trim().is_empty() {
            let next = self.text[self.at..].trim_start();
            let start = self.text.len() - next.len();
            let mut words = self.text[start..self.line_end(start)].split_whitespace();
            let is_body = |word: &str| word == "ISO" || word.starts_with("ISO/");
            let is_number = |word: &str| word.starts_with(|c: char| c.is_ascii_digit());
            if words.next().is_some_and(is_body) && words.next().is_some_and(is_number) {
                self.at = self.line_end(start);
            }
        }
        LexemeKind::Remark
    }

    /// A string ends on its line, so a lost quote cannot swallow the declarations after it.
    fn string(&mut self, quote: u8, kind: LexemeKind) -> LexemeKind {
        let (bytes, length, mut at) = (self.bytes, self.bytes.len(), self.at + 1);
        while at < length && bytes[at] != b'\n' {
            at += 1;
            if bytes[at - 1] == quote {
                if quote == b'"' || self.byte(at) != quote {
                    self.at = at;
                    return kind;
                }
                at += 1;
            }
        }
        self.at = at;
        LexemeKind::UnclosedString
    }

    fn symbol(&mut self) -> LexemeKind {
        self.at += match self.bytes[self.at..] {
            [b':', b'<', b'>', b':', ..] => 4,
            [b':', b'=', b':', ..] => 3,
            [b':' | b'<' | b'>', b'=', ..]
            | [b'<', b'>' | b'*', ..]
            | [b'|', b'|', ..]
            | [b'*', b'*', ..] => 2,
            [b'('..=b'/' | b':'..=b'?' | b'['..=b']' | b'{'..=b'}', ..] => 1,
            _ => {
                self.at += self.text[self.at..].chars().next().map_or(1, char::len_utf8);
                return LexemeKind::Stray;
            }
        };
        LexemeKind::Symbol
    }
}
