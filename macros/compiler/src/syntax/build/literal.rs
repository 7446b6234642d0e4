//! Gives literals their values.

use super::Node;
use crate::syntax::Symbol;
use crate::syntax::ast::ExpressionKind as Kind;

pub fn string(node: &Node<'_>) -> Kind {
    let text = unquote(node.text());

    // Unoptimised, `replace` is slow even where it finds nothing.
    if text.contains('\'') {
        Kind::String(text.replace("''", "'"))
    } else {
        Kind::String(text.to_owned())
    }
}

pub fn encoded_string(node: &Node<'_>) -> Kind {
    match decode(unquote(node.text())) {
        Some(text) => Kind::String(text),
        None => Kind::Invalid(
            "double quotes hold eight hexadecimal digits for each character; put text in single quotes",
        ),
    }
}

pub fn integer(node: &Node<'_>) -> Kind {
    match node.text().parse() {
        Ok(value) => Kind::Integer(value),
        Err(_) => Kind::Invalid("this integer does not fit 64 bits"),
    }
}

pub fn real(node: &Node<'_>) -> Kind {
    match node.text().parse::<f64>() {
        Ok(value) if value.is_finite() => Kind::Real(value),
        _ => Kind::Invalid("this real does not fit 64 bits"),
    }
}

pub fn binary(node: &Node<'_>) -> Kind {
    let bits = node.text().trim_start_matches('%');
    Kind::Binary(bits.to_owned())
}

pub fn logical(node: &Node<'_>) -> Kind {
    match node.symbol() {
        Symbol::TRUE => Kind::Logical(Some(true)),
        Symbol::FALSE => Kind::Logical(Some(false)),
        _ => Kind::Logical(None),
    }
}

fn unquote(quoted: &str) -> &str {
    &quoted[1..quoted.len() - 1]
}

/// The text whose characters `digits` gives as eight hexadecimal digits each.
fn decode(digits: &str) -> Option<String> {
    let (characters, left_over) = digits.as_bytes().as_chunks::<8>();
    if !left_over.is_empty() {
        return None;
    }

    characters.iter().map(decode_character).collect()
}

fn decode_character(digits: &[u8; 8]) -> Option<char> {
    let mut code = 0;
    for &digit in digits {
        code = code * 16 + char::from(digit).to_digit(16)?;
    }
    char::from_u32(code)
}
