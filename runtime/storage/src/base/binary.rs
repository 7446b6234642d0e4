//! EXPRESS's `BINARY`.

use std::fmt::{self, Write};

/// EXPRESS's `BINARY`: a sequence of bits, which need not fill whole bytes.
///
/// ```
/// # extern crate express_schema_storage as express_schema;
/// use express_schema::Binary;
///
/// let bits: Binary = [true, false, true].into_iter().collect();
/// assert_eq!(bits.to_string(), "%101");
/// assert_eq!(Binary::from(vec![0xf0]).len(), 8);
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Binary {
    /// Bits past `length` are zero.
    bytes: Vec<u8>,
    length: usize,
}

impl Binary {
    /// No bits.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of bits.
    pub fn len(&self) -> usize {
        self.length
    }

    /// Whether there are no bits.
    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    /// The bits, first to last.
    pub fn bits(&self) -> impl DoubleEndedIterator<Item = bool> + ExactSizeIterator + Clone {
        (0..self.length).map(|at| self.bytes[at / 8] & (0x80 >> (at % 8)) != 0)
    }

    /// The bits packed from the high end of each byte, the last byte padded with zeros.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Reads the form of ISO 10303-21: a count of leading bits to skip, then hexadecimal digits.
    #[doc(hidden)]
    pub fn from_hex(text: &str) -> Self {
        let mut digits = text.chars().filter_map(|digit| digit.to_digit(16));
        let padding = digits.next().unwrap_or(0) as usize;
        let bits = digits.flat_map(|digit| [8, 4, 2, 1].map(|bit| digit & bit != 0));
        bits.skip(padding).collect()
    }

    #[doc(hidden)]
    pub fn to_hex(&self) -> String {
        let padding = self.length.next_multiple_of(4) - self.length;
        let bits: Vec<bool> = std::iter::repeat_n(false, padding).chain(self.bits()).collect();

        let mut text = padding.to_string();
        for four in bits.chunks(4) {
            let weights = [8, 4, 2, 1].into_iter().zip(four).filter(|(_, is_set)| **is_set);
            let digit: usize = weights.map(|(weight, _)| weight).sum();
            text.push(char::from(b"0123456789ABCDEF"[digit]));
        }
        text
    }
}

impl From<Vec<u8>> for Binary {
    fn from(bytes: Vec<u8>) -> Self {
        Self { length: bytes.len() * 8, bytes }
    }
}

impl From<&[u8]> for Binary {
    fn from(bytes: &[u8]) -> Self {
        bytes.to_vec().into()
    }
}

impl Extend<bool> for Binary {
    fn extend<I: IntoIterator<Item = bool>>(&mut self, bits: I) {
        for bit in bits {
            self.bytes.resize(self.length / 8 + 1, 0);
            if bit {
                self.bytes[self.length / 8] |= 0x80 >> (self.length % 8);
            }
            self.length += 1;
        }
    }
}

impl FromIterator<bool> for Binary {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let mut binary = Self::new();
        binary.extend(bits);
        binary
    }
}

/// Shows an EXPRESS literal.
impl fmt::Display for Binary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('%')?;
        self.bits().try_for_each(|bit| f.write_char(if bit { '1' } else { '0' }))
    }
}

impl fmt::Debug for Binary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
