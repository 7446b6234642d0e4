//! The strings among the arguments of `express_schema!`.
//!
//! A macro is handed `env!`, `concat!` and `stringify!` unexpanded, so it expands them itself.

use proc_macro2::TokenStream;
use syn::parse::{ParseStream, Parser};
use syn::{Error, Ident, Lit, LitStr, Macro, Path, Result, Token};

use crate::separated;

const EXPECTED: &str =
    "expected a string literal, `env!(...)`, `concat!(...)` or `stringify!(...)`";

pub struct Strings {
    /// The environment variables that were read.
    pub variables: Vec<String>,
    crate_root: Option<String>,
}

impl Strings {
    pub(crate) fn new(crate_root: Option<String>) -> Self {
        Self { variables: Vec::new(), crate_root }
    }

    /// Whether a string literal or a macro call comes next.
    pub(crate) fn peek(input: ParseStream<'_>) -> bool {
        let ahead = input.fork();
        input.peek(LitStr) || Path::parse_mod_style(&ahead).is_ok() && ahead.peek(Token![!])
    }

    pub(crate) fn parse(&mut self, input: ParseStream<'_>) -> Result<LitStr> {
        if input.peek(LitStr) {
            return input.parse();
        }
        if !Self::peek(input) {
            return Err(input.error(EXPECTED));
        }

        let call: Macro = input.parse()?;
        let refusal = || Error::new_spanned(&call.path, EXPECTED);
        let name = standard_name(&call.path).ok_or_else(refusal)?;
        let text = match name.to_string().as_str() {
            "concat" => self.concat(call.tokens.clone())?,
            "env" => self.env(name, call.tokens.clone())?,
            "stringify" => call.tokens.to_string(),
            _ => return Err(refusal()),
        };
        Ok(LitStr::new(&text, name.span()))
    }

    fn concat(&mut self, arguments: TokenStream) -> Result<String> {
        let parts = |input: ParseStream<'_>| separated(input, |part| self.part(part));
        Ok(parts.parse2(arguments)?.concat())
    }

    /// What one argument of `concat!` adds.
    fn part(&mut self, input: ParseStream<'_>) -> Result<String> {
        if !input.peek(Lit) {
            return Ok(self.parse(input)?.value());
        }

        match input.parse()? {
            Lit::Str(text) => Ok(text.value()),
            Lit::Char(character) => Ok(character.value().to_string()),
            Lit::Int(number) => Ok(number.base10_digits().to_owned()),
            Lit::Float(number) => Ok(number.base10_digits().to_owned()),
            Lit::Bool(truth) => Ok(truth.value.to_string()),
            other => Err(Error::new(other.span(), "`concat!` cannot take bytes")),
        }
    }

    fn env(&mut self, name: &Ident, arguments: TokenStream) -> Result<String> {
        let strings = |input: ParseStream<'_>| separated(input, |part| self.parse(part));
        let arguments = strings.parse2(arguments)?;
        let Some(variable) = arguments.first().map(LitStr::value) else {
            return Err(Error::new(name.span(), "`env!` needs the name of a variable"));
        };

        let known = self.crate_root.clone().filter(|_| variable == "CARGO_MANIFEST_DIR");
        let value = known.map_or_else(|| std::env::var(&variable), Ok);
        let value = value.map_err(|cause| match arguments.get(1) {
            Some(message) => Error::new(name.span(), message.value()),
            None => Error::new(name.span(), format!("`{variable}`: {cause}")),
        })?;
        self.variables.push(variable);
        Ok(value)
    }
}

/// The name of a macro that is called by that alone, or by way of `std` or `core`.
fn standard_name(path: &Path) -> Option<&Ident> {
    let words: Vec<&Ident> = path.segments.iter().map(|segment| &segment.ident).collect();
    match words[..] {
        [name] => Some(name),
        [library, name] if library == "std" || library == "core" => Some(name),
        _ => None,
    }
}
