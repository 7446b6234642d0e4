//! The declarations of one file, as a tree.

use std::ops::Range;
use std::path::Path;

use super::places::range_of;
use super::{Point, Snapshot, Sort};
use crate::resolve::{Contents, Scopes};
use crate::source::Span;
use crate::syntax::ast::{Body, Declaration, DomainRule, Name, Underlying};

/// A schema, a declaration or a part of one.
#[derive(Debug)]
pub struct Heading {
    pub name: String,
    pub sort: Sort,
    /// The type of an attribute; empty for anything else.
    pub detail: String,
    pub whole: Range<Point>,
    pub name_range: Range<Point>,
    pub children: Vec<Heading>,
}

impl Snapshot {
    pub fn outline(&mut self, path: &Path) -> Vec<Heading> {
        let Some(start) = self.atlas().span(path, Point::default(), Point::default()) else {
            return Vec::new();
        };
        let schemas = self.resolved.scopes.contents(start.file);
        let outliner = Outliner(&self.resolved.scopes);

        let schemas = schemas.into_iter().map(|Contents { name, span, trees }| Heading {
            children: trees.iter().map(|tree| outliner.declaration(tree)).collect(),
            ..outliner.heading(name, Sort::Schema, span)
        });
        schemas.collect()
    }
}

struct Outliner<'a>(&'a Scopes);

impl Outliner<'_> {
    fn declaration(&self, tree: &Declaration) -> Heading {
        Heading {
            children: self.parts(tree),
            ..self.heading(tree.name, tree.kind.into(), tree.span)
        }
    }

    fn parts(&self, tree: &Declaration) -> Vec<Heading> {
        let mut parts = Vec::new();
        match &tree.body {
            Body::Entity(entity) => {
                for attribute in &entity.attributes {
                    let name = attribute.renamed.unwrap_or(attribute.target.name);
                    let detail = self.0.compact(attribute.ty.span);
                    parts.push(Heading {
                        detail,
                        ..self.heading(name, Sort::Attribute, attribute.span)
                    });
                }

                let unique = entity.unique.iter().filter_map(|rule| Some((rule.label?, rule.span)));
                parts.extend(unique.map(|(label, span)| self.heading(label, Sort::Rule, span)));
                parts.extend(self.rules(&entity.domain));
            }
            Body::Type(underlying, rules) => {
                if let Underlying::Constructed(choice) = underlying
                    && !choice.is_select
                {
                    parts.extend(
                        choice.items.iter().map(|&it| self.heading(it, Sort::Item, it.span)),
                    );
                }
                parts.extend(self.rules(rules));
            }
            _ => {}
        }
        parts
    }

    fn rules(&self, rules: &[DomainRule]) -> Vec<Heading> {
        let labelled = rules.iter().filter_map(|rule| Some((rule.label?, rule.condition.span)));
        labelled.map(|(label, span)| self.heading(label, Sort::Rule, span)).collect()
    }

    fn heading(&self, name: Name, sort: Sort, span: Span) -> Heading {
        let sources = &self.0.library.sources;

        // Editors refuse a heading whose name is outside it.
        let start = span.start.min(name.span.start);
        let end = span.end.max(name.span.end);
        Heading {
            name: sources.text(name.span).to_owned(),
            sort,
            detail: String::new(),
            whole: range_of(sources, Span { start, end, ..span }),
            name_range: range_of(sources, name.span),
            children: Vec::new(),
        }
    }
}
