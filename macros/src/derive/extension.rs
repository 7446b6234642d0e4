//! What the extensions of selects and of enumerations have in common.

use proc_macro2::TokenStream;
use quote::quote;
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Error, Ident, Path, Result, Variant};

use super::attributes::Attributes;
use super::refuse_generics;

pub struct Extension<'a> {
    pub name: &'a Ident,
    pub express_name: String,
    pub base: Path,
    pub variants: Vec<&'a Variant>,
    pub rt: TokenStream,
}

/// The parts of an expansion that depend on what is extended.
pub struct Parts {
    /// Statements that fill `builder`.
    pub describe: TokenStream,
    /// The arms of `Choice::__variant`.
    pub taken: Vec<TokenStream>,
    /// The arms of `Choice::__build`.
    pub built: Vec<TokenStream>,
    /// Statements that fail to compile if the language's rules are broken.
    pub checks: TokenStream,
}

impl<'a> Extension<'a> {
    pub fn parse(input: &'a DeriveInput) -> Result<Self> {
        refuse_generics(input)?;
        let name = &input.ident;
        let Data::Enum(data) = &input.data else {
            return Err(Error::new_spanned(
                name,
                "an extension is an enum, with a variant for each item that it adds",
            ));
        };
        let options = Attributes::parse(&input.attrs, &["based_on", "name", "crate"])?;
        let (rt, express_name) = (options.runtime(), options.express_name(name)?);
        let missing = || {
            Error::new_spanned(name, "say what this extends, with `#[express(based_on = TheType)]`")
        };
        let base = options.based_on.ok_or_else(missing)?;
        Ok(Self { name, express_name, base, variants: data.variants.iter().collect(), rt })
    }

    /// An associated type of the base. If that is not extensible, the errors all point at its name.
    pub fn of_base(&self, associated: &str) -> TokenStream {
        let (Self { name, base, rt, .. }, associated) = (self, Ident::new(associated, self.span()));
        respan(&quote!(<#base as #rt::Extensible<#name>>::#associated), self.span())
    }

    /// The last word of the base's path.
    pub fn span(&self) -> proc_macro2::Span {
        self.base.segments.last().map_or_else(|| self.base.span(), |last| last.ident.span())
    }

    pub fn expand(&self, Parts { describe, taken, built, checks }: Parts) -> TokenStream {
        let Self { name, base, rt, .. } = self;
        let narrowings = [self.of_base("Declared"), self.of_base("Root")].map(|from| {
            let narrowing = quote! {
                // A type that has no base has `NoRoot` in its place.
                #[allow(clippy::infallible_try_from)]
                impl #rt::TryFrom<#from> for #name {
                    type Error = #from;

                    fn try_from(__value: #from) -> #rt::Result<Self, #from> {
                        #rt::narrow(__value)
                    }
                }
            };
            respan(&narrowing, self.span())
        });
        quote! {
            const _: () = {
                static UNIT: #rt::Unit = #rt::Unit::derived(|builder| { #describe });

                impl #rt::Choice for #name {
                    const KEY: #rt::TypeKey = UNIT.defined(0);

                    fn __variant(&self) -> (::core::primitive::u32, &dyn #rt::AnyField) {
                        match *self { #(#taken)* }
                    }

                    fn __build(__variant: ::core::primitive::u32, __payload: &#rt::Payload<'_>) -> #rt::Option<Self> {
                        match __variant { #(#built)* _ => #rt::None }
                    }
                }
                impl #rt::Registrable for #name { const UNIT: &'static #rt::Unit = &UNIT; }
                impl<__By> #rt::Extensible<__By> for #name where #base: #rt::Extensible<__By> {
                    type Kind = <#base as #rt::Extensible<__By>>::Kind;
                    type Declared = <#base as #rt::Extensible<__By>>::Declared;
                    type Root = <#base as #rt::Extensible<__By>>::Root;
                }
                impl<__S> #rt::Within<__S> for #name where #base: #rt::Within<__S> {}
                impl<__S> #rt::MemberOf<__S> for #name where #base: #rt::Within<__S> {}
                #(#narrowings)*
                #checks
            };
        }
    }
}

/// Moves `tokens` to `span`, so that an error about them points there.
pub fn respan(tokens: &TokenStream, span: proc_macro2::Span) -> TokenStream {
    let moved = |mut token: proc_macro2::TokenTree| {
        if let proc_macro2::TokenTree::Group(group) = &token {
            token =
                proc_macro2::Group::new(group.delimiter(), respan(&group.stream(), span)).into();
        }
        token.set_span(token.span().located_at(span));
        token
    };
    tokens.clone().into_iter().map(moved).collect()
}
