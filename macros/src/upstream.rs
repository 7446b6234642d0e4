//! Carries declarations from one macro call to another.
//!
//! A macro cannot look into a module, so each generated module has a hidden `macro_rules!` that
//! calls a macro back with the declarations as literals. A call with `extern` is expanded once for
//! each path there, and gains that module's declarations each time.

use std::hash::{DefaultHasher, Hash, Hasher};

use express_schema_compiler::tables::wire::Wire;
use express_schema_compiler::upstream::{Call, Upstream};
use proc_macro2::{Literal, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{Error, Ident, LitByteStr, LitStr, Path, Result, Token, braced, parenthesized};

use crate::paths;

/// The encoding of a [`Call`] may change in any release.
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// What one module hands over: the calls that lie behind it, and last its own.
pub struct Handed {
    pub parcels: Vec<Parcel>,
}

/// One call, as tokens and as data.
pub struct Parcel {
    pub call: Call,
    texts: Vec<LitStr>,
    /// Passing these on costs nothing, where encoding the call again would.
    tokens: TokenStream,
}

impl Parse for Handed {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        input.parse::<Token![;]>()?;
        let content;
        braced!(content in input);

        let mut parcels = Vec::new();
        while !content.is_empty() {
            parcels.push(content.parse()?);
        }
        Ok(Self { parcels })
    }
}

impl Parse for Parcel {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let content;
        parenthesized!(content in input);
        let version: LitStr = content.parse()?;
        let encoded: LitByteStr = content.parse()?;
        let mut texts: Vec<LitStr> = Vec::new();
        while !content.is_empty() {
            texts.push(content.parse()?);
        }

        let made_by = version.value();
        let call = if made_by == VERSION { Call::from_bytes(&encoded.value()) } else { None };
        let Some(call) = call else {
            let message = format!(
                "the module was made by express-schema {made_by}, and this is {VERSION}; both \
                 crates must use the same"
            );
            return Err(Error::new(Span::call_site(), message));
        };

        let tokens = quote!((#version #encoded #(#texts)*));
        Ok(Self { call, texts, tokens })
    }
}

impl Handed {
    /// The call that made the module.
    pub fn own(&self) -> Option<&Call> {
        self.parcels.last().map(|parcel| &parcel.call)
    }

    /// The path of the module `index` of `call`, from the module that handed this over.
    pub fn path_to(&self, call: &Call, index: usize) -> TokenStream {
        if self.own().is_some_and(|own| own.id != call.id) {
            let alias = alias(call, index);
            return quote!(::__upstream::#alias);
        }
        if call.tables.modules.len() == 1 {
            return TokenStream::new();
        }
        let sibling = sibling(index);
        quote!(::#sibling)
    }
}

/// Asks `module` to call `callback` with `arguments`, followed by what it hands over.
pub fn ask(module: &Path, callback: &TokenStream, arguments: &TokenStream) -> TokenStream {
    // If the path is of some other module, rustc's message points at it and shows this name.
    let handover = quote_spanned!(span_of(module)=> __made_by_express_schema);
    quote!(#module::#handover::hand_over! { { #callback } #arguments })
}

/// The last word of `path`, which is as much of it as a span can cover.
pub fn span_of(path: &Path) -> Span {
    path.segments.last().map_or(path.span(), |last| last.ident.span())
}

/// Each call once, after those that lie behind it, with the index of the path that leads to it.
fn distinct(handed: &[Handed]) -> Vec<(usize, &Parcel)> {
    let mut parcels: Vec<(usize, &Parcel)> = Vec::new();
    for (argument, handed) in handed.iter().enumerate() {
        for parcel in &handed.parcels {
            if parcels.iter().all(|(_, known)| known.call.id != parcel.call.id) {
                parcels.push((argument, parcel));
            }
        }
    }
    parcels
}

/// The calls upstream, for the compiler.
pub fn calls(handed: &[Handed]) -> Vec<Upstream> {
    let upstream = |(argument, parcel): (usize, &Parcel)| Upstream {
        call: parcel.call.clone(),
        texts: parcel.texts.iter().map(LitStr::value).collect(),
        argument,
    };
    distinct(handed).into_iter().map(upstream).collect()
}

/// The module `__upstream`, through which generated code names every module upstream. `depth` is
/// how many modules lie between it and the macro call.
pub fn aliases(paths: &[Path], handed: &[Handed], depth: usize) -> TokenStream {
    let call_site = paths::call_site(depth + 1);
    let mut items = quote!(use #call_site::*;);

    for (index, path) in paths.iter().enumerate() {
        let name = format_ident!("extern_{index}");
        let path = paths::from_inside(path, depth + 1);
        items.extend(quote!(use #path as #name;));
    }

    for (argument, Parcel { call, .. }) in distinct(handed) {
        let named = format_ident!("extern_{argument}");
        for index in 0..call.tables.modules.len() {
            let alias = alias(call, index);
            let path = handed[argument].path_to(call, index);
            // A module that is not `pub` cannot be re-exported, though its items can.
            items.extend(if path.is_empty() {
                quote!(pub mod #alias { pub use super::#named::*; })
            } else {
                quote!(pub use self::#named #path as #alias;)
            });
        }
    }
    quote!(#[doc(hidden)] pub mod __upstream { #items })
}

/// Brings the items of the modules upstream into a module that has `__upstream`.
pub fn reexports(handed: &[Handed]) -> TokenStream {
    let mut named: Vec<&Call> = handed.iter().filter_map(Handed::own).collect();
    named.dedup_by_key(|call| call.id);
    let modules = named
        .into_iter()
        .flat_map(|call| (0..call.tables.modules.len()).map(move |index| alias(call, index)));
    quote!(#(pub use self::__upstream::#modules::*;)*)
}

/// The macro that hands over `call`, and all that was handed to it.
pub fn handover(call: &Call, texts: &[String], handed: &[Handed]) -> TokenStream {
    let upstream = distinct(handed).into_iter().map(|(_, parcel)| &parcel.tokens);
    let encoded = Literal::byte_string(&call.to_bytes());
    let texts = texts.iter().map(|text| text_literal(text));

    // An exported macro lands in the root of the crate, so its name must be the call's own.
    let name = format_ident!("__express_schema_{:x}", call.id);

    // Rust would not let the macro itself hide the one that a glob brings from upstream.
    quote! {
        #[doc(hidden)]
        pub mod __made_by_express_schema {
            #[doc(hidden)]
            #[macro_export]
            macro_rules! #name {
                ({ $($callback:tt)* } $($arguments:tt)*) => {
                    $($callback)*! {
                        $($arguments)* ; { #(#upstream)* (#VERSION #encoded #(#texts)*) }
                    }
                };
            }
            pub use #name as hand_over;
        }
    }
}

/// A raw string is read back by slicing, where escapes would be undone one character at a time.
fn text_literal(text: &str) -> Literal {
    // Rust refuses these in a raw string: the last two reorder text on the screen.
    let is_refused =
        |letter| matches!(letter, '\r' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let is_plain = if text.is_ascii() { !text.contains('\r') } else { !text.contains(is_refused) };

    let raw = (is_plain && !text.contains("\"####")).then(|| format!("r####\"{text}\"####"));
    let parsed = raw.and_then(|raw| raw.parse::<proc_macro::TokenStream>().ok());
    match parsed.and_then(|tokens| TokenStream::from(tokens).into_iter().next()) {
        Some(proc_macro2::TokenTree::Literal(literal)) => literal,
        _ => Literal::string(text),
    }
}

/// Tells the expansion at hand from every other in the program, even one of the same `content`.
pub fn expansion_id(content: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    content.hash(&mut hasher);
    for variable in ["CARGO_PKG_NAME", "CARGO_PKG_VERSION", "CARGO_CRATE_NAME"] {
        std::env::var_os(variable).hash(&mut hasher);
    }
    // Only its debug form shows which expansion of a surrounding macro a span is in.
    format!("{:?}", Span::call_site()).hash(&mut hasher);
    hasher.finish()
}

/// The name by which each module of a call with several has the module `index`.
pub fn sibling(index: usize) -> Ident {
    format_ident!("__module_{index}")
}

fn alias(call: &Call, index: usize) -> Ident {
    Ident::new(&call.module_alias(index), Span::call_site())
}
