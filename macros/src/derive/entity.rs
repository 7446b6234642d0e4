//! `derive(Entity)`.

use express_schema_compiler::emit::names;
use express_schema_compiler::tables::AttributeNumber;
use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Error, Fields, Ident, Result, Type};

use super::attributes::Attributes;
use super::refuse_generics;
use super::supertype::{Supertype, check_name_is_free};
use crate::errors::Errors;
use crate::upstream::{self, Handed};

pub fn entity(input: &DeriveInput) -> Result<TokenStream> {
    let entity = Entity::parse(input)?;
    let Some(supertype) = &entity.supertype else { return Ok(entity.expand(0, &[])) };

    let runtime = &entity.runtime;
    Ok(upstream::ask(&supertype.module, &quote!(#runtime::derive_subtype), &quote!(#input)))
}

/// A struct that has a supertype, with what that one's module has handed over.
pub struct Subtype {
    input: DeriveInput,
    handed: Handed,
}

impl Parse for Subtype {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        Ok(Self { input: input.parse()?, handed: input.parse()? })
    }
}

pub fn subtype(Subtype { input, handed }: &Subtype) -> Result<TokenStream> {
    let entity = Entity::parse(input)?;
    check_name_is_free(&entity.express_name, &input.ident, handed)?;
    let traits = match &entity.supertype {
        Some(supertype) => supertype.traits(handed)?,
        None => Vec::new(),
    };

    let tag = upstream::expansion_id(&entity.express_name) as u32;
    Ok(entity.expand(tag, &traits))
}

struct Entity<'a> {
    input: &'a DeriveInput,
    express_name: String,
    /// The path of the runtime.
    runtime: TokenStream,
    /// The path of its hidden module.
    rt: TokenStream,
    supertype: Option<Supertype<'a>>,
    attributes: Vec<Attribute<'a>>,
}

struct Attribute<'a> {
    member: &'a Ident,
    express_name: String,
    ty: &'a Type,
}

impl<'a> Entity<'a> {
    fn parse(input: &'a DeriveInput) -> Result<Self> {
        refuse_generics(input)?;
        let fields = match &input.data {
            Data::Struct(data) if !matches!(data.fields, Fields::Unnamed(_)) => &data.fields,
            _ => {
                let message = "an entity is a struct with named fields";
                return Err(Error::new_spanned(&input.ident, message));
            }
        };
        let options = Attributes::parse(&input.attrs, &["name", "crate"])?;
        let express_name = options.express_name(&input.ident)?;
        let supertype = Supertype::find(fields)?;

        let mut errors = Errors::default();
        let mut seen = Vec::new();
        let mut attributes = Vec::new();
        for field in fields {
            let options = Attributes::parse(&field.attrs, &["name", "supertype"])?;
            let Some(member) = &field.ident else { continue };
            if options.is_supertype {
                continue;
            }
            let express_name = options.express_name(member)?;
            errors.check_once(&mut seen, &express_name, member);
            attributes.push(Attribute { member, express_name, ty: &field.ty });
        }
        errors.finish()?;

        let runtime = options.runtime();
        let rt = quote!(#runtime::__private);
        Ok(Self { input, express_name, runtime, rt, supertype, attributes })
    }

    /// `inherited` are the traits of the entities above it, and `tag` tells its unit from theirs.
    fn expand(&self, tag: u32, inherited: &[TokenStream]) -> TokenStream {
        let Self { rt, input: DeriveInput { ident: name, vis, .. }, .. } = self;
        let getter_trait = format_ident!("As{name}", span = Span::call_site());
        let documentation = format!("The getters of [`{name}`], as a struct or stored in a model.");

        let getters = (0..)
            .zip(&self.attributes)
            .map(|(row, attribute)| self.getter(attribute, AttributeNumber { tag, row }));
        let unit = self.unit(tag);
        let conversions = self.conversions();
        let parent = match &self.supertype {
            Some(supertype) => supertype.ty.to_token_stream(),
            None => quote!(()),
        };

        quote! {
            #[doc = #documentation]
            #vis trait #getter_trait: #rt::Attributes #(+ #inherited)* { #(#getters)* }

            const _: () = {
                #unit

                impl #rt::HasUnit for #name {
                    const __UNIT: &'static #rt::Unit = &UNIT;
                }

                impl #rt::Entity for #name {
                    type __Home = (Self, #parent);
                    const __ROW: ::core::primitive::u32 = 0;
                    #conversions
                }
                impl #rt::Instantiable for #name {}
                impl #rt::Above<#name> for #name {}
                #(impl #inherited for #name {})*
                impl #getter_trait for #name {}
                impl #getter_trait for #rt::Stored<'_, #name> {}
            };
        }
    }

    fn getter(&self, attribute: &Attribute<'_>, number: AttributeNumber) -> TokenStream {
        let rt = &self.rt;
        let member = attribute.member;
        let name = names::getter(member.unraw().to_string());
        let name = if member.unraw() == name { member.clone() } else { format_ident!("{name}") };

        let documentation = format!("The attribute `{}`.", attribute.express_name);
        let ty = without_self(attribute.ty, &self.input.ident);
        let number = number.pack();

        // As a part of the expansion, a getter that is never called is not held against the user.
        quote_spanned! {Span::call_site().located_at(attribute.ty.span())=>
            #[doc = #documentation]
            fn #name(&self) -> #ty { #rt::required::<#ty>(self, #number) }
        }
    }

    /// The static `UNIT`, and what a reader registers.
    fn unit(&self, tag: u32) -> TokenStream {
        let Self { rt, express_name, input: DeriveInput { ident: name, .. }, .. } = self;
        let builder = Ident::new("builder", Span::call_site());
        let attributes = self.attributes.iter().map(|Attribute { express_name, ty, .. }| {
            let builder = Ident::new("builder", builder.span().located_at(ty.span()));
            quote_spanned!(ty.span()=> #rt::attribute_of::<#ty>(#builder, #express_name);)
        });
        let mut describe = quote! {
            #builder.entity(::core::module_path!(), #express_name);
            #(#attributes)*
        };

        let statics = match &self.supertype {
            None => quote! {
                static UNIT: #rt::Unit = #rt::Unit::derived(#name::__describe);
                impl #rt::Registrable for #name { const UNIT: &'static #rt::Unit = &UNIT; }
            },
            Some(Supertype { ty, module, .. }) => {
                describe.extend(quote!(#builder.supertype(<#ty as #rt::Entity>::KEY);));
                quote! {
                    static UNIT: #rt::Unit =
                        #rt::Unit::derived(#name::__describe).tagged(#tag).member_of(&LINK);
                    static LINK: #rt::Unit = #rt::Unit::linking(&[#module::SCHEMA], &UNIT);
                    impl #rt::Registrable for #name { const UNIT: &'static #rt::Unit = &LINK; }
                }
            }
        };
        quote! {
            impl #name {
                fn __describe(#builder: &mut #rt::Builder) { #describe }
            }
            #statics
        }
    }

    /// The methods that take the struct apart and build it. Inherited attributes come first.
    fn conversions(&self) -> TokenStream {
        let rt = &self.rt;
        let members: Vec<&Ident> = self.attributes.iter().map(|it| it.member).collect();
        let own = quote!(&[#(&self.#members),*]);

        let mut field = quote!(#rt::nth(#own, __index));
        let mut inherited = TokenStream::new();
        if let Some(Supertype { member, .. }) = &self.supertype {
            field = quote!(#rt::nth_after(&self.#member, #own, __index));
            inherited = quote!(#member: #rt::Entity::__build(__fields),);
        }

        quote! {
            fn __field(&self, __index: ::core::primitive::usize) -> &dyn #rt::AnyField {
                #field
            }

            fn __build(__fields: impl #rt::FieldSource) -> Self {
                Self { #inherited #(#members: #rt::take(__fields)),* }
            }
        }
    }
}

/// In the trait, `Self` would mean the stored instance.
fn without_self(tokens: impl ToTokens, name: &Ident) -> TokenStream {
    let replace = |token| match token {
        TokenTree::Ident(word) if word == "Self" => TokenTree::Ident(name.clone()),
        TokenTree::Group(group) => {
            Group::new(group.delimiter(), without_self(group.stream(), name)).into()
        }
        other => other,
    };
    tokens.into_token_stream().into_iter().map(replace).collect()
}
