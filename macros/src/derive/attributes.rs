//! Reads `#[express(...)]`.

use express_schema_compiler::emit::names::snake_case;
use express_schema_compiler::tables::is_name;
use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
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
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("express"))
        {
            attribute.parse_nested_meta(|option| {
                let is_repeated = match allowed.iter().find(|name| option.path.is_ident(name)) {
                    Some(&"based_on") => {
                        parsed.based_on.replace(option.value()?.parse()?).is_some()
                    }
                    Some(&"name") => parsed.name.replace(option.value()?.parse()?).is_some(),
                    Some(&"supertype") => std::mem::replace(&mut parsed.is_supertype, true),
                    Some(_) => parsed.runtime.replace(option.value()?.parse()?).is_some(),
                    None => {
                        return Err(option.error(format!("expected `{}`", allowed.join("` or `"))));
                    }
                };
                if is_repeated { Err(option.error("this option is given twice")) } else { Ok(()) }
            })?;
        }
        Ok(parsed)
    }

    /// The EXPRESS name: the one given, or else `default` in snake case.
    pub fn express_name(&self, default: &Ident) -> Result<String> {
        let (name, span) = match &self.name {
            Some(name) => (name.value().to_ascii_lowercase(), name.span()),
            None => (snake_case(&default.unraw().to_string()), default.span()),
        };
        if is_name(&name) {
            return Ok(name);
        }
        let rule = "an ASCII letter followed by letters, digits and underscores";
        Err(Error::new(
            span,
            format!(
                "`{name}` is not an EXPRESS name; give {rule} with `#[express(name = \"...\")]`"
            ),
        ))
    }

    /// The path of the runtime's hidden module.
    pub fn runtime(&self) -> TokenStream {
        match &self.runtime {
            Some(path) => quote!(#path::__private),
            None => {
                let name = manifest::runtime_name();
                quote!(::#name::__private)
            }
        }
    }
}
