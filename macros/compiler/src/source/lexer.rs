//! Splits text into words, literals, symbols and remarks (ISO 10303-11 clause 7).
//!
//! This does by hand what the lexical rules of `syntax/express.pest` state, since Cargo builds it
//! unoptimised. There a plain indexed loop is many times faster than pest or an iterator chain.

/// Old editors end a file with this, and joining files leaves it in the middle.
const DOS_END_OF_FILE: u8 = 0x1a;

/// What a [`Lexeme`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LexemeKind {
    Word,
    /// The lexer never yields this. The parser makes it of a keyword that names an attribute.
    KeywordAsName,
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
        if !lexer.opens_schema() {
            lexer.prose_end = opening_prose_end(text);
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
        let length = lexeme.end - lexeme.start;
        length == word.len() && self.text[lexeme.start..lexeme.end].eq_ignore_ascii_case(word)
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
        if self.at == 0
            && let Some(end) = self.prose_end
        {
            self.at = end;
            return Some(Lexeme { kind: LexemeKind::Remark, start: 0, end });
        }

        self.skip_space();
        let start = self.at;
        if start >= self.bytes.len() {
            return None;
        }

        let kind = match self.bytes[start] {
            b'a'..=b'z' | b'A'..=b'Z' => self.word(),
            b'0'..=b'9' => self.number(),
            b'(' if self.byte(start + 1) == b'*' => self.embedded_remark(),
            b'-' if self.byte(start + 1) == b'-' => self.tail_remark(),
            b'\'' => self.string(b'\'', LexemeKind::String),
            b'"' => self.string(b'"', LexemeKind::EncodedString),
            b'%' if matches!(self.byte(start + 1), b'0' | b'1') => self.binary(),
            _ => self.symbol(),
        };
        Some(Lexeme { kind, start, end: self.at })
    }

    /// Takes three lexemes, and says whether they are `SCHEMA`, a name, and a `;` or a version.
    fn opens_schema(&mut self) -> bool {
        let Some(keyword) = self.next_code() else { return false };
        if !self.is_word(keyword, "schema") {
            return false;
        }

        let Some(name) = self.next_code() else { return false };
        let Some(after) = self.next_code() else { return false };
        name.kind == LexemeKind::Word && matches!(self.bytes[after.start], b';' | b'\'')
    }

    /// The byte at `at`, or 0 past the end.
    #[inline(always)]
    fn byte(&self, at: usize) -> u8 {
        if at < self.bytes.len() { self.bytes[at] } else { 0 }
    }

    fn skip_space(&mut self) {
        let bytes = self.bytes;
        let length = bytes.len();

        while self.at < length {
            match bytes[self.at] {
                b' ' | b'\t'..=b'\r' | DOS_END_OF_FILE => self.at += 1,
                0x80.. => match self.text[self.at..].chars().next() {
                    Some(character) if is_wide_space(character) => self.at += character.len_utf8(),
                    _ => return,
                },
                _ => return,
            }
        }
    }

    fn word(&mut self) -> LexemeKind {
        let bytes = self.bytes;
        let length = bytes.len();

        let mut at = self.at;
        while at < length && matches!(bytes[at], b'a'..=b'z' | b'_' | b'A'..=b'Z' | b'0'..=b'9') {
            at += 1;
        }

        self.at = at;
        LexemeKind::Word
    }

    fn number(&mut self) -> LexemeKind {
        self.skip_digits();
        if self.byte(self.at) != b'.' {
            return LexemeKind::Integer;
        }

        self.at += 1;
        self.skip_digits();
        self.skip_exponent();
        LexemeKind::Real
    }

    fn skip_digits(&mut self) {
        while self.byte(self.at).is_ascii_digit() {
            self.at += 1;
        }
    }

    /// An `e` without digits is no exponent: it starts the next word.
    fn skip_exponent(&mut self) {
        if !matches!(self.byte(self.at), b'e' | b'E') {
            return;
        }

        let mut digits_at = self.at + 1;
        if matches!(self.byte(digits_at), b'+' | b'-') {
            digits_at += 1;
        }

        if self.byte(digits_at).is_ascii_digit() {
            self.at = digits_at;
            self.skip_digits();
        }
    }

    fn binary(&mut self) -> LexemeKind {
        self.at += 1;
        while matches!(self.byte(self.at), b'0' | b'1') {
            self.at += 1;
        }
        LexemeKind::Binary
    }

    fn embedded_remark(&mut self) -> LexemeKind {
        let bytes = self.bytes;
        let last = bytes.len() - 1;

        let mut depth = 0usize;
        let mut at = self.at;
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

    fn tail_remark(&mut self) -> LexemeKind {
        let content_start = self.at + "--".len();
        self.at = self.line_end(content_start);

        // Copying from a web page can push `-- ISO 10303-41` apart. The number is never EXPRESS.
        let is_blank = self.text[content_start..self.at].trim().is_empty();
        if is_blank {
            let rest = self.text[self.at..].trim_start();
            let next_start = self.text.len() - rest.len();
            let next_end = self.line_end(next_start);

            if cites_standard(&self.text[next_start..next_end]) {
                self.at = next_end;
            }
        }
        LexemeKind::Remark
    }

    fn line_end(&self, from: usize) -> usize {
        match self.text[from..].find('\n') {
            Some(length) => from + length,
            None => self.text.len(),
        }
    }

    /// A string ends on its line, so a lost quote cannot swallow the declarations after it.
    fn string(&mut self, quote: u8, kind: LexemeKind) -> LexemeKind {
        let bytes = self.bytes;
        let length = bytes.len();

        let mut at = self.at + 1;
        while at < length && bytes[at] != b'\n' {
            if bytes[at] != quote {
                at += 1;
            } else if quote == b'\'' && self.byte(at + 1) == b'\'' {
                // Two apostrophes stand for one.
                at += 2;
            } else {
                self.at = at + 1;
                return kind;
            }
        }

        self.at = at;
        LexemeKind::UnclosedString
    }

    /// Takes the longest mark that starts here, or else one stray character.
    fn symbol(&mut self) -> LexemeKind {
        let length = match self.bytes[self.at..] {
            [b':', b'<', b'>', b':', ..] => 4,
            [b':', b'=', b':', ..] => 3,
            [b':' | b'<' | b'>', b'=', ..] => 2,
            [b'<', b'>' | b'*', ..] | [b'|', b'|', ..] | [b'*', b'*', ..] => 2,
            // These four ranges are `()*+,-./`, `:;<=>?`, `[\]` and `{|}`.
            [b'('..=b'/' | b':'..=b'?' | b'['..=b']' | b'{'..=b'}', ..] => 1,
            _ => return self.stray(),
        };

        self.at += length;
        LexemeKind::Symbol
    }

    fn stray(&mut self) -> LexemeKind {
        let character = self.text[self.at..].chars().next();
        self.at += character.map_or(1, char::len_utf8);
        LexemeKind::Stray
    }
}

/// The offset past a `*)` that comes before any `(*`.
fn opening_prose_end(text: &str) -> Option<usize> {
    let close = text.find("*)")?;
    let was_opened = text[..close].contains("(*");
    if was_opened { None } else { Some(close + "*)".len()) }
}

/// A space beyond ASCII, a zero-width space or a byte order mark.
fn is_wide_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}')
}

/// Whether `line` opens like `ISO 10303-41` or `ISO/TS 10303-1044`.
fn cites_standard(line: &str) -> bool {
    let mut words = line.split_whitespace();
    let Some(publisher) = words.next() else { return false };
    let Some(number) = words.next() else { return false };

    let is_iso = publisher == "ISO" || publisher.starts_with("ISO/");
    is_iso && number.starts_with(|first: char| first.is_ascii_digit())
}
