//! Writes an entity's struct and trait.

use super::names::{Scope, snake_case};
use super::plan::Field;
use super::standard::{Bodies, standard_traits};
use super::template::{Quoted, rust};
use super::types::optional_if;
use super::{Writer, pages};
use crate::tables::{Column, EntityId, Item};

/// The runtime has an `nth_of_…` for each number of fields up to this.
const MOST_AT_ONCE: usize = 16;

impl Writer<'_> {
    pub(super) fn entity(&self, id: EntityId) -> String {
        let fields = self.fields(id);

        let mut out = self.entity_struct(id, &fields);
        out += &self.entity_impl(id, &fields);
        out += &self.struct_traits(id, &fields);
        out += &self.required(id, &fields);
        out += &self.entity_trait(id);
        out += &self.stored_getters(id);
        out
    }

    fn entity_struct(&self, id: EntityId, fields: &[Field]) -> String {
        let plan = self.plan;

        let mut members = String::new();
        for Field { name, attribute, is_optional } in fields {
            let page = pages::attribute(&plan.documentation.attributes[attribute.index()], "");
            let page = Quoted(&page);
            let ty = optional_if(*is_optional, self.rust_type(&plan.tables[*attribute].ty));
            members += &rust! {
                #[doc = #page]
                pub #name: #ty,
            };
        }

        let page = self.entity_page(id, fields);
        let page = Quoted(&page);
        let name = &plan.entry(Item::Entity(id)).name;
        rust! {
            #[doc = #page]
            pub struct #name { #members }
        }
    }

    /// The key is a type and a literal, since any other constant costs as much as a function.
    fn entity_impl(&self, id: EntityId, fields: &[Field]) -> String {
        let name = &self.plan.entry(Item::Entity(id)).name;
        let row = id.0;
        let parent = match self.plan.parent(id) {
            Some(parent) => self.path(Item::Entity(parent)),
            None => rust!(()),
        };
        let borrow = borrow_one(fields);

        let mut taken = String::new();
        for Field { name, .. } in fields {
            taken += &rust!(#name: __rt::take(fields),);
        }

        rust! {
            impl __rt::Entity for #name {
                type __Home = (__Unit, #parent);
                const __ROW: u32 = #row;

                #[inline]
                fn __field(&self, __index: usize) -> &dyn __rt::AnyField { #borrow }

                #[inline]
                fn __build(fields: impl __rt::FieldSource) -> Self { Self { #taken } }
            }
        }
    }

    fn struct_traits(&self, id: EntityId, fields: &[Field]) -> String {
        let name = &self.plan.entry(Item::Entity(id)).name;
        let mut labels = name.clone();
        for field in fields {
            labels.push(' ');
            labels.push_str(field.name.trim_start_matches("r#"));
        }
        let labels = Quoted(&labels);

        let bodies = Bodies {
            clone: rust!(__rt::clone_entity(self)),
            eq: rust!(__rt::equal_entities(self, other)),
            fmt: rust!(__rt::debug_entity(self, #labels, f)),
        };
        let mut out = standard_traits(name, bodies);
        if !self.plan.tables[id].is_abstract {
            out += &rust! { impl __rt::Instantiable for #name {} };
        }
        out
    }

    fn entity_trait(&self, id: EntityId) -> String {
        let plan = self.plan;
        let entry = plan.entry(Item::Entity(id));
        let name = &entry.name;
        let trait_name = &entry.trait_name;

        let mut supertraits: Vec<String> =
            plan.tables[id].supertypes.iter().map(|&id| self.trait_path(id)).collect();
        if supertraits.is_empty() {
            supertraits.push(rust!(__rt::Attributes));
        }
        let supertraits = supertraits.join("+");

        let mut implemented = String::new();
        for &above in &plan.lineages[id.index()] {
            let path = self.trait_path(above);
            implemented += &rust! { impl #path for #name {} };
            for twin in self.twin_traits(above) {
                implemented += &rust! { impl #twin for #name {} };
            }
        }

        let page = self.trait_page(id);
        let page = Quoted(&page);
        let getters = self.getters(id);
        let t = self.parameter("T");
        rust! {
            #[doc = #page]
            pub trait #trait_name: #supertraits { #getters }

            #implemented
            impl<#t: #trait_name> #trait_name for __rt::Stored<'_, #t> {}
            impl<#t: #trait_name> __rt::Above<#t> for #name {}
        }
    }

    fn fields(&self, id: EntityId) -> Vec<Field> {
        let mut columns = self.plan.tables.columns(&self.plan.lineages[id.index()]);
        columns.retain(|column| column.derived_by.is_none());

        let names = self.field_names(&columns);
        let field = |(column, name): (&Column, String)| Field {
            name,
            attribute: column.effective(),
            is_optional: column.is_optional,
        };
        columns.iter().zip(names).map(field).collect()
    }

    /// Two attributes of one name are each prefixed with the entity that declares it.
    fn field_names(&self, columns: &[Column]) -> Vec<String> {
        let tables = self.plan.tables;
        let names: Vec<&str> =
            columns.iter().map(|column| &*tables[column.effective()].name).collect();
        let owner = |at: usize| &tables[tables[columns[at].attribute].owner].name;

        let mut wanted = Vec::new();
        for (at, name) in names.iter().enumerate() {
            let namesakes = names.iter().filter(|other| other.eq_ignore_ascii_case(name)).count();
            wanted.push(match namesakes {
                1 => snake_case(name),
                _ => format!("{}_{}", snake_case(owner(at)), snake_case(name)),
            });
        }

        let rank = |at: usize| (names[at].to_ascii_lowercase(), owner(at).to_ascii_lowercase());
        Scope::default().claim_all(&wanted, rank)
    }
}

/// The body of `__field`. A call with typed arguments checks faster than an array of trait objects.
fn borrow_one(fields: &[Field]) -> String {
    let mut names = String::new();
    for Field { name, .. } in fields {
        names += &rust!(#name,);
    }

    let call = if (1..=MOST_AT_ONCE).contains(&fields.len()) {
        let nth = format!("nth_of_{}", fields.len());
        rust!(__rt::#nth(#names __index))
    } else {
        rust!(__rt::nth(&[#names], __index))
    };
    rust! {
        let Self { #names } = self;
        #call
    }
}
