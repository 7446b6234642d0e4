//! Writes the enum of a select or an enumeration, and its conversions.

use std::collections::BTreeSet;

use super::names::{Scope, camel_case};
use super::{Writer, docs, put};
use crate::tables::{EntityId, Item, Type, TypeId, TypeKind};

/// A variant: its EXPRESS name, and the type that it holds.
type Variant<'a> = (&'a str, Option<String>);

impl<'a> Writer<'a> {
    pub(super) fn choice(&mut self, id: TypeId) {
        let (plan, defined) = (self.plan, &self.plan.tables[id]);
        let name = &plan.entry(Item::Type(id)).name;
        let (variants, is_extensible, is_select): (Vec<Variant<'a>>, _, _) = match &defined.kind {
            TypeKind::Select { items, is_extensible, .. } => (
                items.iter().map(|item| self.select_variant(id, item)).collect(),
                *is_extensible,
                true,
            ),
            TypeKind::Enumeration { items, is_extensible, .. } => {
                (items.iter().map(|item| (item.as_str(), None)).collect(), *is_extensible, false)
            }
            TypeKind::Alias(_) => return,
        };
        let mut scope = Scope::default();
        let wanted: Vec<String> = variants.iter().map(|variant| camel_case(variant.0)).collect();
        let mut names = scope.claim_all(&wanted, |at| variants[at].0.to_ascii_lowercase());

        let noun = if is_select { "select" } else { "enumeration" };
        self.doc(&docs::declaration(
            &plan.documentation.types[id.index()],
            &format!("The {noun} `{}`.", defined.name),
            "",
        ));
        put!(self, "pub enum {name} {{");
        for ((written, payload), variant) in variants.iter().zip(&names) {
            let payload = payload.as_ref().map(|ty| format!("({ty})")).unwrap_or_default();
            put!(self, "#[doc = \"`{written}`\"] {variant}{payload},");
        }
        if is_extensible {
            names.push(scope.claim("Extension".to_owned()));
            let (derive, holder) =
                if is_select { ("Select", "Extension") } else { ("Enumeration", "ExtensionItem") };
            self.doc(&format!(
                "Added by a `#[derive(Extend{derive})]` enum; convert to that with `try_from`."
            ));
            put!(self, "{}(__rt::{holder}<{name}>),", names[variants.len()]);
        }
        put!(self, "}}");
        self.choice_traits(id, &names, if is_select { 0 } else { variants.len() });
        if !is_select {
            put!(self, "impl __rt::Copy for {name} {{}} impl __rt::Eq for {name} {{}}");
            let h = self.parameter().to_owned();
            put!(
                self,
                "impl __rt::Hash for {name} {{ #[inline] fn hash<{h}: __rt::Hasher>(&self, state: &mut {h}) {{ __rt::hash_choice(self, state) }} }}"
            );
        }
        self.conversions(id, is_select);
        if is_extensible {
            self.extensible(id);
        }
    }

    fn select_variant(&self, select: TypeId, item: &Type) -> Variant<'a> {
        let (tables, ty) = (self.plan.tables, self.rust_type(item));
        let holds_outer = |nested| tables.selects_in(nested).any(|inner| inner == select);
        let is_cycle = tables.as_select(item).is_some_and(holds_outer);
        let name = match *item {
            Type::Entity(id) => &tables[id].name,
            Type::Defined(id) => &tables[id].name,
            _ => unreachable!("a select lists only named types"),
        };
        (name, Some(if is_cycle { format!("__rt::Box<{ty}>") } else { ty }))
    }

    /// The first `units` of `variants` hold nothing.
    fn choice_traits(&mut self, id: TypeId, variants: &[String], units: usize) {
        let name = &self.plan.entry(Item::Type(id)).name;
        let (mut taken, mut built) = (String::new(), String::new());
        let (unit_names, holders) = variants.split_at(units);
        if holders.is_empty() && units > 0 {
            taken.push_str("_ => (*self as u32, &false)");
        } else {
            taken.extend(
                unit_names
                    .iter()
                    .enumerate()
                    .map(|(at, unit)| format!("{name}::{unit} => ({at}, &false),")),
            );
        }
        for (at, holder) in (units..).zip(holders) {
            taken += &format!("{name}::{holder}(ref v) => ({at}, v),");
            built += &format!("{at} => __rt::wrap(p, {name}::{holder}),");
        }
        let otherwise = match units {
            0 => "__rt::None".to_owned(),
            _ => format!("__rt::pick(&[{name}::{}], i)", unit_names.join(&format!(", {name}::"))),
        };
        put!(
            self,
            "impl __rt::Choice for {name} {{ const KEY: __rt::TypeKey = __rt::type_key(&__UNIT, {});
#[inline] fn __variant(&self) -> (u32, &dyn __rt::AnyField) {{ match *self {{ {taken} }} }}
#[inline] fn __build(i: u32, p: &__rt::Payload<'_>) -> __rt::Option<Self> {{ match i {{ {built} _ => {otherwise} }} }} }}
impl __rt::Clone for {name} {{ #[inline] fn clone(&self) -> Self {{ {} }} }}
impl __rt::PartialEq for {name} {{ #[inline] fn eq(&self, other: &Self) -> bool {{ __rt::equal_choices(self, other) }} }}
impl __rt::Debug for {name} {{ #[inline] fn fmt(&self, f: &mut __rt::Formatter<'_>) -> __rt::FmtResult {{ __rt::debug_choice(self, {:?}, f) }} }}",
            id.0,
            if units > 0 { "*self" } else { "__rt::clone_choice(self)" },
            variants.join(" "),
        );
    }

    /// One generic `From` and an empty impl for each source cost far less than a `From` for each.
    fn conversions(&mut self, id: TypeId, is_select: bool) {
        let (plan, t) = (self.plan, self.parameter().to_owned());
        let name = &plan.entry(Item::Type(id)).name;
        let nested: BTreeSet<TypeId> = plan.tables.selects_in(id).collect();
        let entities: BTreeSet<EntityId> = (plan.tables.members(id))
            .filter_map(|member| match plan.tables.underlying(member.ty) {
                Type::Entity(entity) => Some(*entity),
                _ => None,
            })
            .collect();
        for entity in entities {
            put!(self, "impl __rt::Holds<{}> for {name} {{}}", self.path(Item::Entity(entity)));
        }
        let members: BTreeSet<TypeId> =
            nested.iter().chain(&plan.extensions[id.index()]).copied().collect();
        for &member in members.iter().filter(|&&member| member != id) {
            put!(self, "impl __rt::MemberOf<{name}> for {} {{}}", self.path(Item::Type(member)));
        }
        if is_select
            || matches!(plan.tables[id].kind, TypeKind::Enumeration { is_extensible: true, .. })
        {
            put!(
                self,
                "impl<{t}: __rt::MemberOf<{name}>> __rt::From<{t}> for {name} {{ #[inline] fn from(member: {t}) -> Self {{ __rt::admit(&member) }} }}"
            );
        }
        // A base that is also nested here has `From`, and so `TryFrom`.
        for base in plan.tables.bases(id).filter(|base| !nested.contains(base)) {
            let base = self.path(Item::Type(base));
            put!(
                self,
                "impl __rt::TryFrom<{base}> for {name} {{ type Error = {base}; #[inline] fn try_from(base: {base}) -> __rt::Result<Self, {base}> {{ __rt::narrow(base) }} }}"
            );
        }
    }

    fn extensible(&mut self, id: TypeId) {
        let (tables, name) = (self.plan.tables, &self.plan.entry(Item::Type(id)).name);
        let kind = match tables[id].kind {
            TypeKind::Select { is_entity_only: true, .. } => "EntitySelect",
            TypeKind::Select { .. } => "AnySelect",
            _ => "Enumeration",
        };
        let t = self.parameter().to_owned();
        let root = tables
            .bases(id)
            .last()
            .map_or("__rt::NoRoot".to_owned(), |root| self.path(Item::Type(root)));
        put!(
            self,
            "impl<{t}> __rt::Extensible<{t}> for {name} {{ type Kind = __rt::checks::{kind}; type Declared = Self; type Root = {root};"
        );
        if let TypeKind::Enumeration { items, .. } = &tables[id].kind {
            put!(self, "const ITEMS: &'static [&'static str] = &{items:?};");
        }
        put!(self, "}}");
        for base in std::iter::once(id).chain(tables.bases(id)) {
            put!(self, "impl __rt::Within<{}> for {name} {{}}", self.path(Item::Type(base)));
        }
    }
}
