//! A position in a file: steps over space, comments, keywords and broken text.

use std::borrow::Cow;

use express_schema_storage::store::{Arena, Cell};

use super::string::{is_line_break, is_stray_control, unwrapped};
use super::words;
use crate::read::problems::findings::{Deviation, Findings};

/// A syntax error: what was expected at the scanner's position.
pub type Expected = &'static &'static str;

pub const UNCLOSED_STRING: &str = "a string that is closed";

pub struct Scanner<'a> {
    pub input: &'a [u8],
    pub at: usize,
    /// The byte that ends a line, and how many it has stepped over. Going back does not lower that.
    pub line_end: u8,
    pub line_ends: usize,
    pub arena: Arena,
    /// The values of the lists that are open.
    pub stack: Vec<Cell>,
    pub big_ids: Vec<u64>,
    /// Those of the current record, each with the offset of its first occurrence.
    pub deviations: Vec<(Deviation, usize)>,
    pub comment_end: CommentEnd,
    /// Recent keywords, with their text in the arena.
    pub names: [(&'a [u8], Cell); NAMES],
    /// Room to decode a string in.
    pub decoded: String,
    /// Whether it has met a string with bytes outside ASCII.
    pub has_raw_text: bool,
}

/// The last search for `*/`, which is worth keeping when many comments are left open.
#[derive(Clone, Copy)]
pub struct CommentEnd {
    from: usize,
    found: Option<usize>,
}

impl CommentEnd {
    pub const UNKNOWN: Self = Self { from: usize::MAX, found: None };

    /// Whether a comment has been met that the text does not close.
    pub fn is_unclosed(self) -> bool {
        self.from != Self::UNKNOWN.from && self.found.is_none()
    }

    /// Where the comment at `at` ends, if one starts there and is closed.
    fn after(&mut self, input: &[u8], at: usize) -> Option<usize> {
        let from = input[at..].starts_with(b"/*").then_some(at + 2)?;
        if from < self.from || self.found.is_some_and(|found| found < from) {
            let found = input[from..].windows(2).position(|pair| pair == b"*/");
            *self = Self { from, found: found.map(|found| from + found) };
        }
        Some(self.found? + 2)
    }
}

pub const NAMES: usize = 128;

pub fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// For bytes that are known to be ASCII.
pub fn ascii(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).expect("the bytes have been found to be ASCII")
}

/// A keyword in upper case.
pub fn normal(keyword: &[u8]) -> Cow<'_, str> {
    let keyword = ascii(keyword);
    if keyword.bytes().any(|byte| byte.is_ascii_lowercase()) {
        keyword.to_ascii_uppercase().into()
    } else {
        keyword.into()
    }
}

impl<'a> Scanner<'a> {
    pub fn new(input: &'a [u8], at: usize) -> Self {
        Self {
            input,
            at,
            line_end: b'\n',
            line_ends: 0,
            arena: Arena::default(),
            stack: Vec::new(),
            big_ids: Vec::new(),
            deviations: Vec::new(),
            decoded: String::new(),
            has_raw_text: false,
            comment_end: CommentEnd::UNKNOWN,
            names: [(&[], Cell::UNSET); NAMES],
        }
    }

    /// Goes on at `at` in `input`, which starts as the last input did.
    pub fn narrow(&mut self, input: &'a [u8], at: usize) {
        self.input = input;
        self.at = at;
        self.comment_end = CommentEnd::UNKNOWN;
    }

    /// Gives up the arena, and with it the names that point into it.
    pub fn take_arena(&mut self) -> Arena {
        self.names = [(&[], Cell::UNSET); NAMES];
        std::mem::take(&mut self.arena)
    }

    /// The next byte after any space and comments, or zero at the end.
    #[inline(always)]
    pub fn peek(&mut self) -> u8 {
        loop {
            match self.input.get(self.at) {
                Some(&byte) if byte > b' ' && byte != b'/' && byte != b'\\' => return byte,
                Some(&byte) if byte == self.line_end => {
                    self.at += 1;
                    self.line_ends += 1;
                }
                Some(b' ' | b'\t'..=b'\r') => self.at += 1,
                Some(&byte) if !self.skip_ignored() => return byte,
                Some(_) => {}
                None => return 0,
            }
        }
    }

    #[inline(always)]
    pub fn eat(&mut self, byte: u8) -> bool {
        // Not `at += usize::from(is_there)`. When a comparison is both converted and branched on,
        // rustc 1.95's pass SimplifyComparisonIntegral drops it (rust-lang/rust#158206).
        if self.peek() != byte {
            return false;
        }
        self.at += 1;
        true
    }

    /// Takes `word`, in any case, if it is the whole of the next keyword. A line may wrap inside it.
    pub fn eat_word(&mut self, word: &str) -> bool {
        self.peek();
        let start = self.at;

        let mut end = start;
        let mut has_lower_case = false;
        for wanted in word.bytes() {
            end += self.input[end..].iter().take_while(|byte| is_line_break(byte)).count();
            match self.input.get(end) {
                Some(&byte) if byte == wanted => {}
                Some(byte) if byte.eq_ignore_ascii_case(&wanted) => has_lower_case = true,
                _ => return false,
            }
            end += 1;
        }
        if self.input.get(end).is_some_and(|&next| is_in_name(next)) {
            return false;
        }

        if has_lower_case {
            self.deviate(Deviation::LowerCase, start);
        }
        self.at = end;
        true
    }

    /// Takes the `;` after a keyword of the file's structure, or reports that it is missing.
    pub fn expect_semicolon(&mut self, findings: &mut Findings) {
        let end = self.at;
        if !self.eat(b';') && self.at < self.input.len() {
            findings.tolerate(Deviation::MissingSemicolon, end, None);
        }
    }

    /// Where the record that has just been taken ends, if it lacks its `;`.
    pub fn missing_semicolon(&self) -> Option<usize> {
        let mut deviations = self.deviations.iter();
        deviations.find(|known| known.0 == Deviation::MissingSemicolon).map(|known| known.1)
    }

    /// `/#1,#2/` says which ids may be used outside a scope. We let all of them.
    pub fn skip_export_list(&mut self) {
        let before = self.at;
        if !self.eat(b'/') {
            return;
        }

        while self.eat(b'#') && self.unsigned().is_some() {
            if !self.eat(b',') {
                break;
            }
        }
        if !self.eat(b'/') {
            self.at = before;
        }
    }

    /// Whether one of `words` is next. It is not taken.
    pub fn is_at(&mut self, words: &[&str]) -> bool {
        let start = self.at;
        let is_there = words.iter().any(|word| self.eat_word(word));
        self.at = start;
        is_there
    }

    /// Steps over a comment, a print directive or a control character. Returns whether one is there.
    #[cold]
    fn skip_ignored(&mut self) -> bool {
        let end = match &self.input[self.at..] {
            [b'\\', b'N' | b'F', b'\\', ..] => Some(self.at + 3),
            [byte, ..] if is_stray_control(byte) => {
                self.deviate(Deviation::ControlCharacter, self.at);
                Some(self.at + 1)
            }
            _ => self.comment_end.after(self.input, self.at),
        };

        let Some(end) = end else { return false };
        self.step_to(end);
        true
    }

    /// Moves on over text that may hold line ends.
    pub fn step_to(&mut self, end: usize) {
        self.line_ends += words::count(&self.input[self.at..end], self.line_end);
        self.at = end;
    }

    #[cold]
    pub fn deviate(&mut self, deviation: Deviation, offset: usize) {
        if self.deviations.iter().all(|known| known.0 != deviation) {
            self.deviations.push((deviation, offset));
        }
    }

    /// Takes the keyword at the position, as written.
    #[inline(always)]
    pub fn keyword(&mut self) -> Result<&'a [u8], Expected> {
        let input = self.input;
        let start = self.at;
        let first = if input.get(start) == Some(&b'!') { start + 1 } else { start };
        if !input.get(first).is_some_and(|&byte| byte.is_ascii_alphabetic() || byte == b'_') {
            return Err(&"a name");
        }

        let mut end = words::end_of_capitals(input, first);
        if input.get(end).is_some_and(u8::is_ascii_lowercase) {
            self.deviate(Deviation::LowerCase, start);
            end += input[end..].iter().take_while(|&&byte| is_in_name(byte)).count();
        }
        self.at = end;
        Ok(&input[start..end])
    }

    /// Takes the digits at the position. `None` if there are none, or too many.
    #[inline(always)]
    pub fn unsigned(&mut self) -> Option<u64> {
        let start = self.at;
        let (value, end) = words::digits(self.input, start, 0);
        self.at = end;
        if (1..20).contains(&(end - start)) {
            Some(value)
        } else {
            ascii(&self.input[start..end]).parse().ok()
        }
    }

    /// Takes the `#id=` at the position.
    #[inline(always)]
    pub fn record_id(&mut self) -> Option<u64> {
        let start = self.at + 1;
        self.at = start;
        match self.unsigned() {
            Some(id) if self.eat(b'=') => Some(id),
            _ => self.wrapped_id(start),
        }
    }

    #[cold]
    fn wrapped_id(&mut self, start: usize) -> Option<u64> {
        let digits = wrapped(&self.input[start..], |byte| byte.is_ascii_digit());
        self.at = start + digits.len();

        let id: u64 = ascii(&unwrapped(digits)).parse().ok()?;
        self.eat(b'=').then_some(id)
    }

    /// Takes a keyword that a line may wrap inside, and gives it in upper case.
    pub fn wrapped_keyword(&mut self) -> Result<String, Expected> {
        let start = self.at;
        self.keyword()?;
        self.at += wrapped(&self.input[self.at..], is_in_name).len();
        Ok(normal(&unwrapped(&self.input[start..self.at])).into_owned())
    }

    /// Where the text from `start`, which is not a record, ends: after its `;`, or where a record
    /// or the end of the section plainly begins. Its quotes cannot be trusted.
    #[cold]
    pub fn end_of_junk(&mut self, start: usize) -> usize {
        let input = self.input;
        // At least one byte, so that the reader gets on.
        let trimmed_end = |end: usize| start + input[start..end].trim_ascii_end().len().max(1);

        let mut is_quoted = false;
        let mut at = start;
        while at < input.len() {
            if !is_quoted && let Some(end) = self.comment_end.after(input, at) {
                at = end;
                continue;
            }

            let byte = input[at];
            at += 1;
            if byte == b'\'' {
                is_quoted = !is_quoted;
            }
            if byte == b';' && !is_quoted {
                return at;
            }

            if byte == b';' || is_line_break(&byte) {
                let next = self.after_comments(at);
                if starts_statement(next) {
                    return trimmed_end(at);
                }
                at = input.len() - next.len();
            }
        }
        trimmed_end(input.len())
    }

    /// The text from `at`, without the space and comments that it starts with.
    fn after_comments(&mut self, mut at: usize) -> &'a [u8] {
        loop {
            let rest = self.input[at..].trim_ascii_start();
            match self.comment_end.after(self.input, self.input.len() - rest.len()) {
                Some(end) => at = end,
                None => return rest,
            }
        }
    }
}

/// The run of wanted bytes and line breaks that starts `text`.
fn wrapped(text: &[u8], is_wanted: impl Fn(u8) -> bool) -> &[u8] {
    &text[..text.iter().take_while(|&byte| is_wanted(*byte) || is_line_break(byte)).count()]
}

/// Whether `text` starts with a record, one of the header's, or the end of a section.
fn starts_statement(text: &[u8]) -> bool {
    let is_end = text.get(..7).is_some_and(|word| word.eq_ignore_ascii_case(b"ENDSEC;"));
    is_end || starts_record(text) || text.starts_with(b"FILE_")
}

/// Whether `text` starts with `#id=`.
pub fn starts_record(text: &[u8]) -> bool {
    let [b'#', rest @ ..] = text else { return false };
    let digits = wrapped(rest, |byte| byte.is_ascii_digit());
    digits.iter().any(u8::is_ascii_digit)
        && rest[digits.len()..].trim_ascii_start().starts_with(b"=")
}
