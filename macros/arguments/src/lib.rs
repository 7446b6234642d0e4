//! The arguments of `express_schema!`. The macro and the language server both read them here, so
//! that the build and the editor agree.
//!
//! This crate is internal and its API may change in any release.

mod strings;

use std::path::PathBuf;

use express_schema_compiler::{Input, Request, Severity};
use proc_macro2::{Span, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Error, Ident, LitBool, LitStr, Path, Result, Token, Visibility, bracketed};

pub use strings::Strings;

const OPTIONS: &str = "`inline`, `with`, `extern`, `search`, `only`, `kinds`, \
     `enumeration_derives`, `name`, `visibility`, `lenient`, `warnings` and `lints`";

/// What depends on the program that reads a call.
pub struct Host {
    /// The value of `CARGO_MANIFEST_DIR`, if it is not that in the environment.
    pub crate_root: Option<String>,
    /// Makes an input of the string after `inline =`.
    pub inline: fn(&LitStr) -> Input,
}

/// What the user has written in one call.
pub struct Arguments {
    pub inputs: Vec<Source>,
    pub with: Vec<Source>,
    pub externs: Vec<Path>,
    pub search: Vec<LitStr>,
    pub only: Option<Vec<Ident>>,
    /// The entities that get an enum of their subtypes.
    pub kinds: Vec<Ident>,
    pub enumeration_derives: Vec<Path>,
    pub name: Option<Ident>,
    pub visibility: Option<Visibility>,
    pub warnings: Level,
    /// `None` if the option is not given.
    pub lints: Option<Level>,
    pub is_lenient: bool,
    pub strings: Strings,
    inline: fn(&LitStr) -> Input,
}

/// A file or a text of EXPRESS, and the argument that gives it.
pub struct Source {
    pub input: Input,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Level {
    Allow,
    Warn,
    Deny,
}

impl Parse for Level {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let level: TokenTree = input.parse()?;
        match level.to_string().as_str() {
            "allow" => Ok(Self::Allow),
            "warn" => Ok(Self::Warn),
            "deny" => Ok(Self::Deny),
            _ => Err(Error::new(level.span(), "expected `allow`, `warn` or `deny`")),
        }
    }
}

impl Arguments {
    /// Reads up to the end of `input`, or to what the modules in `extern` have handed over.
    pub fn parse(input: ParseStream<'_>, host: Host) -> Result<Self> {
        let mut arguments = Self {
            inputs: Vec::new(),
            with: Vec::new(),
            externs: Vec::new(),
            search: Vec::new(),
            only: None,
            kinds: Vec::new(),
            enumeration_derives: Vec::new(),
            name: None,
            visibility: None,
            warnings: Level::Warn,
            lints: None,
            is_lenient: false,
            strings: Strings::new(host.crate_root),
            inline: host.inline,
        };

        let mut given = Vec::new();
        while !is_at_end(input) {
            arguments.argument(input, &mut given)?;
            if !is_at_end(input) {
                input.parse::<Token![,]>()?;
            }
        }

        if arguments.inputs.is_empty() {
            let message = "name a schema file, or give `inline = \"SCHEMA ...\"`";
            return Err(Error::new(Span::call_site(), message));
        }
        Ok(arguments)
    }

    /// What the compiler is to be asked, as far as the arguments tell.
    pub fn request(&self, crate_root: PathBuf) -> Request {
        let inputs = |sources: &[Source]| -> Vec<Input> {
            sources.iter().map(|source| source.input.clone()).collect()
        };
        Request {
            crate_root,
            inputs: inputs(&self.inputs),
            with: inputs(&self.with),
            search: self.search.iter().map(LitStr::value).collect(),
            is_lenient: self.is_lenient,
            ..Request::default()
        }
    }

    /// What is done about a fault of `severity`.
    pub fn level(&self, severity: Severity) -> Level {
        match (severity, self.lints, self.warnings) {
            (Severity::Error, ..) => Level::Deny,
            (Severity::Lint, Some(lints), _) => lints,
            (Severity::Lint, None, Level::Deny) => Level::Warn,
            (_, _, warnings) => warnings,
        }
    }

    /// A path or an option. `given` are the options before it.
    fn argument(&mut self, input: ParseStream<'_>, given: &mut Vec<Ident>) -> Result<()> {
        if Strings::peek(input) {
            let file = self.file(input)?;
            self.inputs.push(file);
            return Ok(());
        }
        if !input.peek(Ident::peek_any) || !input.peek2(Token![=]) {
            return Err(input.error(
                "expected a path as a string literal, or an option such as `search = [\"folder\"]`",
            ));
        }

        let option = Ident::parse_any(input)?;
        if option != "inline" && given.contains(&option) {
            return Err(Error::new(option.span(), format!("the option `{option}` is given twice")));
        }
        input.parse::<Token![=]>()?;

        self.option(&option, input)?;
        given.push(option);
        Ok(())
    }

    fn option(&mut self, option: &Ident, input: ParseStream<'_>) -> Result<()> {
        match option.to_string().as_str() {
            "inline" => {
                let text = self.inline(input)?;
                self.inputs.push(text);
            }
            "with" => self.with = list(option, input, |item| self.addition(item))?,
            "extern" => self.externs = list(option, input, module_path)?,
            "search" => self.search = list(option, input, |item| self.strings.parse(item))?,
            "only" => self.only = Some(list(option, input, type_name)?),
            "kinds" => self.kinds = list(option, input, type_name)?,
            "enumeration_derives" => self.enumeration_derives = list(option, input, derive_path)?,
            "name" => self.name = Some(input.parse()?),
            "visibility" => self.visibility = Some(visibility(input)?),
            "lenient" if input.peek(LitBool) => self.is_lenient = input.parse::<LitBool>()?.value,
            "lenient" => return Err(input.error("expected `true` or `false`")),
            "warnings" => self.warnings = input.parse()?,
            "lints" => self.lints = Some(input.parse()?),
            _ => {
                let message = format!("unknown option `{option}`; the options are {OPTIONS}");
                return Err(Error::new(option.span(), message));
            }
        }
        Ok(())
    }

    /// A path, or `inline = "..."`.
    fn addition(&mut self, input: ParseStream<'_>) -> Result<Source> {
        if !input.peek2(Token![=]) {
            return self.file(input);
        }

        let option = Ident::parse_any(input)?;
        if option != "inline" {
            return Err(Error::new(option.span(), "expected a path, or `inline = \"SCHEMA ...\"`"));
        }
        input.parse::<Token![=]>()?;
        self.inline(input)
    }

    fn file(&mut self, input: ParseStream<'_>) -> Result<Source> {
        let path = self.strings.parse(input)?;
        Ok(Source { input: Input::File(path.value()), span: path.span() })
    }

    fn inline(&mut self, input: ParseStream<'_>) -> Result<Source> {
        let text = self.strings.parse(input)?;
        Ok(Source { input: (self.inline)(&text), span: text.span() })
    }
}

/// Whether the user's arguments are over. What the modules in `extern` hand over follows them.
fn is_at_end(input: ParseStream<'_>) -> bool {
    input.is_empty() || input.peek(Token![;]) && input.peek2(syn::token::Brace)
}

/// It may be empty, as the `$vis` of a private item is.
fn visibility(input: ParseStream<'_>) -> Result<Visibility> {
    let visibility = input.parse()?;
    if matches!(visibility, Visibility::Inherited) && !is_at_end(input) && !input.peek(Token![,]) {
        return Err(input.error("expected `pub`, `pub(crate)`, `pub(super)` or `pub(self)`"));
    }
    Ok(visibility)
}

fn module_path(input: ParseStream<'_>) -> Result<Path> {
    if input.peek(LitStr) {
        return Err(input.error("write the Rust path of the module, without quotes"));
    }
    Path::parse_mod_style(input)
}

fn derive_path(input: ParseStream<'_>) -> Result<Path> {
    if input.peek(LitStr) {
        return Err(input.error("write the Rust path of the derive, without quotes"));
    }
    Path::parse_mod_style(input)
}

fn type_name(input: ParseStream<'_>) -> Result<Ident> {
    if input.peek(LitStr) {
        return Err(input.error("write the name without quotes"));
    }
    Ident::parse_any(input)
}

/// The value of `option`, which is in square brackets.
fn list<T>(
    option: &Ident,
    input: ParseStream<'_>,
    item: impl FnMut(ParseStream<'_>) -> Result<T>,
) -> Result<Vec<T>> {
    if !input.peek(syn::token::Bracket) {
        return Err(input.error(format!("expected a list, even of one item: `{option} = [..]`")));
    }

    let content;
    bracketed!(content in input);
    separated(&content, item)
}

/// All of `input`, as items with commas between them.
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
