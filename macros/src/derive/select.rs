use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{DeriveInput, Fields, Ident, Result, Type};

use super::Errors;
use super::attributes::Attributes;
use super::extension::{Extension, Parts, respan};

/// Types whose names say nothing of what a value means.
const PLAIN_TYPES: &[&str] = &["String", "i64", "f64", "bool", "Logical", "Binary"];

pub fn select(input: &DeriveInput) -> Result<TokenStream> {
    let extension = Extension::parse(input)?;
    let Extension { express_name, base, rt, .. } = &extension;
    let (kind, declared) = (extension.of_base("Kind"), extension.of_base("Declared"));
    let base_rt = respan(rt, extension.span());
    let mut parts = Parts {
        describe: quote!(builder.select(::core::module_path!(), #express_name, <#base as #rt::Choice>::KEY);),
        taken: Vec::new(),
        built: Vec::new(),
        checks: quote_spanned! {extension.span()=>
            #[allow(unused_imports)]
            use #rt::checks::NotHeld as _;
            #[allow(dead_code)]
            trait EachEntityAppearsOnce {}
            #base_rt::checks::is_select::<#base, #kind>();
        },
    };
    let (mut errors, mut seen) = (Errors::default(), Vec::new());
    for (index, variant) in (0u32..).zip(&extension.variants) {
        let name = &variant.ident;
        let ty = match &variant.fields {
            Fields::Unnamed(fields) if fields.unnamed.len() == 1 => &fields.unnamed[0].ty,
            _ => {
                errors.push(
                    variant,
                    format!(
                        "a variant of a select holds exactly one value, as in `{name}(Ref<Entity>)`"
                    ),
                );
                continue;
            }
        };
        let written = last_segment(ty);
        let is_named = |word: &str| written.is_some_and(|segment| segment.ident == word);
        if is_named("Option") || is_named("AnyRef") || is_named("Value") {
            errors.push(ty, "an item of a select is one entity or defined type, and cannot be optional or generic");
        }
        let alias = written.filter(|segment| {
            segment.arguments.is_none() && !PLAIN_TYPES.iter().any(|plain| segment.ident == plain)
        });
        let item = Attributes::parse(&variant.attrs, &["name"])?
            .express_name(alias.map_or(name, |segment| &segment.ident))?;
        let text = ty.to_token_stream().to_string().replace(' ', "");
        errors.check_once(&mut seen, if is_named("Ref") { &text } else { &item }, ty);

        let (span, rt) = (ty.span(), respan(rt, ty.span()));
        let is_held = format!("`{text}` is already an item of the select that this extends");
        parts.describe.extend(
            quote_spanned!(span=> builder.item_of::<#ty>(#item, <#declared as #rt::Choice>::KEY);),
        );
        let value = Ident::new("__value", span);
        parts.taken.push(quote_spanned!(span=> Self::#name(ref #value) => (#index, #value),));
        parts.built.push(quote!(#index => #rt::wrap(__payload, Self::#name),));
        parts.checks.extend(quote_spanned! {span=>
            #rt::checks::admits::<#base, #kind, #ty>();
            const _: () = ::core::assert!(!<#rt::checks::Probe<#declared, #ty>>::IS_HELD, "{}", #is_held);
        });
        // Only rustc can tell that two spellings are one entity.
        if is_named("Ref") {
            parts.checks.extend(quote_spanned!(span=> impl EachEntityAppearsOnce for #ty {}));
        }
    }
    errors.finish()?;
    Ok(extension.expand(parts))
}

fn last_segment(ty: &Type) -> Option<&syn::PathSegment> {
    match ty {
        Type::Path(path) => path.path.segments.last(),
        Type::Group(group) => last_segment(&group.elem),
        _ => None,
    }
}
