//! [`rust!`], which reads like `quote!` and makes text.
//!
//! `quote!` builds each token with several calls, and Cargo does not optimise macros. Here all that
//! lies between two `#name`s is one string constant, and rustc's own lexer makes the tokens.

use std::fmt::Write;

/// The text of the tokens, with each `#name` replaced by that variable, which is a [`Fragment`].
macro_rules! rust {
    ($($tokens:tt)*) => {{
        let mut out = String::with_capacity(128);
        $crate::emit::template::append!(out [] $($tokens)*);
        out
    }};
}
pub(super) use rust;

/// Gathers text in the brackets until a variable or the end. An `@` marks a closing delimiter.
macro_rules! append {
    ($out:ident [$($text:expr,)*]) => {
        $out.push_str(concat!($($text,)*))
    };
    ($out:ident [$($text:expr,)*] # $variable:ident $($rest:tt)*) => {{
        $out.push_str(concat!($($text,)*));
        $crate::emit::template::Fragment::append_to(&$variable, &mut $out);
        $crate::emit::template::append!($out [" ",] $($rest)*)
    }};
    ($out:ident [$($text:expr,)*] @ $close:literal $($rest:tt)*) => {
        $crate::emit::template::append!($out [$($text,)* $close,] $($rest)*)
    };
    ($out:ident [$($text:expr,)*] { $($inner:tt)* } $($rest:tt)*) => {
        $crate::emit::template::append!($out [$($text,)* "{",] $($inner)* @ "}" $($rest)*)
    };
    ($out:ident [$($text:expr,)*] ( $($inner:tt)* ) $($rest:tt)*) => {
        $crate::emit::template::append!($out [$($text,)* "(",] $($inner)* @ ")" $($rest)*)
    };
    ($out:ident [$($text:expr,)*] [ $($inner:tt)* ] $($rest:tt)*) => {
        $crate::emit::template::append!($out [$($text,)* "[",] $($inner)* @ "]" $($rest)*)
    };
    ($out:ident [$($text:expr,)*] $token:tt $($rest:tt)*) => {
        $crate::emit::template::append!($out [$($text,)* stringify!($token), " ",] $($rest)*)
    };
}
pub(super) use append;

/// What can stand in a template. Text stands for itself, as code.
pub trait Fragment {
    fn append_to(&self, out: &mut String);
}

/// Text as a string literal.
pub struct Quoted<'a>(pub &'a str);

/// Bytes as a byte string literal.
pub struct Bytes<'a>(pub &'a [u8]);

impl Fragment for str {
    fn append_to(&self, out: &mut String) {
        out.push_str(self);
    }
}

impl Fragment for String {
    fn append_to(&self, out: &mut String) {
        out.push_str(self);
    }
}

impl<F: Fragment + ?Sized> Fragment for &F {
    fn append_to(&self, out: &mut String) {
        F::append_to(self, out);
    }
}

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl Fragment for $number {
            fn append_to(&self, out: &mut String) {
                // Writing to a string cannot fail.
                let _ = write!(out, "{self}");
            }
        }
    )*};
}
numbers!(u32, u64, usize, i64);

impl Fragment for Quoted<'_> {
    fn append_to(&self, out: &mut String) {
        let _ = write!(out, "{:?}", self.0);
    }
}

impl Fragment for Bytes<'_> {
    /// The tables run to a megabyte, so this calls no function for each byte.
    fn append_to(&self, out: &mut String) {
        const DIGITS: &[u8; 16] = b"0123456789abcdef";

        let bytes = self.0;
        let mut text = vec![0; bytes.len() * 4];
        let buffer = text.as_mut_slice();
        let mut end = 0;
        let mut at = 0;

        while at < bytes.len() {
            let byte = bytes[at];
            at += 1;
            if matches!(byte, b' ' | b'!' | b'#'..=b'[' | b']'..=b'~') {
                buffer[end] = byte;
                end += 1;
            } else {
                buffer[end] = b'\\';
                buffer[end + 1] = b'x';
                buffer[end + 2] = DIGITS[byte as usize >> 4];
                buffer[end + 3] = DIGITS[byte as usize & 15];
                end += 4;
            }
        }
        out.extend(["b\"", &String::from_utf8_lossy(&text[..end]), "\""]);
    }
}

#[cfg(test)]
mod tests {
    use super::{Bytes, Quoted};

    #[test]
    fn variables_are_replaced_at_any_depth() {
        let name = "Part";
        let row = 7u32;
        let code = rust! { impl<'m> a::B for #name { #[inline] fn c() -> [u8; #row] {} } };
        assert_eq!(code.replace(' ', ""), "impl<'m>a::BforPart{#[inline]fnc()->[u8;7]{}}");
    }

    #[test]
    fn literals_cannot_be_ended_by_their_content() {
        let text = Quoted("a\"b\\");
        let bytes = Bytes(b"a\"\\\n\xff");
        assert_eq!(rust!(#text #bytes).trim(), r#""a\"b\\" b"a\x22\x5c\x0a\xff""#);
    }
}
