//! Names and writes the getters of an entity's trait.

use std::collections::BTreeMap;

use super::names::{self, Scope, snake_case};
use super::plan::{Getter, Plan};
use super::template::{Quoted, rust};
use super::{Writer, pages};
use crate::tables::{AttributeId, AttributeKind, AttributeNumber, EntityId, Type};

/// What a getter returns, and so which function of the runtime is its body.
#[derive(Clone, Copy, PartialEq)]
enum Returns {
    Value,
    OptionalValue,
    Text,
    OptionalText,
    Derived,
    Referrers,
    Referrer,
}

impl Plan<'_> {
    /// A getter whose name a supertype has taken is prefixed with its entity, since two of one
    /// name could not be called. Where supertypes clash, prefixed getters are added for theirs.
    pub(super) fn name_getters(&self, entity: EntityId) -> Vec<Getter> {
        let tables = self.tables;
        let plain = |id: AttributeId| names::getter(snake_case(&tables[id].name));
        let prefixed = |id: AttributeId| {
            let owner = &tables[tables[id].owner].name;
            format!("{}_{}", snake_case(owner), snake_case(&tables[id].name))
        };

        let mut inherited: BTreeMap<&str, Vec<AttributeId>> = BTreeMap::new();
        for getter in self.getters_of_lineage(entity) {
            inherited.entry(&getter.name).or_default().push(getter.attribute);
        }
        let mut scope = Scope::default();
        for name in inherited.keys() {
            scope.claim(name.trim_start_matches("r#").to_owned());
        }

        let mut attributes = Vec::new();
        let mut wanted = Vec::new();
        for &id in tables[entity].attributes.iter().filter(|&&id| self.says_more(id)) {
            let is_taken = scope.contains(&names::identifier(plain(id)));
            attributes.push(id);
            wanted.push(names::getter(if is_taken { prefixed(id) } else { plain(id) }));
        }
        for &id in inherited.values().filter(|namesakes| namesakes.len() > 1).flatten() {
            if !scope.contains(&prefixed(id)) {
                attributes.push(id);
                wanted.push(names::getter(prefixed(id)));
            }
        }

        let rank = |at: usize| {
            let attribute = &tables[attributes[at]];
            let is_inherited = attribute.owner != entity;
            (is_inherited, attribute.name.to_ascii_lowercase())
        };
        let names = scope.claim_all(&wanted, rank);
        attributes.iter().zip(names).map(|(&attribute, name)| Getter { attribute, name }).collect()
    }

    /// Whether the trait of `entity`, or of a supertype, has a getter `name`.
    pub(super) fn has_getter(&self, entity: EntityId, name: &str) -> bool {
        self.getters_of_lineage(entity).any(|getter| getter.name == name)
    }

    pub(super) fn has_text_getters(&self, entity: EntityId) -> bool {
        let is_text = |getter: &Getter| {
            matches!(self.returns(getter.attribute), Returns::Text | Returns::OptionalText)
        };
        self.getters[entity.index()].iter().any(is_text)
    }

    /// The hidden trait of `entity`. Its name has the tag, so that it hides none from upstream.
    pub(super) fn stored_trait(&self, entity: EntityId) -> String {
        format!("__Stored{}_{:x}", entity.0, self.analysis.tag)
    }

    fn getters_of_lineage(&self, entity: EntityId) -> impl Iterator<Item = &Getter> {
        self.lineages[entity.index()].iter().flat_map(|id| &self.getters[id.index()])
    }

    /// Whether it is a first declaration, or a redeclaration whose getter would differ.
    fn says_more(&self, id: AttributeId) -> bool {
        let new = &self.tables[id];
        let Some(first) = new.redeclares else { return true };
        let old = &self.tables[first];

        let is_derived = |kind| matches!(kind, AttributeKind::Derived { .. });
        let keeps_kind = new.kind == old.kind || is_derived(new.kind) && is_derived(old.kind);
        !keeps_kind || new.ty != old.ty || !new.name.eq_ignore_ascii_case(&old.name)
    }

    fn returns(&self, id: AttributeId) -> Returns {
        let attribute = &self.tables[id];
        let is_optional = match attribute.kind {
            AttributeKind::Explicit { is_optional } => is_optional || self.is_ever_derived(id),
            AttributeKind::Derived { .. } => return Returns::Derived,
            AttributeKind::Inverse { .. } => match attribute.ty {
                Type::Aggregate(_) => return Returns::Referrers,
                _ => return Returns::Referrer,
            },
        };

        match self.tables.underlying(&attribute.ty) {
            Type::String(_) if is_optional => Returns::OptionalText,
            Type::String(_) => Returns::Text,
            _ if is_optional => Returns::OptionalValue,
            _ => Returns::Value,
        }
    }

    /// What a getter calls its attribute. Only an inverse is not known by its first declaration.
    fn number(&self, id: AttributeId) -> u64 {
        let attribute = match self.tables[id].kind {
            AttributeKind::Inverse { .. } => id,
            _ => self.tables.first_declaration(id),
        };
        AttributeNumber { tag: self.analysis.tag, row: attribute.0 }.pack()
    }
}

impl Writer<'_> {
    pub(super) fn getters(&self, entity: EntityId) -> String {
        let mut out = String::new();
        for getter in &self.plan.getters[entity.index()] {
            out += &self.getter(getter);
        }
        out
    }

    fn getter(&self, Getter { attribute, name }: &Getter) -> String {
        let plan = self.plan;
        let returns = plan.returns(*attribute);
        if returns == Returns::Derived && !plan.has_rules {
            return String::new();
        }

        let ty = self.rust_type(&plan.tables[*attribute].ty);
        let number = plan.number(*attribute);
        let function = match returns {
            Returns::Value => rust! {
                fn #name(&self) -> #ty { __rt::required(self, #number) }
            },
            Returns::OptionalValue => rust! {
                fn #name(&self) -> __rt::Option<#ty> { __rt::optional(self, #number) }
            },
            Returns::Text => rust! {
                fn #name(&self) -> &str { __rt::required_text(self, #number) }
            },
            Returns::OptionalText => rust! {
                fn #name(&self) -> __rt::Option<&str> { __rt::optional_text(self, #number) }
            },
            Returns::Derived => rust! {
                fn #name(&self) -> __rt::Result<#ty, __rt::Error> where Self: __rt::InModel {
                    __rt::derived(self, #number)
                }
            },
            Returns::Referrers => rust! {
                fn #name(&self) -> #ty where Self: __rt::InModel {
                    __rt::inverse(self, #number)
                }
            },
            Returns::Referrer => rust! {
                fn #name(&self) -> __rt::Option<#ty> where Self: __rt::InModel {
                    __rt::single_inverse(self, #number)
                }
            },
        };

        let page = self.getter_page(*attribute, returns);
        let page = Quoted(&page);
        rust! {
            #[doc = #page]
            #[inline]
            #function
        }
    }

    fn getter_page(&self, attribute: AttributeId, returns: Returns) -> String {
        let description = &self.plan.documentation.attributes[attribute.index()];
        pages::attribute(description, &self.note(attribute, returns))
    }

    /// What a getter's page says beyond the attribute's declaration.
    fn note(&self, attribute: AttributeId, returns: Returns) -> String {
        let note = match returns {
            Returns::Derived => "Derived. It is an error if it is `?` or cannot be evaluated.",
            Returns::Referrers => "Inverse: the instances that refer to this one.",
            Returns::Referrer => {
                "Inverse: the instance that refers to this one, if exactly one does."
            }
            _ if self.plan.is_ever_derived(attribute) => {
                // With its entity, the name is right even in an instance that has two of it.
                let attribute = &self.plan.tables[attribute];
                let owner = &self.plan.tables[attribute.owner].name;
                return format!(
                    "A subtype derives it, and it is `None` if that gives no value. \
                     `as_instance().evaluate(\"{owner}.{}\")` then says why.",
                    attribute.name
                );
            }
            _ => "",
        };
        note.to_owned()
    }

    /// `model.get(r).name()` must outlive the temporary handle, which `&self` cannot promise. So a
    /// hidden trait repeats the text getters by value, and method lookup tries those first.
    pub(super) fn stored_getters(&self, entity: EntityId) -> String {
        let plan = self.plan;

        let mut getters = String::new();
        for Getter { attribute, name } in &plan.getters[entity.index()] {
            let number = plan.number(*attribute);
            let returns = plan.returns(*attribute);
            let function = match returns {
                Returns::Text => rust! {
                    fn #name(self) -> &'m str { __rt::required_stored_text(self, #number) }
                },
                Returns::OptionalText => rust! {
                    fn #name(self) -> __rt::Option<&'m str> {
                        __rt::optional_stored_text(self, #number)
                    }
                },
                _ => continue,
            };

            // An editor shows this one on hover.
            let page = self.getter_page(*attribute, returns);
            let page = Quoted(&page);
            getters += &rust! {
                #[doc = #page]
                #[inline]
                #function
            };
        }
        if getters.is_empty() {
            return getters;
        }

        let hidden = plan.stored_trait(entity);
        let shown = self.trait_path(entity);
        let t = self.parameter("T");
        rust! {
            #[doc(hidden)]
            pub trait #hidden<'m>: __rt::Handle<'m> { #getters }

            impl<'m, #t: #shown> #hidden<'m> for __rt::Stored<'m, #t> {}
        }
    }
}
