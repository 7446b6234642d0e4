//! Writes the enum of an entity in `kinds`, which has a variant for each of its subtypes.

use super::Writer;
use super::family::{Family, Member};
use super::names::Scope;
use super::template::{Quoted, rust};
use crate::upstream::Upstream;

impl Writer<'_> {
    /// Defines each enum in the module of its entity, and re-exports it in the others that have that.
    pub(super) fn kinds(&self) -> String {
        let mut out = String::new();
        for (family, name) in self.plan.families.iter().zip(self.kind_names()) {
            let own = family.root.own_item();
            let home = own.map_or(0, |item| self.plan.home(item).module);

            // Every module has all that is upstream.
            let entries = &self.plan.modules[self.module].entries;
            let is_here = own.is_none_or(|item| entries.iter().any(|entry| entry.item == item));

            if home == self.module {
                out += &self.kind(family, &name);
            } else if is_here {
                let home = &self.plan.modules[home].name;
                out += &rust! { #[doc(inline)] pub use super::#home::#name; };
            }
        }
        out
    }

    /// A name from a schema wins over these, in any module that may be imported beside this one.
    fn kind_names(&self) -> Vec<String> {
        let plan = self.plan;
        if plan.families.is_empty() {
            return Vec::new();
        }

        let mut scope = Scope::default();
        for module in &plan.modules {
            scope.reserve(module.scope.names());
        }
        for Upstream { call, .. } in plan.analysis.upstream.iter() {
            scope.reserve(call.homes.iter().flat_map(|home| [&home.name, &home.trait_name]));
        }

        let wanted = |family: &Family<'_>| format!("{}Kind", self.name_and_path(&family.root).0);
        scope.claim_all(&Vec::from_iter(plan.families.iter().map(wanted)), |at| at)
    }

    fn kind(&self, family: &Family<'_>, name: &str) -> String {
        let members = family.members.iter();
        let (wanted, paths): (Vec<String>, Vec<String>) =
            members.map(|member| self.name_and_path(member)).unzip();

        let mut scope = Scope::default();
        let names = scope.claim_all(&wanted, |at| family.members[at].express_name().to_lowercase());
        let complex = scope.claim("Complex".to_owned());
        let extension = scope.claim("Extension".to_owned());

        let mut variants = String::new();
        let mut keys = String::new();
        let mut arms = String::new();
        for (index, (variant, path)) in names.iter().zip(&paths).enumerate() {
            let page = format!("`{}`", family.members[index].express_name());
            let page = Quoted(&page);
            variants += &rust!(#[doc = #page] #variant(__rt::Stored<'m, #path>),);
            keys += &rust!(<#path as __rt::Entity>::KEY,);
            arms += &rust!(__rt::Variant::Listed(#index) => #name::#variant(__rt::typed(found)),);
        }

        let (_, root) = self.name_and_path(&family.root);
        let page = format!(
            "An instance of [`{}`]({root}), by its most specific entity.",
            family.root.express_name()
        );
        let page = Quoted(&page);
        let t = self.parameter("T");

        rust! {
            #[doc = #page]
            #[derive(__rt::Debug, __rt::Clone, __rt::Copy, __rt::PartialEq, __rt::Eq, __rt::Hash)]
            pub enum #name<'m> {
                #variants
                #[doc = "An instance of several of these at once."]
                #complex(__rt::Stored<'m, #root>),
                #[doc = "One of a subtype that a call downstream or a derive adds, or only of an `ABSTRACT` entity."]
                #extension(__rt::Stored<'m, #root>),
            }

            impl<'m> #name<'m> {
                #[doc = "The variant for `stored`, which may have the type of any subtype."]
                pub fn of<#t>(stored: __rt::Stored<'m, #t>) -> Self
                where
                    #root: __rt::SupertypeOf<#t>,
                {
                    static KINDS: __rt::Kinds =
                        __rt::Kinds::new(&__UNIT, <#root as __rt::Entity>::KEY, &[#keys]);

                    let (variant, found) = __rt::find_kind(&KINDS, stored);
                    match variant {
                        #arms
                        __rt::Variant::Complex => #name::#complex(__rt::typed(found)),
                        _ => #name::#extension(__rt::typed(found)),
                    }
                }
            }
        }
    }

    /// The name of the struct of `member`, and its path from this module.
    fn name_and_path(&self, member: &Member<'_>) -> (String, String) {
        if let Some(item) = member.own_item() {
            return (self.plan.entry(item).name.clone(), self.path(item));
        }

        let (module, name) =
            member.upstream_home().expect("nothing is emitted while one is lacking");
        (name.to_owned(), format!("self::__upstream::{module}::{name}"))
    }
}
