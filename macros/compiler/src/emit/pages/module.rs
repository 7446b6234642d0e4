//! The page of a module.

use super::markdown::{self, bullet};
use crate::emit::Writer;
use crate::tables::{Item, SchemaId};

/// A long form declares everything, which the page lists anyway.
const MOST_LISTED: usize = 60;

const USAGE: &str = "Each entity is a struct to insert into a `Model`, and an `As…` trait with \
                     its getters. Import the module with `*` to have the traits in scope.";

impl Writer<'_> {
    /// What its schema, and each that is added to it, declares and says of itself.
    pub(in crate::emit) fn module_page(&self) -> String {
        let tables = self.plan.tables;
        let schema = tables.modules[self.module].schema;
        let name = &tables[schema];

        let mut paragraphs = vec![
            format!("All that the EXPRESS schema `{name}` declares or interfaces."),
            self.about(schema),
            USAGE.to_owned(),
        ];
        for addition in &tables.additions {
            paragraphs.push(format!("# With `{}`", tables[addition.schema]));
            paragraphs.push(self.about(addition.schema));
        }
        markdown::join(&paragraphs)
    }

    fn about(&self, schema: SchemaId) -> String {
        let prose = markdown::prose(&self.plan.documentation.schemas[schema.index()]);
        if self.plan.referrers.is_none() {
            return prose;
        }
        markdown::join(&[self.declarations_of(schema), prose])
    }

    fn declarations_of(&self, schema: SchemaId) -> String {
        let tables = self.plan.tables;
        let mut own: Vec<Item> =
            tables.items().filter(|&item| tables.schema_of(item) == schema).collect();
        if own.is_empty() {
            return "The schema declares no entity or type itself.".to_owned();
        }

        let declared = own.len();
        own.retain(|&item| self.plan.is_generated(item));
        if own.is_empty() || own.len() > MOST_LISTED {
            return format!("The schema itself declares {declared} entities, types and constants.");
        }
        own.sort_by_key(|&item| self.shown_name(item));

        let links = |is_of_kind: fn(&Item) -> bool| {
            own.iter().copied().filter(is_of_kind).map(|item| self.link_to(item))
        };
        format!(
            "The schema itself declares:\n\n{}{}{}",
            bullet("Entities", links(|item| matches!(item, Item::Entity(_)))),
            bullet("Types", links(|item| matches!(item, Item::Type(_)))),
            bullet("Constants", links(|item| matches!(item, Item::Constant(_)))),
        )
    }
}
