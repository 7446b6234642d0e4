//! Numbers in every spelling that exporters give them.

use express_schema_storage::store::Cell;

use super::scanner::{Expected, Scanner};
use crate::read::problems::findings::Deviation;

impl Scanner<'_> {
    /// Takes the number at the position.
    pub fn number(&mut self) -> Result<Cell, Expected> {
        let input = self.input;
        let start = self.at;
        let is_negative = input[start] == b'-';
        if matches!(input[start], b'-' | b'+') {
            self.at += 1;
        }

        let digits = self.at;
        let whole = self.unsigned();
        let has_digits = self.at > digits;
        match input.get(self.at) {
            Some(b'.') if has_digits => return self.real(start),
            Some(b'.') => return self.misspelt_real(start),
            Some(b'E' | b'e' | b'D' | b'd') if has_digits => return self.misspelt_real(start),
            _ if !has_digits => return self.non_finite(start).ok_or(&"a number"),
            _ => {}
        }

        // One that is too large for an `i64` is kept as text.
        let value = if is_negative {
            whole.and_then(|whole| 0i64.checked_sub_unsigned(whole))
        } else {
            whole.and_then(|whole| i64::try_from(whole).ok())
        };
        Ok(match value {
            Some(value) => self.arena.push_integer(value),
            None => self.verbatim(start),
        })
    }

    fn misspelt_real(&mut self, start: usize) -> Result<Cell, Expected> {
        self.deviate(Deviation::RealSpelling, start);
        self.real(start)
    }

    fn real(&mut self, start: usize) -> Result<Cell, Expected> {
        let input = self.input;
        let parsed = fast_float2::parse_partial::<f64, _>(&input[start..]);
        let (mut value, length) = parsed.map_err(|_| &"a number")?;
        self.at = start + length;

        // An exponent is seldom longer than this.
        if input[self.at.saturating_sub(5).max(start)..self.at].contains(&b'e') {
            self.deviate(Deviation::RealSpelling, start);
        }
        match input.get(self.at) {
            Some(b'#') => return self.non_finite(start).ok_or(&"`,` or `)`"),
            Some(b'D' | b'd') => value = self.fortran_real(start).unwrap_or(value),
            _ => {}
        }

        Ok(if value.is_finite() { Cell::real(value) } else { self.verbatim(start) })
    }

    /// Takes the `D` exponent at the position, of the real that begins at `start`.
    #[cold]
    fn fortran_real(&mut self, start: usize) -> Option<f64> {
        let after = &self.input[self.at + 1..];
        let exponent = after.iter().take_while(|byte| b"+-0123456789".contains(byte)).count();
        let respelt = [&self.input[start..self.at], b"E", &after[..exponent]].concat();
        let value = fast_float2::parse(respelt).ok()?;

        self.at += 1 + exponent;
        self.deviate(Deviation::FortranExponent, start);
        Some(value)
    }

    /// Takes NaN or an infinity if one begins at `start`. A file has no spelling for these, so
    /// each keeps its own.
    #[cold]
    pub fn non_finite(&mut self, start: usize) -> Option<Cell> {
        let (value, length) = non_finite(&self.input[start..])?;
        self.at = start + length;
        self.deviate(Deviation::NotFinite, start);
        Some(self.arena.push_spelled(Cell::real(value), &self.input[start..self.at]))
    }
}

/// What C runtimes print, without the sign. Where one starts another, the longer comes first.
const NON_FINITE: [(&str, f64); 13] = [
    ("infinity", f64::INFINITY),
    ("inf", f64::INFINITY),
    ("1.#inf", f64::INFINITY),
    ("1.#ind", f64::NAN),
    ("1.#qnan", f64::NAN),
    ("1.#snan", f64::NAN),
    ("nan(ind)", f64::NAN),
    ("nan(snan)", f64::NAN),
    ("nanq", f64::NAN),
    ("nans", f64::NAN),
    ("nan", f64::NAN),
    ("qnan", f64::NAN),
    ("snan", f64::NAN),
];

/// The value that `text` starts with, and its length.
fn non_finite(text: &[u8]) -> Option<(f64, usize)> {
    let unsigned = text.strip_prefix(b"-").or(text.strip_prefix(b"+")).unwrap_or(text);
    let (word, value) = NON_FINITE.iter().find(|(word, _)| {
        unsigned.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
    })?;

    // A format pads it as it would a number, and exporters add the point that a real must have.
    let after = &unsigned[word.len()..];
    let padding = after.iter().take_while(|byte| b".0Ee+-".contains(byte)).count();
    let rest = &after[padding..];
    let is_whole_token = matches!(rest.trim_ascii_start().first(), None | Some(b',' | b')' | b'/'));

    let value = if text[0] == b'-' { -value } else { *value };
    is_whole_token.then_some((value, text.len() - rest.len()))
}

/// The number that is all of `text`, if it is one.
pub fn parse(text: &str) -> Option<Cell> {
    let text = text.trim();
    if text.is_empty() {
        return None;
    }

    let mut scanner = Scanner::new(text.as_bytes(), 0);
    let cell = scanner.number().ok()?;
    if scanner.at < text.len() {
        return None;
    }

    // Anything else would point into this scanner's arena.
    let is_self_contained = !cell.tag().has_text() && !cell.tag().has_cells();
    is_self_contained.then_some(cell)
}
