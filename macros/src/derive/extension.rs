//! What the extensions of selects and of enumerations have in common.

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::quote;
use syn::{Data, DeriveInput, Error, Ident, Path, Result, Variant};

use super::attributes::Attributes;
use super::refuse_generics;
use crate::upstream;

pub struct Extension<'a> {
    pub name: &'a Ident,
    pub express_name: String,
    pub base: Path,
    pub variants: Vec<&'a Variant>,
    /// The path of the runtime's hidden module.
    pub rt: TokenStream,
}

/// The parts of an expansion that depend on what is extended.
#[derive(Default)]
pub struct Parts {
    /// The type of `Choice::__Unit`.
    pub unit: TokenStream,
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
            let message = "an extension is an enum, with a variant for each item that it adds";
            return Err(Error::new_spanned(name, message));
        };

        let options = Attributes::parse(&input.attrs, &["based_on", "name", "crate"])?;
        let express_name = options.express_name(name)?;
        let runtime = options.runtime();
        let Some(base) = options.based_on else {
            let message = "say what this extends, with `#[express(based_on = TheType)]`";
            return Err(Error::new_spanned(name, message));
        };

        let variants = data.variants.iter().collect();
        Ok(Self { name, express_name, base, variants, rt: quote!(#runtime::__private) })
    }

    /// An associated type of the base. If that is not extensible, the errors all point at its name.
    pub fn of_base(&self, associated: &str) -> TokenStream {
        let Self { name, base, rt, .. } = self;
        let associated = Ident::new(associated, self.span());
        respan(&quote!(<#base as #rt::Extensible<#name>>::#associated), self.span())
    }

    /// The last word of the base's path.
    pub fn span(&self) -> Span {
        upstream::span_of(&self.base)
    }

    pub fn expand(&self, Parts { unit, describe, taken, built, checks }: Parts) -> TokenStream {
        let Self { name, base, rt, .. } = self;
        let from_declared = self.narrowing_from("Declared");
        let from_root = self.narrowing_from("Root");

        quote! {
            const _: () = {
                static UNIT: #rt::Unit = #rt::Unit::derived(|builder| { #describe });

                impl #rt::HasUnit for #name {
                    const __UNIT: &'static #rt::Unit = &UNIT;
                }

                impl #rt::Choice for #name {
                    type __Unit = #unit;
                    const __ROW: ::core::primitive::u32 = 0;

                    fn __variant(&self) -> (::core::primitive::u32, &dyn #rt::AnyField) {
                        match *self { #(#taken)* }
                    }

                    fn __build(
                        __variant: ::core::primitive::u32,
                        __payload: impl #rt::PayloadSource,
                    ) -> #rt::Option<Self> {
                        match __variant { #(#built)* _ => #rt::None }
                    }
                }

                impl #rt::Registrable for #name {
                    const UNIT: &'static #rt::Unit = &UNIT;
                }

                impl<__By> #rt::Extensible<__By> for #name where #base: #rt::Extensible<__By> {
                    type Kind = <#base as #rt::Extensible<__By>>::Kind;
                    type Declared = <#base as #rt::Extensible<__By>>::Declared;
                    type Root = <#base as #rt::Extensible<__By>>::Root;
                }

                impl<__S> #rt::Within<__S> for #name where #base: #rt::Within<__S> {}
                impl<__S> #rt::MemberOf<__S> for #name where #base: #rt::Within<__S> {}

                #from_declared
                #from_root
                #checks
            };
        }
    }

    /// `TryFrom` the base's `associated` type.
    fn narrowing_from(&self, associated: &str) -> TokenStream {
        let Self { name, rt, .. } = self;
        let from = self.of_base(associated);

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
    }
}

/// Moves `tokens` to `span`, so that an error about them points there.
pub fn respan(tokens: &TokenStream, span: Span) -> TokenStream {
    let moved = |mut token: TokenTree| {
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), respan(&group.stream(), span)).into();
        }
        token.set_span(token.span().located_at(span));
        token
    };
    tokens.clone().into_iter().map(moved).collect()
}
