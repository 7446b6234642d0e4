//! Finds what could be the heads of schemas, without regard to remarks and strings.
//!
//! It looks at about one byte in six, which unoptimised is many times faster than the lexer. It
//! misses no head of a file in a narrow encoding, so it tells which files need not be lexed.

const KEYWORD: &[u8] = b"schema";

/// The word `SCHEMA`, with what may be the rest of a head after it.
#[derive(Debug, PartialEq)]
pub enum Head<'a> {
    Named(&'a [u8]),
    /// A remark or an unusual space is in the way of its name.
    Obscure,
}

pub fn likely_heads(bytes: &[u8]) -> impl Iterator<Item = Head<'_>> {
    let mut from = 0;
    std::iter::from_fn(move || {
        loop {
            let start = find_keyword(bytes, from)?;
            from = start + KEYWORD.len();

            let is_whole_word = !bytes[..start].last().is_some_and(is_word_byte)
                && !bytes.get(from).is_some_and(is_word_byte);
            if is_whole_word && let Some(head) = head(&bytes[from..]) {
                return Some(head);
            }
        }
    })
}

/// Horspool's search, in any case.
fn find_keyword(bytes: &[u8], from: usize) -> Option<usize> {
    let length = bytes.len();
    let mut last = from + KEYWORD.len() - 1;
    while last < length {
        // Move on until this byte lines up with its place in the keyword.
        last += match bytes[last] | 0x20 {
            b's' => 5,
            b'c' => 4,
            b'h' => 3,
            b'e' => 2,
            b'm' => 1,
            b'a' if bytes[last - 1] | 0x20 == b'm' => {
                let start = last + 1 - KEYWORD.len();
                if bytes[start..=last].eq_ignore_ascii_case(KEYWORD) {
                    return Some(start);
                }
                6
            }
            _ => 6,
        };
    }
    None
}

/// `None` if what comes `after` the keyword is plainly prose.
fn head(after: &[u8]) -> Option<Head<'_>> {
    let after = after.trim_ascii_start();
    let name_length = after.iter().take_while(|byte| is_word_byte(byte)).count();
    let (name, rest) = after.split_at(name_length);

    let rest = rest.trim_ascii_start();
    let is_remark = rest.starts_with(b"(*") || rest.starts_with(b"--");
    let is_hidden = is_remark || rest.first().is_some_and(|byte| !byte.is_ascii_graphic());
    match (name, rest.first()) {
        ([], _) => is_hidden.then_some(Head::Obscure),
        (_, Some(b';' | b'\'')) => Some(Head::Named(name)),
        _ => is_hidden.then_some(Head::Named(name)),
    }
}

fn is_word_byte(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_'
}

#[cfg(test)]
mod tests {
    use super::Head::{Named, Obscure};
    use super::likely_heads;

    #[test]
    fn a_head_is_found_at_any_offset_and_prose_is_not() {
        let code = "SCHEMA a; (* the Schema is (a schema) *) USE FROM x_schema; END_SCHEMA;
            schema\nb '1';SCHEMA c -- why\n;schema(* why *)d;";
        for padding in 0..12 {
            let text = " ".repeat(padding) + code;
            let heads = Vec::from_iter(likely_heads(text.as_bytes()));
            assert_eq!(heads, [Named(b"a"), Named(b"b"), Named(b"c"), Obscure]);
        }
    }
}
