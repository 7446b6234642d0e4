//! Writes the enum of a select or an enumeration.

use super::Writer;
use super::derives::Attributes;
use super::names::{Scope, camel_case};
use super::standard::{Bodies, standard_traits};
use super::template::{Quoted, rust};
use crate::tables::{Item, Type, TypeId, TypeKind};

struct Variant {
    name: String,
    page: String,
    /// The type that it holds. An item of an enumeration holds nothing.
    payload: Option<String>,
}

/// An item of a select or an enumeration, before it has a name in Rust.
struct Listed<'a> {
    written: &'a str,
    payload: Option<String>,
}

impl Writer<'_> {
    pub(super) fn choice(&self, id: TypeId) -> String {
        let mut scope = Scope::default();
        let variants = self.variants(id, &mut scope);

        let mut out = self.choice_enum(id, &variants);
        out += &self.choice_impl(id, &variants);
        out += &self.choice_traits(id, &variants);
        out += &self.conversions(id, scope);
        out += &self.extensible(id);
        out
    }

    fn is_enumeration(&self, id: TypeId) -> bool {
        matches!(self.plan.tables[id].kind, TypeKind::Enumeration { .. })
    }

    fn choice_enum(&self, id: TypeId, variants: &[Variant]) -> String {
        let derives = match self.plan.tables[id].kind {
            TypeKind::Enumeration { is_extensible, .. } => self.derives(is_extensible),
            _ => Attributes::default(),
        };
        let Attributes { of_enum, of_extension } = derives;

        let mut members = String::new();
        for Variant { name, page, payload } in variants {
            let page = Quoted(page);
            members += &match payload {
                Some(payload) => rust!(#[doc = #page] #of_extension #name(#payload),),
                None => rust!(#[doc = #page] #name,),
            };
        }

        let page = self.choice_page(id);
        let page = Quoted(&page);
        let name = &self.plan.entry(Item::Type(id)).name;
        rust! {
            #[doc = #page]
            #of_enum
            pub enum #name { #members }
        }
    }

    fn choice_impl(&self, id: TypeId, variants: &[Variant]) -> String {
        let choice = &self.plan.entry(Item::Type(id)).name;

        let mut taken = String::new();
        let mut built = String::new();
        let mut units = String::new();
        for (index, Variant { name, payload, .. }) in variants.iter().enumerate() {
            if payload.is_some() {
                taken += &rust!(#choice::#name(ref value) => (#index, value),);
                built += &rust!(#index => __rt::wrap(payload, #choice::#name),);
            } else {
                taken += &rust!(#choice::#name => (#index, &false),);
                units += &rust!(#choice::#name,);
            }
        }

        // One cast does for an enumeration that holds nothing.
        let taken = if built.is_empty() && !units.is_empty() {
            rust!((*self as u32, &false))
        } else {
            rust!(match *self { #taken })
        };
        let otherwise =
            if units.is_empty() { rust!(__rt::None) } else { rust!(__rt::pick(&[#units], index)) };

        let unit = if self.is_enumeration(id) { rust!(__rt::Items<__Unit>) } else { rust!(__Unit) };
        let row = id.0;
        rust! {
            impl __rt::Choice for #choice {
                type __Unit = #unit;
                const __ROW: u32 = #row;

                #[inline]
                fn __variant(&self) -> (u32, &dyn __rt::AnyField) { #taken }

                #[inline]
                fn __build(index: u32, payload: impl __rt::PayloadSource) -> __rt::Option<Self> {
                    match index { #built _ => #otherwise }
                }
            }
        }
    }

    fn choice_traits(&self, id: TypeId, variants: &[Variant]) -> String {
        let name = &self.plan.entry(Item::Type(id)).name;
        let labels: Vec<&str> = variants.iter().map(|variant| &*variant.name).collect();
        let labels = labels.join(" ");
        let labels = Quoted(&labels);

        let is_select = !self.is_enumeration(id);
        let bodies = Bodies {
            clone: if is_select { rust!(__rt::clone_choice(self)) } else { rust!(*self) },
            eq: rust!(__rt::equal_choices(self, other)),
            fmt: rust!(__rt::debug_choice(self, #labels, f)),
        };
        let shared = standard_traits(name, bodies);

        if is_select {
            return rust! {
                #shared
                impl __rt::Select for #name {}
            };
        }
        let hasher = self.parameter("T");
        rust! {
            #shared
            impl __rt::Copy for #name {}
            impl __rt::Eq for #name {}

            impl __rt::Hash for #name {
                #[inline]
                fn hash<#hasher: __rt::Hasher>(&self, state: &mut #hasher) {
                    __rt::hash_choice(self, state)
                }
            }
        }
    }

    /// What a derive needs of a type to be based on it.
    fn extensible(&self, id: TypeId) -> String {
        let tables = self.plan.tables;
        if !tables[id].kind.is_extensible() {
            return String::new();
        }

        let mut items = String::new();
        let kind = match &tables[id].kind {
            TypeKind::Enumeration { items: listed, .. } => {
                let listed = format!("{listed:?}");
                items = rust! { const ITEMS: &'static [&'static str] = &#listed; };
                rust!(Enumeration)
            }
            TypeKind::Select { is_entity_only: true, .. } => rust!(EntitySelect),
            _ => rust!(AnySelect),
        };
        let root = match tables.bases(id).last() {
            Some(root) => self.path(Item::Type(root)),
            None => rust!(__rt::NoRoot),
        };

        let name = &self.plan.entry(Item::Type(id)).name;
        let t = self.parameter("T");
        let mut out = rust! {
            impl<#t> __rt::Extensible<#t> for #name {
                type Kind = __rt::checks::#kind;
                type Declared = Self;
                type Root = #root;
                #items
            }
        };
        for base in std::iter::once(id).chain(tables.bases(id)) {
            let base = self.path(Item::Type(base));
            out += &rust! { impl __rt::Within<#base> for #name {} };
        }
        out
    }

    /// Claims their names in `scope`.
    fn variants(&self, id: TypeId, scope: &mut Scope) -> Vec<Variant> {
        let kind = &self.plan.tables[id].kind;
        let listed: Vec<Listed<'_>> = match kind {
            TypeKind::Enumeration { items, .. } => {
                items.iter().map(|written| Listed { written, payload: None }).collect()
            }
            _ => self.plan.tables.items_of(id).iter().map(|ty| self.select_item(id, ty)).collect(),
        };

        let wanted: Vec<String> = listed.iter().map(|item| camel_case(item.written)).collect();
        let names = scope.claim_all(&wanted, |at| listed[at].written.to_ascii_lowercase());

        let mut variants = Vec::new();
        for (Listed { written, payload }, name) in listed.into_iter().zip(names) {
            variants.push(Variant { name, page: format!("`{written}`"), payload });
        }
        if kind.is_extensible() {
            variants.push(self.extension_variant(id, scope.claim("Extension".to_owned())));
        }
        variants
    }

    fn select_item(&self, select: TypeId, item: &Type) -> Listed<'_> {
        let tables = self.plan.tables;
        let written = match *item {
            Type::Entity(id) => &tables[id].name,
            Type::Defined(id) => &tables[id].name,
            _ => unreachable!("a select lists only named types"),
        };

        let holds_outer = |nested| tables.selects_in(nested).any(|inner| inner == select);
        let is_cycle = tables.as_select(item).is_some_and(holds_outer);
        let ty = self.rust_type(item);
        Listed { written, payload: Some(if is_cycle { rust!(__rt::Box<#ty>) } else { ty }) }
    }

    fn extension_variant(&self, id: TypeId, name: String) -> Variant {
        let choice = &self.plan.entry(Item::Type(id)).name;
        let page = |derive: &str| {
            format!("Added by a `#[derive({derive})]` enum; convert to that with `try_from`.")
        };

        if !self.is_enumeration(id) {
            let payload = Some(rust!(__rt::Extension<#choice>));
            return Variant { name, page: page("ExtendSelect"), payload };
        }
        let payload = Some(rust!(__rt::ExtensionItem<#choice>));
        Variant { name, page: page("ExtendEnumeration"), payload }
    }
}
