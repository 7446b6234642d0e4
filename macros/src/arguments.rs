//! The arguments of `express_schema!`.

use express_schema_compiler::Input;
use proc_macro2::{Span, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{
    Error, Ident, LitBool, LitStr, Path, Result, Token, Visibility, bracketed, parenthesized,
};

use crate::upstream::Handed;

pub struct Arguments {
    /// `$crate`.
    pub runtime: TokenTree,
    pub has_rules: bool,
    pub inputs: Vec<(Input, Span)>,
    pub with: Vec<(Input, Span)>,
    pub externs: Vec<Path>,
    /// What the first of those have handed over so far.
    pub handed: Vec<Handed>,
    pub search: Vec<LitStr>,
    pub only: Option<Vec<Ident>>,
    pub name: Option<Ident>,
    pub visibility: Option<Visibility>,
    pub warnings: Warnings,
    pub is_lenient: bool,
    /// The environment variables that were read.
    pub variables: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Warnings {
    Allow,
    Warn,
    Deny,
}

impl Parse for Arguments {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut arguments = Self {
            runtime: input.parse()?,
            has_rules: input.parse::<LitBool>()?.value,
            inputs: Vec::new(),
            with: Vec::new(),
            externs: Vec::new(),
            handed: Vec::new(),
            search: Vec::new(),
            only: None,
            name: None,
            visibility: None,
            warnings: Warnings::Warn,
            is_lenient: false,
            variables: Vec::new(),
        };
        let mut given: Vec<Ident> = Vec::new();
        while !is_at_end(input) {
            if input.peek(LitStr) || input.peek2(Token![!]) {
                let path = arguments.string(input)?;
                arguments.inputs.push((Input::File(path.value()), path.span()));
            } else if input.peek(Ident::peek_any) && input.peek2(Token![=]) {
                let option = Ident::parse_any(input)?;
                if option != "inline" && given.contains(&option) {
                    return Err(Error::new(
                        option.span(),
                        format!("the option `{option}` is given twice"),
                    ));
                }
                input.parse::<Token![=]>()?;
                arguments.option(&option, input)?;
                given.push(option);
            } else {
                return Err(input.error("expected a path as a string literal, or an option such as `search = [\"folder\"]`"));
            }
            if !is_at_end(input) {
                input.parse::<Token![,]>()?;
            }
        }
        while !input.is_empty() {
            arguments.handed.push(input.parse()?);
        }
        if arguments.inputs.is_empty() {
            return Err(Error::new(
                Span::call_site(),
                "name a schema file, or give `inline = \"SCHEMA ...\"`",
            ));
        }
        Ok(arguments)
    }
}

impl Arguments {
    fn option(&mut self, option: &Ident, input: ParseStream<'_>) -> Result<()> {
        match option.to_string().as_str() {
            "inline" => {
                let text = self.string(input)?;
                self.inputs.push((Input::Inline(text.value()), text.span()));
            }
            "with" => self.with = list(input, |item| self.addition(item))?,
            "extern" => self.externs = list(input, Path::parse_mod_style)?,
            "search" => self.search = list(input, |item| self.string(item))?,
            "only" => self.only = Some(list(input, Ident::parse_any)?),
            "name" => self.name = Some(input.parse()?),
            "visibility" if input.peek(Token![pub]) => self.visibility = Some(input.parse()?),
            "visibility" => {
                return Err(
                    input.error("expected `pub`, `pub(crate)`, `pub(super)` or `pub(self)`")
                );
            }
            "lenient" if input.peek(LitBool) => self.is_lenient = input.parse::<LitBool>()?.value,
            "lenient" => return Err(input.error("expected `true` or `false`")),
            "warnings" => {
                let level = input.parse::<TokenTree>()?;
                self.warnings = match level.to_string().as_str() {
                    "allow" => Warnings::Allow,
                    "warn" => Warnings::Warn,
                    "deny" => Warnings::Deny,
                    _ => {
                        return Err(Error::new(level.span(), "expected `allow`, `warn` or `deny`"));
                    }
                };
            }
            _ => {
                let known = "`inline`, `with`, `extern`, `search`, `only`, `name`, `visibility`, \
                             `lenient` and `warnings`";
                return Err(Error::new(
                    option.span(),
                    format!("unknown option `{option}`; the options are {known}"),
                ));
            }
        }
        Ok(())
    }

    /// A path, or `inline = "..."`.
    fn addition(&mut self, input: ParseStream<'_>) -> Result<(Input, Span)> {
        if !input.peek2(Token![=]) {
            let path = self.string(input)?;
            return Ok((Input::File(path.value()), path.span()));
        }

        let option = Ident::parse_any(input)?;
        if option != "inline" {
            return Err(Error::new(option.span(), "expected a path, or `inline = \"SCHEMA ...\"`"));
        }
        input.parse::<Token![=]>()?;
        let text = self.string(input)?;
        Ok((Input::Inline(text.value()), text.span()))
    }

    /// A string literal, or `env!` or `concat!`. A macro is handed these unexpanded.
    fn string(&mut self, input: ParseStream<'_>) -> Result<LitStr> {
        if input.peek(LitStr) {
            return input.parse();
        }
        let refusal = input.error("expected a string literal, `env!(...)` or `concat!(...)`");
        let name = input
            .parse::<Ident>()
            .ok()
            .filter(|name| name == "env" || name == "concat")
            .ok_or(refusal)?;
        input.parse::<Token![!]>()?;
        let content;
        parenthesized!(content in input);
        let parts = separated(&content, |part| Ok(self.string(part)?.value()))?;
        if name == "concat" {
            return Ok(LitStr::new(&parts.concat(), name.span()));
        }
        let variable = parts.into_iter().next().unwrap_or_default();
        let value = std::env::var(&variable)
            .map_err(|cause| Error::new(name.span(), format!("`{variable}`: {cause}")))?;
        self.variables.push(variable);
        Ok(LitStr::new(&value, name.span()))
    }
}

/// Whether the user's arguments are over. What the modules in `extern` hand over follows them.
fn is_at_end(input: ParseStream<'_>) -> bool {
    input.is_empty() || input.peek(Token![;]) && input.peek2(syn::token::Brace)
}

fn list<T>(
    input: ParseStream<'_>,
    item: impl FnMut(ParseStream<'_>) -> Result<T>,
) -> Result<Vec<T>> {
    let content;
    bracketed!(content in input);
    separated(&content, item)
}

fn separated<T>(
    input: ParseStream<'_>,
    mut item: impl FnMut(ParseStream<'_>) -> Result<T>,
) -> Result<Vec<T>> {
    let mut items = Vec::new();
    while !input.is_empty() {
        items.push(item(input)?);
        if !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
    }
    Ok(items)
}
