//! The encodings that schemas and exchange files are found in. The compiler and the runtime both
//! read people's files, and this is the one crate that they share.

/// The characters of Windows-1252 from 0x80 to 0x9F; the others equal Latin-1.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// UTF-16 or UTF-32.
#[derive(Clone, Copy)]
pub struct Wide {
    is_utf32: bool,
    is_big_endian: bool,
}

impl Wide {
    /// The encoding of `bytes` if it is one of these, which shows in how they begin.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let (is_utf32, is_big_endian) = match bytes {
            [0xff, 0xfe, 0, 0, ..] => (true, false),
            [0, 0, 0xfe, 0xff, ..] => (true, true),
            // Without a mark, UTF-16 shows in the zero byte of each ASCII character.
            [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => (false, false),
            [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => (false, true),
            _ => return None,
        };
        Some(Self { is_utf32, is_big_endian })
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        match (self.is_utf32, self.is_big_endian) {
            (true, true) => text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
            (true, false) => text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
            (false, true) => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            (false, false) => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        }
    }

    /// How many bytes the characters that start in `utf8` take.
    pub fn length_of(self, utf8: &[u8]) -> usize {
        let length = |byte: &u8| match byte {
            0x80..0xc0 => 0,
            ..0xf0 if !self.is_utf32 => 2,
            _ => 4,
        };
        utf8.iter().map(length).sum()
    }
}

/// The text of `bytes` if they are UTF-16 or UTF-32. Each unit that is not valid becomes U+FFFD.
pub fn decode_wide(bytes: &[u8]) -> Option<String> {
    let Wide { is_utf32, is_big_endian } = Wide::of(bytes)?;
    Some(match (is_utf32, is_big_endian) {
        (true, true) => utf32(bytes, u32::from_be_bytes),
        (true, false) => utf32(bytes, u32::from_le_bytes),
        (false, true) => utf16(bytes, u16::from_be_bytes),
        (false, false) => utf16(bytes, u16::from_le_bytes),
    })
}

/// Reads UTF-8, and whatever is not valid UTF-8 as Windows-1252.
pub fn decode_narrow(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        for &byte in chunk.invalid() {
            // Only a byte from 0x80 up can be invalid.
            let special = WINDOWS_1252.chars().nth(usize::from(byte.wrapping_sub(0x80)));
            text.push(special.unwrap_or(char::from(byte)));
        }
    }
    text
}

fn utf16(bytes: &[u8], from_bytes: fn([u8; 2]) -> u16) -> String {
    let words: Vec<u16> = bytes.as_chunks().0.iter().map(|&pair| from_bytes(pair)).collect();
    String::from_utf16_lossy(&words)
}

fn utf32(bytes: &[u8], from_bytes: fn([u8; 4]) -> u32) -> String {
    let character = |&quad| char::from_u32(from_bytes(quad)).unwrap_or(char::REPLACEMENT_CHARACTER);
    bytes.as_chunks().0.iter().map(character).collect()
}
