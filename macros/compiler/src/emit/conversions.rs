//! Writes the ways into a select or an enumeration.
//!
//! One generic `From` and an empty impl for each source cost far less than a `From` for each. The
//! runtime's `typed::select` says how those impls also let in every subtype.

use std::collections::BTreeSet;

use super::Writer;
use super::names::{Scope, camel_case};
use super::plan::Plan;
use super::template::{Quoted, rust};
use crate::tables::{EntityId, Item, Tables, Type, TypeId, TypeKind};

/// The entities that `select` lists, itself or in a nested select.
pub fn entities_of(tables: &Tables, select: TypeId) -> BTreeSet<EntityId> {
    let entity = |ty| match *tables.underlying(ty) {
        Type::Entity(entity) => Some(entity),
        _ => None,
    };
    tables.members(select).filter_map(|member| entity(member.ty)).collect()
}

/// The defined types that `select` lists, itself or in a nested select, and that name their values.
pub fn value_types_of(tables: &Tables, select: TypeId) -> BTreeSet<TypeId> {
    let value_type = |ty: &Type| match *ty {
        Type::Defined(id) if !matches!(tables.underlying(ty), Type::Entity(_)) => Some(id),
        _ => None,
    };
    tables.leaves(select).filter_map(value_type).collect()
}

impl Plan<'_> {
    /// The other selects or enumerations whose every value is one of `choice`.
    pub(super) fn choices_within(&self, choice: TypeId) -> BTreeSet<TypeId> {
        let extensions = self.extensions[choice.index()].iter().copied();
        let all = self.tables.selects_in(choice).chain(extensions);
        all.filter(|&within| within != choice).collect()
    }
}

impl Writer<'_> {
    /// `scope` has the names of its variants.
    pub(super) fn conversions(&self, id: TypeId, scope: Scope) -> String {
        let tables = self.plan.tables;
        let name = &self.plan.entry(Item::Type(id)).name;
        let mut out = self.memberships(name, &entities_of(tables, id), |_| true);

        for member in self.plan.choices_within(id) {
            let member = self.path(Item::Type(member));
            out += &rust! { impl __rt::MemberOf<#name> for #member {} };
        }

        let kind = &tables[id].kind;
        if matches!(kind, TypeKind::Select { .. }) || kind.is_extensible() {
            let t = self.parameter("T");
            out += &rust! {
                impl<#t: __rt::MemberOf<#name>> __rt::From<#t> for #name {
                    #[inline]
                    fn from(member: #t) -> Self { __rt::admit(member) }
                }
            };
        }

        // A base that is also nested here has `From`, and so `TryFrom`.
        let is_nested = |base: &TypeId| tables.selects_in(id).any(|nested| nested == *base);
        for base in tables.bases(id).filter(|base| !is_nested(base)) {
            let base = self.path(Item::Type(base));
            out += &rust! {
                impl __rt::TryFrom<#base> for #name {
                    type Error = #base;

                    #[inline]
                    fn try_from(base: #base) -> __rt::Result<Self, #base> { __rt::narrow(base) }
                }
            };
        }

        out + &self.nested_constructors(id, scope)
    }

    /// Says how each entity that `is_wanted` stands to the enum `select`, which lists `items`.
    pub(super) fn memberships(
        &self,
        select: &str,
        items: &BTreeSet<EntityId>,
        is_wanted: impl Fn(EntityId) -> bool,
    ) -> String {
        let plan = self.plan;
        let mut is_item = vec![false; plan.tables.entities.len()];
        let mut concerned = items.clone();
        for item in items {
            is_item[item.index()] = true;
            concerned.extend(&plan.side_subtypes[item.index()]);
        }
        let is_member =
            |id: EntityId| plan.lineages[id.index()].iter().any(|id| is_item[id.index()]);

        let mut out = String::new();
        for id in concerned.into_iter().filter(|&id| is_wanted(id)) {
            let is_entrance = !plan.parent(id).is_some_and(is_member);
            let relation = match (is_item[id.index()], is_entrance) {
                (true, true) => "Holds",
                (true, false) => "Lists",
                (false, true) => "HasEntrance",
                (false, false) => continue,
            };

            let entity = self.path(Item::Entity(id));
            out += &rust! { impl __rt::#relation<#entity> for #select {} };
        }
        out
    }

    /// A function for each defined type of a nested select. It is spelled as a variant would be,
    /// which no function that a user has written is likely to be.
    fn nested_constructors(&self, select: TypeId, mut scope: Scope) -> String {
        let tables = self.plan.tables;
        if tables[select].nested.is_empty() {
            return String::new();
        }

        let is_variant = |id: &TypeId| tables.items_of(select).contains(&Type::Defined(*id));
        let mut types: Vec<TypeId> = value_types_of(tables, select).into_iter().collect();
        types.retain(|id| !is_variant(id));
        if types.is_empty() {
            return String::new();
        }

        let wanted: Vec<String> = types.iter().map(|&id| camel_case(&tables[id].name)).collect();
        let names = scope.claim_all(&wanted, |at| tables[types[at]].name.to_ascii_lowercase());

        let mut functions = String::new();
        for (&id, name) in types.iter().zip(names) {
            let page = format!("`{}`, from a nested select.", tables[id].name);
            let page = Quoted(&page);
            let ty = self.path(Item::Type(id));
            let keyword = tables[id].name.to_ascii_uppercase();
            let keyword = Quoted(&keyword);
            functions += &rust! {
                #[doc = #page]
                #[inline]
                pub fn #name(value: #ty) -> Self { __rt::admit_as(#keyword, value) }
            };
        }

        let name = &self.plan.entry(Item::Type(select)).name;
        rust! { impl #name { #functions } }
    }
}
