//! A position in a file: steps over space, comments, keywords and broken text.

use std::borrow::Cow;

use super::findings::Deviation;
use super::words;
use crate::schema::Renaming;
use crate::store::{Arena, Cell};

/// A syntax error: what was expected at the scanner's position.
pub type Expected = &'static &'static str;

pub struct Scanner<'a> {
    pub input: &'a [u8],
    pub at: usize,
    pub arena: Arena,
    /// The values of the lists that are open.
    pub stack: Vec<Cell>,
    pub big_ids: Vec<u64>,
    /// Those of the current record, each with the offset of its first occurrence.
    pub deviations: Vec<(Deviation, usize)>,
    /// No comment ends from here on, which is worth knowing when many are left open.
    no_comment_end: usize,
    /// Recent keywords, with their text in the arena.
    pub names: [(&'a [u8], Cell); NAMES],
    pub renamings: Vec<Renaming<'static>>,
    /// Room to decode a string in.
    pub decoded: String,
}

pub const NAMES: usize = 128;

fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// For bytes that are known to be ASCII.
pub fn ascii(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap_or_default()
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
        let (arena, stack, big_ids, deviations, renamings, decoded) = Default::default();
        Self {
            input,
            at,
            arena,
            stack,
            big_ids,
            deviations,
            renamings,
            decoded,
            no_comment_end: input.len(),
            names: [(&[], Cell::UNSET); NAMES],
        }
    }

    /// The next byte after any space and comments, or zero at the end.
    #[inline(always)]
    pub fn peek(&mut self) -> u8 {
        loop {
            match self.input.get(self.at) {
                Some(&byte) if byte > b' ' && byte != b'/' && byte != b'\\' => return byte,
                Some(b' ' | b'\t'..=b'\r') => self.at += 1,
                Some(&byte) if !self.skip_comment() => return byte,
                Some(_) => {}
                None => return 0,
            }
        }
    }

    #[inline(always)]
    pub fn eat(&mut self, byte: u8) -> bool {
        // Not `at += usize::from(is_there)`: optimising that, rustc 1.95 drops the comparison.
        if self.peek() != byte {
            return false;
        }
        self.at += 1;
        true
    }

    /// Takes `word`, in any case, if it is the whole of the next keyword.
    pub fn eat_word(&mut self, word: &str) -> bool {
        self.peek();
        let Some((found, rest)) = self.input[self.at..].split_at_checked(word.len()) else {
            return false;
        };
        let is_there = found.eq_ignore_ascii_case(word.as_bytes())
            && rest.first().is_none_or(|&next| !is_in_name(next));
        if is_there {
            if found != word.as_bytes() {
                self.deviate(Deviation::LowerCase, self.at);
            }
            self.at += word.len();
        }
        is_there
    }

    #[cold]
    fn skip_comment(&mut self) -> bool {
        let length = match &self.input[self.at..] {
            [b'\\', b'N' | b'F', b'\\', ..] => Some(3),
            [b'/', b'*', rest @ ..] if self.at < self.no_comment_end => {
                let end = rest.windows(2).position(|pair| pair == b"*/");
                self.no_comment_end = end.map_or(self.at, |_| self.no_comment_end);
                end.map(|end| end + 4)
            }
            _ => None,
        };
        self.at += length.unwrap_or(0);
        length.is_some()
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
        let (input, start) = (self.input, self.at);
        let first = start + usize::from(input.get(start) == Some(&b'!'));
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
        let (start, (value, end)) = (self.at, words::digits(self.input, self.at, 0));
        self.at = end;
        if (1..20).contains(&(end - start)) {
            Some(value)
        } else {
            ascii(&self.input[start..end]).parse().ok()
        }
    }

    /// Where the text from `start`, which is not a record, ends: after its `;`, or where a record
    /// or the end of the section plainly begins. Its quotes cannot be trusted.
    #[cold]
    pub fn end_of_junk(&self, start: usize) -> usize {
        let (input, mut is_quoted) = (self.input, false);
        let mut at = start;
        while at < input.len() {
            let byte = input[at];
            at += 1;
            is_quoted ^= byte == b'\'';
            if byte == b';' && !is_quoted {
                return at;
            }
            if matches!(byte, b';' | b'\n' | b'\r') {
                let next = input[at..].trim_ascii_start();
                let is_end =
                    next.get(..7).is_some_and(|word| word.eq_ignore_ascii_case(b"ENDSEC;"));
                if is_end || starts_record(next) {
                    return start + input[start..at].trim_ascii_end().len().max(1);
                }
                at = input.len() - next.len();
            }
        }
        start + input[start..].trim_ascii_end().len().max(1)
    }
}

/// Whether `text` starts with `#id=`.
pub fn starts_record(text: &[u8]) -> bool {
    let [b'#', rest @ ..] = text else { return false };
    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    digits > 0 && rest[digits..].trim_ascii_start().starts_with(b"=")
}
