//! The rustdoc of what is generated.
//!
//! Every build gets a declaration's prose and source, which an editor shows. Only `cargo doc` gets
//! the lists and diagrams: they are large, and rustc would resolve each of their links.

mod choice;
mod diagram;
mod entity;
mod markdown;
mod module;
mod svg;

use super::Writer;
use super::names::snake_case;
use crate::Description;
use crate::tables::{AttributeId, Item, TypeKind};

/// The page of a declaration: its prose or else `summary`, then its source and where that is.
pub fn declaration(description: &Description, summary: &str) -> String {
    let opening = opening(description, summary);
    let source = markdown::code_block(&description.declaration);
    format!("{opening}\n\n{source}\n\n{}", place(description))
}

/// An attribute's prose, then its source, then `note`, then where it is declared.
pub fn attribute(description: &Description, note: &str) -> String {
    let source = markdown::code_span(&description.declaration);
    let place = place(description);
    if description.prose.is_empty() && note.is_empty() {
        return format!("{source}\n\n{place}");
    }
    markdown::join(&[&markdown::prose(&description.prose), &source, note, &place])
}

fn place(description: &Description) -> String {
    // A file's name may hold a line end, which would let the rest of it be markup.
    let place = &description.place;
    let line = if place.contains('\n') { &place.replace('\n', " ") } else { place };
    format!("Declared at {}.", markdown::code_span(line))
}

fn opening(description: &Description, summary: &str) -> String {
    if description.prose.trim().is_empty() {
        return summary.to_owned();
    }
    markdown::prose(&description.prose)
}

impl Writer<'_> {
    /// The name of `item`, as a link unless `only` has left it out.
    fn link_to(&self, item: Item) -> String {
        let name = self.shown_name(item);
        match self.destination(item) {
            Some(destination) => format!("[`{name}`]({destination})"),
            None => format!("`{name}`"),
        }
    }

    /// Its name in Rust, or in EXPRESS if it is not generated.
    fn shown_name(&self, item: Item) -> &str {
        if !self.plan.is_generated(item) {
            return self.plan.tables.name_of(item);
        }
        &self.plan.entry(item).name
    }

    /// The path by which rustdoc finds the page of `item`, if it has one.
    fn destination(&self, item: Item) -> Option<String> {
        if !self.plan.is_generated(item) {
            return None;
        }

        let kind = match item {
            Item::Entity(_) => "struct",
            Item::Constant(_) => "fn",
            Item::Type(id) if matches!(self.plan.tables[id].kind, TypeKind::Alias(_)) => "type",
            Item::Type(_) => "enum",
        };
        // In a link, `#` starts an anchor.
        Some(format!("{kind}@{}", self.path(item).replace("r#", "")))
    }

    /// `Owner.attribute`, with a link to the owner.
    fn link_to_attribute(&self, attribute: AttributeId) -> String {
        let attribute = &self.plan.tables[attribute];
        let owner = Item::Entity(attribute.owner);
        let name = snake_case(&attribute.name);
        if !self.plan.is_generated(owner) {
            return format!("`{}.{name}`", self.shown_name(owner));
        }
        format!("{}`.{name}`", self.link_to(owner))
    }
}
