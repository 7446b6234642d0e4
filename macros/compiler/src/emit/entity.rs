//! Writes an entity's struct and trait.

use super::names::{self, Scope};
use super::types::optional_if;
use super::{Writer, docs, put};
use crate::tables::{EntityId, Item, Slot};

impl Writer<'_> {
    pub(super) fn entity(&mut self, id: EntityId) {
        let (plan, tables) = (self.plan, self.plan.tables);
        let (entity, entry) = (&tables[id], plan.entry(Item::Entity(id)));
        let (name, getters, lineage) = (&entry.name, &entry.trait_name, &plan.lineages[id.index()]);
        let mut slots = tables.slots(lineage);
        slots.retain(|slot| slot.derived_by.is_none());
        let fields = self.field_names(&slots);

        let description = &plan.documentation.entities[id.index()];
        self.doc(&docs::declaration(description, &self.summary(id), &self.relatives(id)));
        put!(self, "pub struct {name} {{");
        let (mut borrowed, mut taken, mut labels) = (String::new(), String::new(), name.clone());
        for (slot, field) in slots.iter().zip(&fields) {
            let description = &plan.documentation.attributes[slot.effective().index()];
            self.doc(&docs::attribute(description, ""));
            put!(
                self,
                "pub {field}: {},",
                optional_if(slot.is_optional, self.rust_type(&tables[slot.effective()].ty))
            );
            borrowed.extend(["&self.", field, ","]);
            taken.extend([field, ": __rt::take(f),"]);
            labels.extend([" ", field.trim_start_matches("r#")]);
        }
        put!(self, "}}");
        put!(
            self,
            "impl __rt::Entity for {name} {{ const KEY: __rt::EntityKey = __rt::entity_key(&__UNIT, {});
#[inline] fn __field(&self, i: usize) -> &dyn __rt::AnyField {{ __rt::nth(&[{borrowed}], i) }}
#[inline] fn __build(f: &mut __rt::Fields<'_>) -> Self {{ Self {{ {taken} }} }} }}
impl __rt::Clone for {name} {{ #[inline] fn clone(&self) -> Self {{ __rt::clone_entity(self) }} }}
impl __rt::PartialEq for {name} {{ #[inline] fn eq(&self, other: &Self) -> bool {{ __rt::equal_entities(self, other) }} }}
impl __rt::Debug for {name} {{ #[inline] fn fmt(&self, f: &mut __rt::Formatter<'_>) -> __rt::FmtResult {{ __rt::debug_entity(self, {labels:?}, f) }} }}",
            id.0
        );
        if !entity.is_abstract {
            put!(self, "impl __rt::Instantiable for {name} {{}}");
        }

        let supertraits: Vec<String> =
            entity.supertypes.iter().map(|&id| self.trait_path(id)).collect();
        let supertraits = if supertraits.is_empty() {
            "__rt::Attributes".to_owned()
        } else {
            supertraits.join(" + ")
        };
        self.doc(&format!(
            "The getters of [`struct@{name}`] and its subtypes, as structs or stored in a model."
        ));
        put!(self, "pub trait {getters}: {supertraits} {{");
        self.getters(id);
        put!(self, "}}");
        for &supertype in lineage {
            put!(self, "impl {} for {name} {{}}", self.trait_path(supertype));
            for twin in self.twin_traits(supertype) {
                put!(self, "impl {twin} for {name} {{}}");
            }
        }
        let t = self.parameter().to_owned();
        put!(self, "impl<{t}: {getters}> {getters} for __rt::Stored<'_, {t}> {{}}");
        put!(self, "impl<{t}: {getters}> __rt::Above<{t}> for {name} {{}}");
        self.stored_getters(id);
    }

    /// Two attributes of one name are each prefixed with the entity that declares it.
    fn field_names(&self, slots: &[Slot]) -> Vec<String> {
        let tables = self.plan.tables;
        let attributes: Vec<_> = slots.iter().map(|slot| &tables[slot.effective()]).collect();
        let mut sorted: Vec<String> =
            attributes.iter().map(|attribute| attribute.name.to_ascii_lowercase()).collect();
        sorted.sort_unstable();
        let repeated: Vec<&String> =
            sorted.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| &pair[0]).collect();
        let owner = |at: usize| &tables[tables[slots[at].attribute].owner].name;
        let wanted = attributes.iter().enumerate().map(|(at, attribute)| {
            let name = names::snake_case(&attribute.name);
            match repeated.iter().any(|other| other.eq_ignore_ascii_case(&attribute.name)) {
                true => format!("{}_{name}", names::snake_case(owner(at))),
                false => name,
            }
        });
        let rank =
            |at: usize| (attributes[at].name.to_ascii_lowercase(), owner(at).to_ascii_lowercase());
        Scope::default().claim_all(&wanted.collect::<Vec<_>>(), rank)
    }

    fn summary(&self, id: EntityId) -> String {
        let (tables, entity) = (self.plan.tables, &self.plan.tables[id]);
        let noun = if entity.is_abstract { "abstract entity" } else { "entity" };
        let mut text = format!("The {noun} `{}`", entity.name);
        for (at, &supertype) in entity.supertypes.iter().enumerate() {
            text.extend([
                if at == 0 { ", a subtype of `" } else { " and `" },
                &tables[supertype].name,
                "`",
            ]);
        }
        text + "."
    }

    fn relatives(&self, id: EntityId) -> String {
        let entity = &self.plan.tables[id];
        let mut text = format!("- Getters: [`trait@{}`]\n", self.trait_path(id));
        for (label, entities) in
            [("Supertypes", &entity.supertypes), ("Subtypes", &self.plan.subtypes[id.index()])]
        {
            let link = |&id: &EntityId| {
                format!(
                    "[`{}`](struct@{})",
                    self.plan.entry(Item::Entity(id)).name,
                    self.path(Item::Entity(id))
                )
            };
            if !entities.is_empty() {
                text.extend([
                    "- ",
                    label,
                    ": ",
                    &entities.iter().map(link).collect::<Vec<_>>().join(", "),
                    "\n",
                ]);
            }
        }
        if entity.is_abstract {
            text.push_str("- Abstract: it can be inserted only as a subtype\n");
        }
        text + "\n"
    }
}
