use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::{DeriveInput, Fields, Result};

use super::Errors;
use super::attributes::Attributes;
use super::extension::{Extension, Parts, respan};

pub fn enumeration(input: &DeriveInput) -> Result<TokenStream> {
    let extension = Extension::parse(input)?;
    let Extension { express_name, base, rt, .. } = &extension;
    let (kind, declared) = (extension.of_base("Kind"), extension.of_base("Declared"));
    let base_rt = respan(rt, extension.span());
    let mut checks =
        quote_spanned!(extension.span()=> #base_rt::checks::is_enumeration::<#base, #kind>(););
    let (mut errors, mut items, mut taken, mut built) =
        (Errors::default(), Vec::new(), Vec::new(), Vec::new());
    for (index, variant) in (0u32..).zip(&extension.variants) {
        let name = &variant.ident;
        if !matches!(variant.fields, Fields::Unit) {
            errors.push(&variant.fields, "an item of an enumeration holds no value");
        }
        let item = Attributes::parse(&variant.attrs, &["name"])?.express_name(name)?;
        errors.check_once(&mut items, &item, name);
        taken.push(quote!(Self::#name => (#index, &false),));
        built.push(quote!(#index => #rt::Some(Self::#name),));
        let is_listed = format!("`{item}` is already an item of the enumeration that this extends");
        checks.extend(quote_spanned! {name.span()=>
            const _: () = ::core::assert!(!#rt::checks::lists(<#declared as #rt::Extensible<()>>::ITEMS, #item), "{}", #is_listed);
        });
    }
    errors.finish()?;
    let describe = quote! {
        builder.enumeration(::core::module_path!(), #express_name, <#base as #rt::Choice>::KEY, &[#(#items),*]);
    };
    Ok(extension.expand(Parts { describe, taken, built, checks }))
}
