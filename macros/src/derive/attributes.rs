//! Reads `#[express(...)]`.

use express_schema_compiler::emit::names::snake_case;
use express_schema_compiler::tables::is_name;
use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::{Attribute, Error, Ident, LitStr, Path, Result};

use super::manifest;

#[derive(Default)]
pub struct Attributes {
    pub based_on: Option<Path>,
    pub name: Option<LitStr>,
    pub is_supertype: bool,
    runtime: Option<Path>,
}

impl Attributes {
    pub fn parse(attributes: &[Attribute], allowed: &[&str]) -> Result<Self> {
        let mut parsed = Self::default();
        for attribute in attributes {
            if attribute.path().is_ident("express") {
                attribute.parse_nested_meta(|option| parsed.add(&option, allowed))?;
            }
        }
        Ok(parsed)
    }

    /// The EXPRESS name: the one given, or else `default` in snake case.
    pub fn express_name(&self, default: &Ident) -> Result<String> {
        let name = match &self.name {
            Some(name) => name.value().to_ascii_lowercase(),
            None => snake_case(&default.unraw().to_string()),
        };
        if is_name(&name) {
            return Ok(name);
        }

        let span = self.name.as_ref().map_or(default.span(), LitStr::span);
        let message = format!(
            "`{name}` is not an EXPRESS name; give an ASCII letter followed by letters, digits and \
             underscores with `#[express(name = \"...\")]`"
        );
        Err(Error::new(span, message))
    }

    /// The path of the runtime crate.
    pub fn runtime(&self) -> TokenStream {
        match &self.runtime {
            Some(path) => quote!(#path),
            None => {
                let name = manifest::runtime_name();
                quote!(::#name)
            }
        }
    }

    fn add(&mut self, option: &ParseNestedMeta<'_>, allowed: &[&str]) -> Result<()> {
        let Some(&name) = allowed.iter().find(|name| option.path.is_ident(name)) else {
            return Err(option.error(format!("expected `{}`", allowed.join("` or `"))));
        };

        let is_repeated = match name {
            "based_on" => self.based_on.replace(option.value()?.parse()?).is_some(),
            "name" => self.name.replace(option.value()?.parse()?).is_some(),
            "supertype" => std::mem::replace(&mut self.is_supertype, true),
            _ => self.runtime.replace(option.value()?.parse()?).is_some(),
        };
        if is_repeated {
            return Err(option.error("this option is given twice"));
        }
        Ok(())
    }
}
