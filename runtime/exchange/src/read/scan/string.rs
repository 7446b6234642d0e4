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

/// Whether `byte` is a control character that is not white space.
pub fn is_stray_control(byte: &u8) -> bool {
    byte.is_ascii_control() && !matches!(byte, b'\t'..=b'\r')
}

/// Whether a reader is to ignore `byte` wherever it is. A tab counts, since whoever wrote one meant it.
pub fn is_ignored(byte: &u8) -> bool {
    is_line_break(byte) || is_stray_control(byte)
}

pub fn without_ignored(text: &[u8]) -> Vec<u8> {
    text.iter().copied().filter(|byte| !is_ignored(byte)).collect()
}

/// What a string has that the standard does not allow.
#[derive(Default)]
pub struct Oddities {
    pub has_bare_backslash: bool,
    pub has_lower_case_hex: bool,
    pub has_open_escape: bool,
}

/// Leaves the meaning of `content` in `text`.
pub fn decode(content: &str, text: &mut String) -> Oddities {
    let mut oddities = Oddities::default();
    if unescape(content, text, &mut oddities).is_none() {
        oddities = Oddities { has_bare_backslash: true, ..Oddities::default() };
        unescape(content, text, &mut oddities);
    }
    oddities
}

/// `None` if a backslash starts no escape. Once one is known to, the writer is taken not to escape
/// its backslashes, as in `\\host\S\N\`, and only the `\X` escapes, which no path looks like, are
/// decoded.
fn unescape(mut rest: &str, text: &mut String, oddities: &mut Oddities) -> Option<()> {
    let mut page = 0;
    text.clear();

    while let Some(at) = rest.bytes().position(|byte| matches!(byte, b'\\' | b'\'')) {
        text.push_str(&rest[..at]);
        rest = &rest[at..];

        let known = text.len();
        if let Some(after) = hexadecimal(rest, text, oddities) {
            rest = after;
            continue;
        }
        text.truncate(known);

        let (character, length) = match *rest.as_bytes() {
            [b'\'', b'\'', ..] => (Some('\''), 2),
            [b'\'', ..] => (Some('\''), 1),
            _ if oddities.has_bare_backslash => (Some('\\'), 1),
            [_, b'\\', ..] => (Some('\\'), 2),
            [_, b'S', b'\\', low, ..] => {
                // `end` has let an odd apostrophe through only if this one is doubled.
                let run = rest.bytes().skip(4).take_while(|&byte| low == b'\'' && byte == b'\'');
                (Some(upper_half(page, char::from(low))?), 4 + run.count() % 2)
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
fn hexadecimal<'a>(escape: &'a str, text: &mut String, oddities: &mut Oddities) -> Option<&'a str> {
    let (width, after) = match escape.as_bytes() {
        [b'\\', b'X', b'\\', ..] => (2, &escape[3..]),
        [b'\\', b'X', b'2', b'\\', ..] => (4, &escape[4..]),
        [b'\\', b'X', b'4', b'\\', ..] => (8, &escape[4..]),
        _ => return None,
    };

    let run = after.bytes().take_while(u8::is_ascii_hexdigit).count();
    let closed = after[run..].strip_prefix(r"\X0\");
    let (digits, rest) = match closed {
        // `\X\` has exactly two digits, and nothing closes it.
        _ if width == 2 && run < 2 => return None,
        _ if width == 2 => after.split_at(2),
        Some(_) if run % width != 0 => return None,
        Some(rest) => (&after[..run], rest),
        None => after.split_at(open_length(&after.as_bytes()[..run], width)?),
    };

    let codes = digits.as_bytes().chunks(width).map(|code| {
        code.iter().filter_map(|&digit| char::from(digit).to_digit(16)).fold(0, |a, b| a << 4 | b)
    });
    if width == 4 {
        for character in char::decode_utf16(codes.map(|code| code as u16)) {
            text.push(character.ok()?);
        }
    } else {
        for code in codes {
            text.push(char::from_u32(code)?);
        }
    }

    oddities.has_lower_case_hex |= digits.bytes().any(|digit| digit.is_ascii_lowercase());
    oddities.has_open_escape |= width > 2 && closed.is_none();
    Some(rest)
}

/// How much of `run` belongs to an escape that is never closed. The text after it may start with
/// letters that are digits too, as in `\X2\00E7ade`; those are in lower case.
fn open_length(run: &[u8], width: usize) -> Option<usize> {
    let is_upper = |code: &&[u8]| !code.iter().any(u8::is_ascii_lowercase);
    let mut codes = run.chunks_exact(width);
    let more = match is_upper(&codes.next()?) {
        true => codes.take_while(is_upper).count(),
        false => codes.count(),
    };
    Some((1 + more) * width)
}
