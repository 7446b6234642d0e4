//! The supertype of a derived entity: a field that holds the struct of a generated entity.
//!
//! The subtype must implement the trait of each entity above it, and only the module knows which
//! those are. So the derive asks the module, and is expanded again with the answer.

use express_schema_compiler::tables::Item;
use express_schema_compiler::upstream::Call;
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Error, Field, Ident, Path, Result, Type};

use super::attributes::Attributes;
use crate::upstream::Handed;

pub struct Supertype<'a> {
    pub member: &'a Ident,
    pub ty: &'a Type,
    pub module: Path,
    name: &'a Ident,
}

impl<'a> Supertype<'a> {
    /// The one of `fields` that is marked `#[express(supertype)]`.
    pub fn find(fields: impl IntoIterator<Item = &'a Field>) -> Result<Option<Self>> {
        let mut found = None;
        for field in fields {
            if !Attributes::parse(&field.attrs, &["name", "supertype"])?.is_supertype {
                continue;
            }
            if found.is_some() {
                let message = "a derived entity has one supertype; for more, declare it in EXPRESS";
                return Err(Error::new_spanned(field, message));
            }
            found = Some(Self::new(field)?);
        }
        Ok(found)
    }

    fn new(field: &'a Field) -> Result<Self> {
        let refusal = || {
            let message = "name the supertype with the module that `express_schema!` made, \
                           as in `disposition_mim::Disposition`";
            Error::new_spanned(&field.ty, message)
        };
        let path = path_of(&field.ty).filter(|path| path.segments.len() > 1).ok_or_else(refusal)?;
        let last =
            path.segments.last().filter(|last| last.arguments.is_none()).ok_or_else(refusal)?;

        let segments = path.segments.iter().take(path.segments.len() - 1).cloned().collect();
        Ok(Self {
            member: field.ident.as_ref().ok_or_else(refusal)?,
            ty: &field.ty,
            module: Path { leading_colon: path.leading_colon, segments },
            name: &last.ident,
        })
    }

    /// The traits of the supertype and of each entity above it.
    pub fn traits(&self, handed: &Handed) -> Result<Vec<TokenStream>> {
        let calls = || handed.parcels.iter().map(|parcel| &parcel.call);
        let lineage = calls().rev().find_map(|call| self.lineage_in(call)).ok_or_else(|| {
            let message = format!("the module declares no entity `{}`", self.name);
            Error::new_spanned(self.ty, message)
        })?;

        let module = &self.module;
        let mut traits = Vec::new();
        for call in calls() {
            let is_above = |item: Item| {
                matches!(item, Item::Entity(_))
                    && lineage.contains(&call.tables.qualified_name(item))
            };
            for home in call.homes.iter().filter(|home| is_above(home.item)) {
                let path = handed.path_to(call, home.module);
                let name = Ident::new(&home.trait_name, self.name.span());
                traits.push(quote!(#module #path :: #name));
            }
        }
        Ok(traits)
    }

    fn lineage_in(&self, call: &Call) -> Option<Vec<String>> {
        call.homes.iter().find_map(|home| match home.item {
            Item::Entity(entity) if *self.name == home.name => Some(call.lineage_names(entity)),
            _ => None,
        })
    }
}

/// Refuses a `name` that a file could not tell from that of an entity or type of the module.
pub fn check_name_is_free(name: &str, written: &Ident, handed: &Handed) -> Result<()> {
    let is_taken = handed.parcels.iter().any(|parcel| {
        let tables = &parcel.call.tables;
        tables.data_items().any(|item| tables.name_of(item).eq_ignore_ascii_case(name))
    });
    if !is_taken {
        return Ok(());
    }
    let message = format!(
        "the supertype's schema already declares `{name}`; give this another name with `#[express(name = \"...\")]`"
    );
    Err(Error::new_spanned(written, message))
}

fn path_of(ty: &Type) -> Option<&Path> {
    match ty {
        Type::Path(path) if path.qself.is_none() => Some(&path.path),
        Type::Group(group) => path_of(&group.elem),
        _ => None,
    }
}
