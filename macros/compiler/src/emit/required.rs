//! Writes `required`, the constructor that leaves an entity's optional attributes out.

use super::Writer;
use super::plan::Field;
use super::template::rust;
use crate::tables::{EntityId, Item, Type, TypeKind};

/// Clippy reports a function with more, even one that a macro wrote.
const MOST_ARGUMENTS: usize = 7;

/// What a parameter takes besides its attribute's own type.
enum Takes {
    /// Nothing, so that a literal needs no suffix.
    NothingElse,
    /// What the runtime's `Argument` converts.
    Conversions,
    /// The same, into a select. For that, rustc needs a type parameter to infer.
    Members,
}

impl Writer<'_> {
    pub(super) fn required(&self, id: EntityId, fields: &[Field]) -> String {
        let arguments = fields.iter().filter(|field| !field.is_optional).count();
        if arguments == fields.len() {
            return String::new();
        }

        let mut generics = String::new();
        let mut parameters = String::new();
        let mut members = String::new();
        for (position, Field { name, attribute, is_optional }) in fields.iter().enumerate() {
            if *is_optional {
                members += &rust!(#name: __rt::None,);
                continue;
            }

            let declared = &self.plan.tables[*attribute].ty;
            let ty = self.rust_type(declared);
            match self.takes(declared) {
                Takes::NothingElse => {
                    parameters += &rust!(#name: #ty,);
                    members += &rust!(#name,);
                }
                Takes::Conversions => {
                    parameters += &rust!(#name: impl __rt::Argument<#ty>,);
                    members += &rust!(#name: __rt::Argument::__convert(#name),);
                }
                Takes::Members => {
                    let way = self.parameter(&format!("Way{position}"));
                    generics += &rust!(#way,);
                    parameters += &rust!(#name: impl __rt::Argument<#ty, #way>,);
                    members += &rust!(#name: __rt::Argument::__convert(#name),);
                }
            }
        }

        let mut lints = String::new();
        if arguments > MOST_ARGUMENTS {
            lints = rust!(#[allow(clippy::too_many_arguments)]);
        }

        // An inherent function would hide a getter from the path `Entity::required`.
        let function = if self.plan.has_getter(id, "required") { "required_" } else { "required" };
        let name = &self.plan.entry(Item::Entity(id)).name;
        rust! {
            impl #name {
                #[doc = "One with these attributes, and `None` for each that is optional."]
                #[inline]
                #lints
                pub fn #function<#generics>(#parameters) -> Self {
                    Self { #members }
                }
            }
        }
    }

    fn takes(&self, ty: &Type) -> Takes {
        let tables = self.plan.tables;
        if let Type::Defined(id) = tables.innermost(ty)
            && let TypeKind::Select { .. } = tables[*id].kind
        {
            return Takes::Members;
        }

        match tables.underlying(ty) {
            Type::String(_) | Type::Entity(_) | Type::Aggregate(_) => Takes::Conversions,
            Type::Logical | Type::GenericEntity => Takes::Conversions,
            _ => Takes::NothingElse,
        }
    }
}
