//! Strings that need more than copying (ISO 10303-21 clause 6.4.3).

use super::code_page::upper_half;
use super::words;

/// The index of the apostrophe that closes the string whose content starts at `at`.
pub fn end(input: &[u8], mut at: usize) -> Option<usize> {
    // A writer that wraps lines may break one anywhere, even inside an escape.
    let next = |at: usize| {
        (at + 1..input.len()).find(|&at| !is_line_break(&input[at])).unwrap_or(input.len())
    };
    let is = |at: usize, byte: u8| input.get(at) == Some(&byte);
    loop {
        at = words::end_of_plain_text(input, at);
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

/// The length of the `<uri>` that starts `text`, if it is closed.
pub fn resource_length(text: &[u8]) -> Option<usize> {
    let inside = text[1..]
        .iter()
        .take_while(|byte| byte.is_ascii_graphic() && !b"<>".contains(byte))
        .count();
    (text.get(inside + 1) == Some(&b'>')).then_some(inside + 2)
}

pub fn is_line_break(byte: &u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}

/// `text` without the line breaks that wrapped it.
pub fn unwrapped(text: &[u8]) -> Vec<u8> {
    text.iter().copied().filter(|byte| !is_line_break(byte)).collect()
}

/// Leaves the meaning of `content` in `text`. Returns whether a backslash starts no escape.
pub fn decode(content: &str, text: &mut String) -> bool {
    unescape(content, true, text).is_none() && unescape(content, false, text).is_some()
}

/// Unless `is_strict`, the writer is taken not to escape its backslashes, as in `\\host\S\N\`, and
/// only the `\X` escapes, which no path looks like, are decoded.
fn unescape(mut rest: &str, is_strict: bool, text: &mut String) -> Option<()> {
    let mut page = 0;
    text.clear();
    while let Some(at) = rest.bytes().position(|byte| matches!(byte, b'\\' | b'\'')) {
        text.push_str(&rest[..at]);
        rest = &rest[at..];
        let known = text.len();
        if let Some(after) = hexadecimal(rest, text) {
            rest = after;
            continue;
        }
        text.truncate(known);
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
    text.push_str(rest);
    Some(())
}

/// Adds the meaning of the `\X\`, `\X2\` or `\X4\` escape that starts `escape` to `text`, and
/// returns what follows it.
fn hexadecimal<'a>(escape: &'a str, text: &mut String) -> Option<&'a str> {
    let number = |digits: &[u8]| {
        digits.iter().try_fold(0, |sum, &digit| Some(sum << 4 | char::from(digit).to_digit(16)?))
    };
    let width = match escape.as_bytes() {
        [b'\\', b'X', b'\\', rest @ ..] => {
            text.push(char::from_u32(number(rest.get(..2)?)?)?);
            return Some(&escape[5..]);
        }
        [b'\\', b'X', b'2', b'\\', ..] => 4,
        [b'\\', b'X', b'4', b'\\', ..] => 8,
        _ => return None,
    };
    let (digits, rest) =
        escape[4..].split_at(escape[4..].bytes().take_while(u8::is_ascii_hexdigit).count());
    let rest = rest.strip_prefix("\\X0\\").filter(|_| digits.len() % width == 0)?;
    let mut codes = digits.as_bytes().chunks(width).filter_map(number);
    let mut add = |character: Option<char>| character.map(|character| text.push(character));
    match width {
        4 => char::decode_utf16(codes.map(|code| code as u16))
            .try_for_each(|character| add(character.ok()))?,
        _ => codes.try_for_each(|code| add(char::from_u32(code)))?,
    }
    Some(rest)
}
