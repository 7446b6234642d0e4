//! Strings that need more than copying (ISO 10303-21 clause 6.4.3).

use express_schema_tables::encoding::decode_narrow;

use super::code_page::upper_half;

/// The index of the apostrophe that closes the string whose content starts at `at`.
pub fn end(input: &[u8], mut at: usize) -> Option<usize> {
    // A writer that wraps lines may break one anywhere, even inside an escape.
    let next = |at: usize| {
        (at + 1..input.len()).find(|&at| !matches!(input[at], b'\r' | b'\n')).unwrap_or(input.len())
    };
    let is = |at: usize, byte: u8| input.get(at) == Some(&byte);
    loop {
        match *input.get(at)? {
            b'\'' if is(next(at), b'\'') => at = next(at),
            b'\'' => return Some(at),
            b'\\' if is(next(at), b'\\') => at = next(at),
            b'\\' if is(next(at), b'S') && is(next(next(at)), b'\\') => {
                at = next(next(next(at)));
                if is(at, b'\'') && is_doubled(&input[at + 1..]) {
                    at += 1;
                }
            }
            _ => {}
        }
        at += 1;
    }
}

/// The apostrophe after `\S\` is single, but some writers double it. That shows when the second
/// would close the string where nothing can follow one.
fn is_doubled(rest: &[u8]) -> bool {
    let run = rest.iter().take_while(|&&byte| byte == b'\'').count();
    run % 2 == 1
        && !matches!(rest[run..].trim_ascii_start().first(), None | Some(b',' | b')' | b'/'))
}

/// The text of a string's content, and whether it has a backslash that starts no escape.
pub fn decode(content: &[u8]) -> (String, bool) {
    let joined: Vec<u8> =
        content.iter().copied().filter(|byte| !matches!(byte, b'\r' | b'\n')).collect();
    let text = decode_narrow(&joined);
    match unescape(&text, true) {
        Some(text) => (text, false),
        None => (unescape(&text, false).unwrap_or(text), true),
    }
}

/// Unless `is_strict`, the writer is taken not to escape its backslashes, as in `\\host\S\N\`, and
/// only the `\X` escapes, which no path looks like, are decoded.
fn unescape(mut rest: &str, is_strict: bool) -> Option<String> {
    let (mut text, mut page) = (String::with_capacity(rest.len()), 0);
    while let Some(at) = rest.find(['\\', '\'']) {
        text.push_str(&rest[..at]);
        rest = &rest[at..];
        if let Some((decoded, after)) = hexadecimal(rest) {
            text.push_str(&decoded);
            rest = after;
            continue;
        }
        let (character, length) = match *rest.as_bytes() {
            [b'\'', b'\'', ..] => (Some('\''), 2),
            [b'\'', ..] => (Some('\''), 1),
            _ if !is_strict => (Some('\\'), 1),
            [_, b'\\', ..] => (Some('\\'), 2),
            [_, b'S', b'\\', low, ..] => {
                // `end` has let an odd apostrophe through only if this one is doubled.
                let run =
                    rest.bytes().skip(4).take_while(|&byte| low == b'\'' && byte == b'\'').count();
                (Some(upper_half(page, char::from(low))?), 4 + run % 2)
            }
            [_, b'P', letter @ b'A'..=b'I', b'\\', ..] => {
                page = letter - b'A';
                (None, 4)
            }
            // Directives for printing the file, which are not part of the string.
            [_, b'N' | b'F', b'\\', ..] => (None, 3),
            _ => return None,
        };
        text.extend(character);
        rest = &rest[length..];
    }
    Some(text + rest)
}

/// Decodes a `\X\`, `\X2\` or `\X4\` escape at the start of `text`, and returns what follows it.
fn hexadecimal(text: &str) -> Option<(String, &str)> {
    let number = |digits: &[u8]| {
        digits.iter().try_fold(0, |sum, &digit| Some(sum << 4 | char::from(digit).to_digit(16)?))
    };
    if let Some(rest) = text.strip_prefix("\\X\\") {
        let (digits, rest) = rest.split_at_checked(2)?;
        return Some((char::from_u32(number(digits.as_bytes())?)?.to_string(), rest));
    }
    let (width, rest) = [(4, "\\X2\\"), (8, "\\X4\\")]
        .iter()
        .find_map(|(width, mark)| Some((*width, text.strip_prefix(mark)?)))?;
    let (digits, rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_hexdigit).count());
    let rest = rest.strip_prefix("\\X0\\").filter(|_| digits.len() % width == 0)?;
    let codes = digits.as_bytes().chunks(width).filter_map(number);
    let decoded = match width {
        4 => char::decode_utf16(codes.map(|code| code as u16))
            .map(Result::ok)
            .collect::<Option<String>>(),
        _ => codes.map(char::from_u32).collect(),
    };
    Some((decoded?, rest))
}
