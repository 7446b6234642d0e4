//! Turns values into cells. This is where nearly all the time of reading goes.

use express_schema_storage::Logical;
use express_schema_storage::store::{Cell, NESTING, Tag};
use express_schema_tables::encoding::decode_narrow;

use super::scanner::{Expected, NAMES, Scanner, UNCLOSED_STRING, ascii, normal};
use super::{string, words};
use crate::read::problems::findings::Deviation;
use crate::unread;

/// Until it is connected, a reference holds an id. With this bit, it holds an index into `big_ids`.
pub const BIG_ID: u64 = 1 << 47;

/// Each can be divided by exactly.
static POWERS_OF_TEN: [f64; 20] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19,
];

impl<'a> Scanner<'a> {
    /// Takes `( ... )` and leaves its values on the stack.
    pub fn values(&mut self, depth: usize) -> Result<(), Expected> {
        if !self.eat(b'(') {
            return Err(&"`(`");
        }
        if depth >= NESTING {
            return Err(&"no more than 64 levels of brackets");
        }

        let base = self.stack.len();
        loop {
            // The commonest values are taken here, with the position in a register.
            let input = self.input;
            let mut at = self.at;
            while let Some((value, end)) = plain_value(input, at) {
                match input.get(end) {
                    Some(b',') => at = end + 1,
                    Some(b')') => {
                        self.at = end + 1;
                        self.stack.push(value);
                        return Ok(());
                    }
                    _ => break,
                }
                self.stack.push(value);
            }
            self.at = at;

            if self.eat(b')') {
                if self.stack.len() > base {
                    self.deviate(Deviation::TrailingComma, self.at - 1);
                }
                return Ok(());
            }

            let value = self.value(depth)?;
            self.stack.push(value);
            match self.peek() {
                b',' => self.at += 1,
                b')' => break self.at += 1,
                _ => return Err(&"`,` or `)`"),
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub fn value(&mut self, depth: usize) -> Result<Cell, Expected> {
        let first = self.peek();
        let start = self.at;
        match first {
            b'#' => {
                self.at += 1;
                match self.unsigned() {
                    Some(id @ ..BIG_ID) => Ok(Cell::new(Tag::Ref, id)),
                    Some(id) => {
                        self.big_ids.push(id);
                        Ok(Cell::new(Tag::Ref, BIG_ID | (self.big_ids.len() - 1) as u64))
                    }
                    None => self.edition_3_name(start),
                }
            }
            b'\'' => self.string(),
            b'0'..=b'9' | b'-' | b'+' => self.number(),
            b'$' | b'*' => {
                self.at += 1;
                Ok(if first == b'$' { Cell::UNSET } else { Cell::DERIVED })
            }
            b'(' => {
                let base = self.stack.len();
                self.values(depth + 1)?;
                let list = self.arena.push_list(&self.stack[base..]);
                self.stack.truncate(base);
                Ok(list)
            }
            b'.' => self.enumeration(),
            _ => self.rare_value(depth),
        }
    }

    fn rare_value(&mut self, depth: usize) -> Result<Cell, Expected> {
        let start = self.at;
        let rest = &self.input[start..];
        match rest.first() {
            Some(b'"') => self.binary(),
            Some(b'<') => {
                self.at += string::resource_length(rest).ok_or(&"a value")?;
                Ok(self.verbatim(start))
            }
            Some(b'@') => self.edition_3_name(start),
            _ => self.typed(depth).or_else(|expected| self.non_finite(start).ok_or(expected)),
        }
    }

    fn binary(&mut self) -> Result<Cell, Expected> {
        let rest = &self.input[self.at + 1..];
        let digits = &rest[..rest.iter().take_while(|byte| byte.is_ascii_hexdigit()).count()];
        let has_padding_count = matches!(digits, [b'0', ..] | [b'1'..=b'3', _, ..]);
        if !has_padding_count || rest.get(digits.len()) != Some(&b'"') {
            return Err(&"a binary: a digit from 0 to 3, then hexadecimal digits");
        }

        if digits.iter().any(u8::is_ascii_lowercase) {
            self.deviate(Deviation::LowerCaseHex, self.at);
        }
        self.at += digits.len() + 2;
        Ok(self.arena.push_text(Tag::Binary, &normal(digits)))
    }

    fn typed(&mut self, depth: usize) -> Result<Cell, Expected> {
        let deviations = self.deviations.len();
        let base = self.stack.len();
        let name = self.keyword().map_err(|_| &"a value")?;
        // What is no name of a type is not a name in lower case either.
        self.values(depth + 1).inspect_err(|_| self.deviations.truncate(deviations))?;

        let [value] = self.stack[base..] else {
            return Err(&"exactly one value after a type's name");
        };
        self.stack.truncate(base);
        let name = self.name(Tag::String, name);
        Ok(self.arena.push_pair(Tag::Typed, name, value))
    }

    /// `@12`, `@NAME` or `#NAME`, which stand for things outside the file.
    #[cold]
    fn edition_3_name(&mut self, start: usize) -> Result<Cell, Expected> {
        self.at = start + 1;
        if self.keyword().is_err() && (self.input[start] == b'#' || self.unsigned().is_none()) {
            return Err(&"an id of at most 64 bits");
        }
        Ok(self.verbatim(start))
    }

    /// Keeps the text from `start` to the position.
    #[cold]
    pub fn verbatim(&mut self, start: usize) -> Cell {
        let text = &self.input[start..self.at];
        self.arena.push_bytes(Tag::Verbatim, unread::unescape(text).as_deref().unwrap_or(text))
    }

    #[inline]
    fn string(&mut self) -> Result<Cell, Expected> {
        let input = self.input;
        let start = self.at + 1;
        let end = words::end_of_plain_text(input, start);
        if !matches!(input[end..], [b'\'', b',' | b')' | b' ', ..]) {
            return self.escaped_string(start);
        }
        self.at = end + 1;
        Ok(if end == start {
            Cell::new(Tag::String, 0)
        } else {
            self.arena.push_text(Tag::String, ascii(&input[start..end]))
        })
    }

    #[inline(never)]
    fn escaped_string(&mut self, start: usize) -> Result<Cell, Expected> {
        let end = string::end(self.input, start).ok_or(&UNCLOSED_STRING)?;
        let content = &self.input[start..end];
        let is_printable = content.iter().fold(true, |all, byte| all & matches!(byte, b' '..=b'~'));
        if is_printable {
            self.at = end + 1;
            return Ok(self.unescaped(ascii(content), start));
        }

        let is_raw = |byte: &u8| !byte.is_ascii() || *byte == b'\t';
        if let Some(raw) = content.iter().position(is_raw) {
            self.deviate(Deviation::RawCharacter, start + raw);
        }
        if let Some(control) = content.iter().position(string::is_stray_control) {
            self.deviate(Deviation::ControlCharacter, start + control);
        }
        self.step_to(end + 1);

        let quoted = string::without_ignored(&self.input[start - 1..=end]);
        let content = &quoted[1..quoted.len() - 1];
        if content.is_ascii() {
            return Ok(self.unescaped(ascii(content), start));
        }

        // The second byte of a character may look like a backslash, and is then none.
        let mut masked = content.to_vec();
        if str::from_utf8(content).is_err() {
            for at in 1..content.len() {
                let is_single = content[at] == b'\\' && content.get(at + 1) != Some(&b'\\');
                if is_single && !content[at - 1].is_ascii() {
                    masked[at] = b'_';
                }
            }
        }

        // This finds the string's deviations. Its text serves until the file's encoding is chosen.
        self.has_raw_text = true;
        let provisional = self.unescaped(&decode_narrow(&masked), start);
        Ok(self.arena.push_spelled(provisional, &quoted))
    }

    /// The meaning of the `content` of a string, which is at `start` in the input.
    fn unescaped(&mut self, content: &str, start: usize) -> Cell {
        let oddities = string::decode(content, &mut self.decoded);
        let deviations = [
            (oddities.has_bare_backslash, Deviation::Backslash),
            (oddities.has_lower_case_hex, Deviation::LowerCaseHex),
            (oddities.has_open_escape, Deviation::OpenEscape),
        ];
        for (_, deviation) in deviations.into_iter().filter(|(is_there, _)| *is_there) {
            self.deviate(deviation, start - 1);
        }

        self.arena.push_text(Tag::String, &self.decoded)
    }

    #[inline]
    fn enumeration(&mut self) -> Result<Cell, Expected> {
        if self.input.get(self.at + 1).is_some_and(u8::is_ascii_digit) {
            return self.number();
        }

        self.at += 1;
        let item = self.keyword()?;
        if self.input.get(self.at) != Some(&b'.') {
            return Err(&"the `.` that ends an enumeration item");
        }
        self.at += 1;

        Ok(match item {
            b"T" | b"t" => Cell::logical(Logical::True),
            b"F" | b"f" => Cell::logical(Logical::False),
            b"U" | b"u" => Cell::logical(Logical::Unknown),
            _ => self.name(Tag::Enumeration, item),
        })
    }

    /// A file has few names and repeats them, so a recent one shares its text.
    #[inline]
    fn name(&mut self, tag: Tag, written: &'a [u8]) -> Cell {
        let place = words::place(written, NAMES);
        if self.names[place].0 != written {
            self.names[place] = (written, self.arena.push_text(tag, &normal(written)));
        }
        Cell::new(tag, self.names[place].1.payload())
    }
}

/// A reference, `$`, `''`, or a real with few digits and no exponent, and where it ends.
#[inline(always)]
fn plain_value(input: &[u8], at: usize) -> Option<(Cell, usize)> {
    match *input.get(at)? {
        b'#' => {
            let (id, end) = words::digits(input, at + 1, 0);
            // Up to fourteen digits are below `BIG_ID`.
            (2..=15).contains(&(end - at)).then_some((Cell::new(Tag::Ref, id), end))
        }
        b'$' => Some((Cell::UNSET, at + 1)),
        b'\'' if input.get(at + 1) == Some(&b'\'') => Some((Cell::new(Tag::String, 0), at + 2)),
        first @ (b'0'..=b'9' | b'-') => {
            let start = if first == b'-' { at + 1 } else { at };
            let (whole, point) = words::digits(input, start, 0);
            if point == start || input.get(point) != Some(&b'.') {
                return None;
            }

            let (digits, end) = words::digits(input, point + 1, whole);
            // Longer digits may have wrapped, and larger ones are not exact as a real.
            if end - start > 20 || digits > 1 << 53 {
                return None;
            }

            // One exact number divided by another is correctly rounded.
            let size = digits as i64 as f64 / POWERS_OF_TEN[end - point - 1];
            // Signs come in no order, so setting the bit is quicker than a branch.
            let sign = ((start - at) as u64) << 63;
            Some((Cell::real(f64::from_bits(size.to_bits() | sign)), end))
        }
        _ => None,
    }
}
