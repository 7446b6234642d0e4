//! `derive(ExtendEnumeration)`.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::{DeriveInput, Fields, Ident, Result};

use super::attributes::Attributes;
use super::extension::{Extension, Parts, respan};
use crate::errors::Errors;

pub fn enumeration(input: &DeriveInput) -> Result<TokenStream> {
    let extension = Extension::parse(input)?;
    let Extension { express_name, base, rt, .. } = &extension;

    let unit = quote!(#rt::Items<Self>);
    let mut parts = Parts { unit, checks: check_base(&extension), ..Parts::default() };
    let mut errors = Errors::default();
    let mut items = Vec::new();

    for (index, variant) in (0u32..).zip(&extension.variants) {
        let name = &variant.ident;
        if !matches!(variant.fields, Fields::Unit) {
            errors.push(&variant.fields, "an item of an enumeration holds no value");
        }
        let item = Attributes::parse(&variant.attrs, &["name"])?.express_name(name)?;
        errors.check_once(&mut items, &item, name);

        parts.taken.push(quote!(Self::#name => (#index, &false),));
        parts.built.push(quote!(#index => #rt::Some(Self::#name),));
        parts.checks.extend(check_item(&extension, name, &item));
    }
    errors.finish()?;

    parts.describe = quote! {
        builder.enumeration(
            ::core::module_path!(),
            #express_name,
            <#base as #rt::Choice>::KEY,
            &[#(#items),*],
        );
    };
    Ok(extension.expand(parts))
}

fn check_base(extension: &Extension<'_>) -> TokenStream {
    let base = &extension.base;
    let kind = extension.of_base("Kind");
    let rt = respan(&extension.rt, extension.span());
    quote_spanned! {extension.span()=>
        #rt::checks::is_enumeration::<#base, #kind>();
    }
}

fn check_item(extension: &Extension<'_>, variant: &Ident, item: &str) -> TokenStream {
    let rt = &extension.rt;
    let declared = extension.of_base("Declared");
    let message = format!("`{item}` is already an item of the enumeration that this extends");
    quote_spanned! {variant.span()=>
        const _: () = ::core::assert!(
            !#rt::checks::lists(<#declared as #rt::Extensible<()>>::ITEMS, #item),
            "{}",
            #message,
        );
    }
}
