//! The encodings that schemas and exchange files are found in. The compiler and the runtime both
//! read people's files, and this is the one crate that they share.

/// The characters of Windows-1252 from 0x80 to 0x9F; the others equal Latin-1.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// The text of `bytes` if they are UTF-16 or UTF-32, which shows in how they begin.
pub fn decode_wide(bytes: &[u8]) -> Option<String> {
    Some(match bytes {
        [0xff, 0xfe, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] => utf32(bytes, u32::from_be_bytes),
        // Without a mark, UTF-16 shows in the zero byte of each ASCII character.
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes),
        _ => return None,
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
