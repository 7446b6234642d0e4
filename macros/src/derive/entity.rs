use express_schema_compiler::emit::names;
use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Error, Fields, Result};

use super::attributes::Attributes;
use super::{Errors, refuse_generics};

pub fn entity(input: &DeriveInput) -> Result<TokenStream> {
    refuse_generics(input)?;
    let (name, visibility) = (&input.ident, &input.vis);
    let fields = match &input.data {
        Data::Struct(data) if !matches!(data.fields, Fields::Unnamed(_)) => &data.fields,
        _ => return Err(Error::new_spanned(name, "an entity is a struct with named fields")),
    };
    let options = Attributes::parse(&input.attrs, &["name", "crate"])?;
    let (rt, express_name) = (options.runtime(), options.express_name(name)?);

    let (mut errors, mut seen) = (Errors::default(), Vec::new());
    let (mut members, mut attributes, mut getters) = (Vec::new(), Vec::new(), Vec::new());
    for (index, (field, member)) in
        (0u32..).zip(fields.iter().filter_map(|field| Some((field, field.ident.as_ref()?))))
    {
        let (attribute, ty) =
            (Attributes::parse(&field.attrs, &["name"])?.express_name(member)?, &field.ty);
        errors.check_once(&mut seen, &attribute, member);
        members.push(member);
        attributes.push(quote_spanned!(ty.span()=> builder.attribute_of::<#ty>(#attribute);));
        let getter = names::getter(member.unraw().to_string());
        let getter =
            if member.unraw() == getter { member.clone() } else { format_ident!("{getter}") };
        let (documentation, ty) = (format!("The attribute `{attribute}`."), without_self(ty, name));
        getters.push(quote_spanned! {field.ty.span()=>
            #[doc = #documentation]
            fn #getter(&self) -> #ty { #rt::required::<#ty>(self, #index) }
        });
    }
    errors.finish()?;

    let getter_trait = format_ident!("As{name}", span = proc_macro2::Span::call_site());
    let documentation = format!("The getters of [`{name}`], as a struct or stored in a model.");
    Ok(quote! {
        #[doc = #documentation]
        #[allow(dead_code)]
        #visibility trait #getter_trait: #rt::Attributes { #(#getters)* }

        const _: () = {
            impl #name {
                fn __describe(builder: &mut #rt::Builder) {
                    builder.entity(::core::module_path!(), #express_name);
                    #(#attributes)*
                }
            }
            static UNIT: #rt::Unit = #rt::Unit::derived(#name::__describe);

            impl #rt::Entity for #name {
                const KEY: #rt::EntityKey = UNIT.entity(0);

                fn __field(&self, __index: ::core::primitive::usize) -> &dyn #rt::AnyField {
                    #rt::nth(&[#(&self.#members),*], __index)
                }

                fn __build(__fields: &mut #rt::Fields<'_>) -> Self {
                    Self { #(#members: #rt::take(__fields)),* }
                }
            }
            impl #rt::Registrable for #name { const UNIT: &'static #rt::Unit = &UNIT; }
            impl #rt::Instantiable for #name {}
            impl #rt::Above<#name> for #name {}
            impl #getter_trait for #name {}
            impl #getter_trait for #rt::Stored<'_, #name> {}
        };
    })
}

/// In the trait, `Self` would mean the stored instance.
fn without_self(tokens: impl quote::ToTokens, name: &syn::Ident) -> TokenStream {
    use proc_macro2::{Group, TokenTree};
    let replace = |token| match token {
        TokenTree::Ident(word) if word == "Self" => TokenTree::Ident(name.clone()),
        TokenTree::Group(group) => {
            Group::new(group.delimiter(), without_self(group.stream(), name)).into()
        }
        other => other,
    };
    tokens.into_token_stream().into_iter().map(replace).collect()
}
