//! Names and writes the getters of an entity's trait.

use std::collections::BTreeMap;

use super::names::{self, Scope};
use super::plan::Plan;
use super::types::optional_if;
use super::{Writer, docs, put};
use crate::tables::{AttributeId, AttributeKind, AttributeNumber, EntityId, Type};

impl Plan<'_> {
    /// A getter whose name a supertype has taken is prefixed with its entity, since two of one
    /// name could not be called. Where supertypes clash, prefixed getters are added for theirs.
    pub(super) fn name_getters(&self, entity: EntityId) -> Vec<(AttributeId, String)> {
        let tables = self.tables;
        let mut inherited: BTreeMap<&str, Vec<AttributeId>> = BTreeMap::new();
        for (attribute, name) in
            self.lineages[entity.index()].iter().flat_map(|id| &self.getters[id.index()])
        {
            inherited.entry(name).or_default().push(*attribute);
        }
        let mut scope = Scope::default();
        inherited
            .keys()
            .for_each(|name| drop(scope.claim(name.trim_start_matches("r#").to_owned())));
        let plain = |id: AttributeId| names::getter(names::snake_case(&tables[id].name));
        let prefixed = |id: AttributeId| {
            format!(
                "{}_{}",
                names::snake_case(&tables[tables[id].owner].name),
                names::snake_case(&tables[id].name)
            )
        };
        let own = tables[entity].attributes.iter().copied().filter(|&id| self.says_more(id));
        let own = own.map(|id| {
            (
                id,
                if scope.contains(&names::identifier(plain(id))) {
                    prefixed(id)
                } else {
                    plain(id)
                },
            )
        });
        let clashing =
            inherited.values().filter(|ids| ids.len() > 1).flatten().map(|&id| (id, prefixed(id)));
        let (ids, wanted): (Vec<_>, Vec<_>) =
            own.chain(clashing.filter(|(_, name)| !scope.contains(name))).unzip();
        let wanted: Vec<String> = wanted.into_iter().map(names::getter).collect();
        let rank = |at: usize| {
            (tables[ids[at]].owner != entity, tables[ids[at]].name.to_ascii_lowercase())
        };
        ids.iter().copied().zip(scope.claim_all(&wanted, rank)).collect()
    }

    /// Whether it is a first declaration, or a redeclaration whose getter would differ.
    fn says_more(&self, id: AttributeId) -> bool {
        let (new, old) = (&self.tables[id], &self.tables[self.tables.first_declaration(id)]);
        let are_both_derived = matches!(
            (new.kind, old.kind),
            (AttributeKind::Derived { .. }, AttributeKind::Derived { .. })
        );
        new.redeclares.is_none()
            || new.ty != old.ty
            || !new.name.eq_ignore_ascii_case(&old.name)
            || new.kind != old.kind && !are_both_derived
    }

    /// What a getter calls `attribute`.
    fn number(&self, attribute: AttributeId) -> u64 {
        AttributeNumber { tag: self.analysis.tag, row: attribute.0 }.pack()
    }

    /// The hidden trait of `entity`. Its name has the tag, so that it hides none from upstream.
    pub(super) fn stored_trait(&self, entity: EntityId) -> String {
        format!("__Stored{}_{:x}", entity.0, self.analysis.tag)
    }

    /// For an explicit attribute, whether its getter can come back empty, and whether it is text.
    fn explicit_form(&self, id: AttributeId) -> Option<(bool, bool)> {
        let AttributeKind::Explicit { is_optional } = self.tables[id].kind else { return None };
        let is_text = matches!(self.tables.underlying(&self.tables[id].ty), Type::String(_));
        Some((
            is_optional || self.is_ever_derived[self.tables.first_declaration(id).index()],
            is_text,
        ))
    }
}

impl Writer<'_> {
    pub(super) fn getters(&mut self, entity: EntityId) {
        let plan = self.plan;
        for (id, name) in &plan.getters[entity.index()] {
            let (attribute, first) = (&plan.tables[*id], plan.tables.first_declaration(*id));
            let ty = self.rust_type(&attribute.ty);
            let (result, call, index, note) = match (plan.explicit_form(*id), attribute.kind) {
                (Some((is_optional, is_text)), _) => {
                    let ty = optional_if(is_optional, if is_text { "&str".to_owned() } else { ty });
                    let call = [["required", "required_text"], ["optional", "optional_text"]]
                        [usize::from(is_optional)][usize::from(is_text)];
                    let note = "A subtype derives it, and it is `None` if that gives no value.";
                    (ty, call, first, if plan.is_ever_derived[first.index()] { note } else { "" })
                }
                (_, AttributeKind::Derived { .. }) if !plan.has_rules => continue,
                (_, AttributeKind::Derived { .. }) => {
                    let note = "Derived. It is an error if it is `?` or cannot be evaluated.";
                    (format!("__rt::Result<{ty}, __rt::Error>"), "derived", first, note)
                }
                _ if matches!(attribute.ty, Type::Aggregate(_)) => {
                    (ty, "inverse", *id, "Inverse: the instances that refer to this one.")
                }
                _ => (
                    optional_if(true, ty),
                    "single_inverse",
                    *id,
                    "Inverse: the instance that refers to this one, if exactly one does.",
                ),
            };
            let description = &plan.documentation.attributes[id.index()];
            self.doc(&docs::attribute(description, note));
            let bound =
                if plan.explicit_form(*id).is_some() { "" } else { "where Self: __rt::InModel" };
            put!(
                self,
                "#[inline] fn {name}(&self) -> {result} {bound} {{ __rt::{call}(self, {}) }}",
                plan.number(index)
            );
        }
    }

    pub(super) fn has_stored_getters(&self, entity: EntityId) -> bool {
        self.plan.getters[entity.index()]
            .iter()
            .any(|getter| matches!(self.plan.explicit_form(getter.0), Some((_, true))))
    }

    /// `model.get(r).name()` must outlive the temporary handle, which `&self` cannot promise. So a
    /// hidden trait repeats the text getters by value, and method lookup tries those first.
    pub(super) fn stored_getters(&mut self, entity: EntityId) {
        if !self.has_stored_getters(entity) {
            return;
        }
        let plan = self.plan;
        let hidden = plan.stored_trait(entity);
        put!(self, "#[doc(hidden)] pub trait {hidden}<'m>: __rt::Into<__rt::Instance<'m>> {{");
        for (id, name) in &plan.getters[entity.index()] {
            let Some((is_optional, true)) = plan.explicit_form(*id) else { continue };
            let (result, first) = (
                optional_if(is_optional, "&'m str".to_owned()),
                plan.number(plan.tables.first_declaration(*id)),
            );
            let call = if is_optional { "optional_stored_text" } else { "required_stored_text" };
            // An editor shows this one on hover.
            self.doc(&docs::code_span(&plan.documentation.attributes[id.index()].declaration));
            put!(self, "#[inline] fn {name}(self) -> {result} {{ __rt::{call}(self, {first}) }}");
        }
        let (t, getters) = (self.parameter().to_owned(), self.trait_path(entity));
        put!(self, "}} impl<'m, {t}: {getters}> {hidden}<'m> for __rt::Stored<'m, {t}> {{}}");
    }
}
