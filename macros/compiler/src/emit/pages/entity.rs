//! The page of an entity.

use super::markdown::{self, bullet};
use crate::emit::Writer;
use crate::emit::plan::Field;
use crate::emit::referrers::{Group, Referrer};
use crate::tables::{EntityId, Item};

/// A supertype with more referrers than this has a link to its own list. Otherwise each of a
/// thousand representation items would repeat the same hundreds of lines.
const MOST_INHERITED: usize = 40;

/// How many subtypes are named beside an abstract referrer.
const MOST_SUBTYPES: usize = 4;

impl Writer<'_> {
    pub(in crate::emit) fn entity_page(&self, id: EntityId, fields: &[Field]) -> String {
        let description = &self.plan.documentation.entities[id.index()];
        let summary = self.summary(id);
        let Some(referrers) = &self.plan.referrers else {
            return super::declaration(description, &summary);
        };

        let groups = referrers.groups(&self.plan.lineages[id.index()]);
        markdown::join(&[
            super::opening(description, &summary),
            self.diagram(id, fields, &groups),
            self.relatives(id),
            markdown::code_block(&description.declaration),
            super::place(description),
            self.referrer_lists(id, &groups),
        ])
    }

    /// The page of its `As…` trait.
    pub(in crate::emit) fn trait_page(&self, id: EntityId) -> String {
        let name = match self.plan.referrers {
            Some(_) => self.link_to(Item::Entity(id)),
            None => format!("`{}`", self.shown_name(Item::Entity(id))),
        };
        let place = super::place(&self.plan.documentation.entities[id.index()]);
        format!(
            "The getters of {name} and its subtypes, as structs or stored in a model.\n\n{place}"
        )
    }

    fn summary(&self, id: EntityId) -> String {
        let tables = self.plan.tables;
        let entity = &tables[id];
        let noun = if entity.is_abstract { "abstract entity" } else { "entity" };
        if entity.supertypes.is_empty() {
            return format!("The {noun} `{}`.", entity.name);
        }

        let supertypes: Vec<&str> = entity.supertypes.iter().map(|&id| &*tables[id].name).collect();
        format!("The {noun} `{}`, a subtype of `{}`.", entity.name, supertypes.join("` and `"))
    }

    fn relatives(&self, id: EntityId) -> String {
        let entity = &self.plan.tables[id];
        let link = |&id: &EntityId| self.link_to(Item::Entity(id));

        let mut list = format!("- Getters: [`trait@{}`]\n", self.trait_path(id));
        list += &bullet("Supertypes", entity.supertypes.iter().map(link));
        list += &bullet("Subtypes", self.plan.subtypes[id.index()].iter().map(link));
        if entity.is_abstract {
            list += "- Abstract: it can be inserted only as a subtype\n";
        }
        list
    }

    fn referrer_lists(&self, id: EntityId, groups: &[Group]) -> String {
        let mut paragraphs = vec!["# Referred to by".to_owned()];
        paragraphs.push(if groups.is_empty() {
            "No attribute names this entity or a supertype.".to_owned()
        } else {
            "To find those of an instance, call `model.referrers::<T>(reference)`.".to_owned()
        });

        for Group { target, referrers } in groups {
            let supertype = Item::Entity(*target);
            let is_inherited = *target != id;

            if is_inherited && referrers.len() > MOST_INHERITED {
                let link = self.link_to(supertype);
                let count = referrers.len();
                paragraphs.push(format!("As any {link}: {count} more, which that page lists."));
                continue;
            }
            if is_inherited {
                paragraphs.push(format!("As any {}:", self.link_to(supertype)));
            }
            paragraphs.push(referrers.iter().map(|&it| self.referrer_line(it)).collect());
        }
        markdown::join(&paragraphs)
    }

    fn referrer_line(&self, Referrer { attribute, select }: Referrer) -> String {
        let mut line = format!("- {}", self.link_to_attribute(attribute));
        if let Some(select) = select {
            line += &format!(", through {}", self.link_to(Item::Type(select)));
        }

        // An abstract entity is not what the reader has to insert.
        let owner = self.plan.tables[attribute].owner;
        let subtypes = &self.plan.subtypes[owner.index()];
        if self.plan.tables[owner].is_abstract && !subtypes.is_empty() {
            let link = |&id: &EntityId| self.link_to(Item::Entity(id));
            let links: Vec<String> = subtypes.iter().take(MOST_SUBTYPES).map(link).collect();
            let more = if subtypes.len() > MOST_SUBTYPES { " and others" } else { "" };
            line += &format!(", in {}{more}", links.join(", "));
        }
        line + "\n"
    }
}
