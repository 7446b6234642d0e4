//! `derive(ExtendSelect)`.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{DeriveInput, Fields, Ident, PathSegment, Result, Type, Variant};

use super::attributes::Attributes;
use super::extension::{Extension, Parts, respan};
use crate::errors::Errors;

/// Types whose names say nothing of what a value means.
const PLAIN_TYPES: &[&str] = &["String", "i64", "f64", "bool", "Logical", "Binary"];

/// Types that no item of a select can have.
const REFUSED_TYPES: &[&str] = &["Option", "AnyRef", "Value"];

/// A variant that holds one value.
struct Item<'a> {
    variant: &'a Ident,
    ty: &'a Type,
    /// The name of its defined type, unless it is an entity.
    express_name: String,
    is_entity: bool,
}

pub fn select(input: &DeriveInput) -> Result<TokenStream> {
    let extension = Extension::parse(input)?;
    let Extension { name, express_name, base, rt, .. } = &extension;

    let mut parts = Parts {
        unit: quote!(Self),
        describe: quote! {
            builder.select(::core::module_path!(), #express_name, <#base as #rt::Choice>::KEY);
        },
        checks: check_base(&extension),
        ..Parts::default()
    };
    for (index, item) in (0..).zip(items(&extension.variants)?) {
        item.add_to(&mut parts, index, &extension);
    }

    let choice = extension.expand(parts);
    Ok(quote! {
        #choice
        impl #rt::Select for #name {}
    })
}

fn check_base(extension: &Extension<'_>) -> TokenStream {
    let Extension { base, rt, .. } = extension;
    let kind = extension.of_base("Kind");
    let rt_at_base = respan(rt, extension.span());
    let check =
        quote_spanned!(extension.span()=> #rt_at_base::checks::is_select::<#base, #kind>(););

    // These may go unused. Under the span of the expansion, rustc does not warn of that.
    quote! {
        use #rt::checks::NotHeld as _;
        trait EachEntityAppearsOnce {}
        #check
    }
}

fn items<'a>(variants: &[&'a Variant]) -> Result<Vec<Item<'a>>> {
    let mut errors = Errors::default();
    let mut seen = Vec::new();
    let mut items = Vec::new();

    for variant in variants {
        let Some(item) = Item::parse(variant, &mut errors)? else { continue };
        let identity = if item.is_entity { item.written() } else { item.express_name.clone() };
        errors.check_once(&mut seen, &identity, item.ty);
        items.push(item);
    }
    errors.finish()?;
    Ok(items)
}

impl<'a> Item<'a> {
    fn parse(variant: &'a Variant, errors: &mut Errors) -> Result<Option<Self>> {
        let name = &variant.ident;
        let ty = match &variant.fields {
            Fields::Unnamed(fields) if fields.unnamed.len() == 1 => &fields.unnamed[0].ty,
            _ => {
                let message = format!(
                    "a variant of a select holds exactly one value, as in `{name}(Ref<Entity>)`"
                );
                errors.push(variant, message);
                return Ok(None);
            }
        };

        let last = last_segment(ty);
        let is_among =
            |words: &[&str]| last.is_some_and(|last| words.iter().any(|it| last.ident == it));
        if is_among(REFUSED_TYPES) {
            let message = "an item of a select is one entity or defined type, \
                           and cannot be optional or generic";
            errors.push(ty, message);
        }

        let alias = last.filter(|last| last.arguments.is_none() && !is_among(PLAIN_TYPES));
        let default_name = alias.map_or(name, |alias| &alias.ident);
        let express_name =
            Attributes::parse(&variant.attrs, &["name"])?.express_name(default_name)?;
        Ok(Some(Self { variant: name, ty, express_name, is_entity: is_among(&["Ref"]) }))
    }

    /// Its type, as a message has it.
    fn written(&self) -> String {
        self.ty.to_token_stream().to_string().replace(' ', "")
    }

    /// Everything is at the span of the type, which is what any error is about.
    fn add_to(&self, parts: &mut Parts, index: u32, extension: &Extension<'_>) {
        let Self { variant, ty, express_name, .. } = self;
        let span = ty.span();
        let rt = respan(&extension.rt, span);
        let base = &extension.base;
        let kind = extension.of_base("Kind");
        let declared = extension.of_base("Declared");

        parts.describe.extend(quote_spanned! {span=>
            #rt::item_of::<#ty>(builder, #express_name, <#declared as #rt::Choice>::KEY);
        });

        let value = Ident::new("__value", span);
        parts.taken.push(quote_spanned!(span=> Self::#variant(ref #value) => (#index, #value),));
        parts.built.push(quote!(#index => #rt::wrap(__payload, Self::#variant),));

        let message =
            format!("`{}` is already an item of the select that this extends", self.written());
        parts.checks.extend(quote_spanned! {span=>
            #rt::checks::admits::<#base, #kind, #ty>();
            const _: () = ::core::assert!(
                !<#rt::checks::Probe<#declared, #ty>>::IS_HELD,
                "{}",
                #message,
            );
        });

        // Only rustc can tell that two spellings are one entity.
        if self.is_entity {
            parts.checks.extend(quote_spanned!(span=> impl EachEntityAppearsOnce for #ty {}));
        }
    }
}

fn last_segment(ty: &Type) -> Option<&PathSegment> {
    match ty {
        Type::Path(path) => path.path.segments.last(),
        Type::Group(group) => last_segment(&group.elem),
        _ => None,
    }
}
