//! The page of a select or an enumeration.

use super::markdown::{self, bullet};
use crate::emit::Writer;
use crate::emit::conversions::{entities_of, value_types_of};
use crate::tables::{Item, TypeId, TypeKind};

impl Writer<'_> {
    pub(in crate::emit) fn choice_page(&self, id: TypeId) -> String {
        let defined = &self.plan.tables[id];
        let is_select = matches!(defined.kind, TypeKind::Select { .. });
        let noun = if is_select { "select" } else { "enumeration" };

        let description = &self.plan.documentation.types[id.index()];
        let page = super::declaration(description, &format!("The {noun} `{}`.", defined.name));
        let Some(referrers) = &self.plan.referrers else { return page };

        let mut paragraphs = vec![page];
        if is_select {
            paragraphs.push("# What converts into it".to_owned());
            paragraphs.push(self.sources(id));
        }

        let holders = referrers.holders(id);
        if !holders.is_empty() {
            let line = |&holder| format!("- {}\n", self.link_to_attribute(holder));
            paragraphs.push("# Held by".to_owned());
            paragraphs.push(holders.iter().map(line).collect());
        }
        markdown::join(&paragraphs)
    }

    /// A list of what converts into the select, and how.
    fn sources(&self, select: TypeId) -> String {
        let name = self.shown_name(Item::Type(select));
        let tables = self.plan.tables;
        let entities = entities_of(tables, select).into_iter().map(Item::Entity);
        let selects = self.plan.choices_within(select).into_iter().map(Item::Type);

        let mut list = bullet(
            &format!("With `{name}::of`, a reference to one of these, or to a subtype"),
            self.sorted_links(entities),
        );
        list += &bullet("With `of` or `into`, one of these selects", self.sorted_links(selects));

        let types = value_types_of(tables, select).into_iter();
        list += &bullet(
            &format!("With `{name}::` and the name of the type, a value of one of these"),
            self.sorted_links(types.map(Item::Type)),
        );

        if tables[select].kind.is_extensible() {
            list += "- With `of` or `into`, a `#[derive(ExtendSelect)]` enum that is based on it\n";
        }
        if list.is_empty() {
            return "Nothing: the schema sees none of its items.".to_owned();
        }
        list
    }

    fn sorted_links(&self, items: impl Iterator<Item = Item>) -> Vec<String> {
        let mut links: Vec<String> = items.map(|item| self.link_to(item)).collect();
        links.sort_unstable();
        links
    }
}
