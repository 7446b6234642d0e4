//! Collects the source text and remarks of each row.

use super::Resolver;
use super::scope::{Key, Scopes};
use crate::source::Span;
use crate::{Description, Documentation};

impl Resolver {
    pub(super) fn documentation(&mut self) -> Documentation {
        let entities: Vec<Key> = self.entities.iter().map(|row| row.key).collect();
        let types: Vec<Key> = self.types.iter().map(|row| row.key).collect();
        let constants = self.constants.clone();

        Documentation {
            schemas: self.describe_schemas(),
            attributes: self.describe_attributes(&entities),
            entities: self.describe(&entities),
            types: self.describe(&types),
            constants: self.describe(&constants),
        }
    }

    fn describe_schemas(&self) -> Vec<String> {
        let mut schemas = vec![String::new(); self.tables.schemas.len()];
        for (&schema, id) in &self.schema_ids {
            let name = self.scopes[schema].name;
            schemas[id.index()] = self.scopes.remarks(name.span.file).on_schema(name);
        }
        schemas
    }

    fn describe_attributes(&mut self, entities: &[Key]) -> Vec<Description> {
        let entity_spans: Vec<Span> =
            entities.iter().map(|&key| self.scopes.tree(key).span).collect();

        let mut descriptions = Vec::with_capacity(self.attributes.len());
        for (row, attribute) in self.attributes.iter().zip(&self.tables.attributes) {
            let owner = &self.tables[attribute.owner].name;
            let owner_span = entity_spans[attribute.owner.index()];
            let remarks = self.scopes.remarks(owner_span.file);

            let prose = remarks.on_attribute(&attribute.name, row.declaration, owner, owner_span);
            let declaration = self.scopes.compact(row.declaration);
            let place = self.scopes.library.sources.place(row.name.span);
            descriptions.push(Description { declaration, prose, place });
        }
        descriptions
    }

    fn describe(&mut self, keys: &[Key]) -> Vec<Description> {
        keys.iter().map(|&key| self.scopes.describe(key)).collect()
    }
}

impl Scopes {
    pub fn describe(&mut self, key: Key) -> Description {
        let tree = self.tree(key);
        let remarks = self.remarks(tree.span.file);
        let declaration = if remarks.is_clause() {
            // A copied clause has lost its layout.
            self.compact(tree.span).replace("; ", ";\n")
        } else {
            dedent(remarks.text, tree.span)
        };

        let prose = remarks.on_declaration(tree.name, tree.span);
        let place = self.library.sources.place(tree.name.span);
        Description { declaration, prose, place }
    }
}

/// The text at `span`, without the indentation of its first line.
fn dedent(text: &str, span: Span) -> String {
    let before = &text[..span.start as usize];
    let margin = &before[before.trim_end_matches([' ', '\t']).len()..];
    if margin.is_empty() {
        return text[span.range()].to_owned();
    }

    let lines = text[span.range()].split('\n');
    let lines = lines.map(|line| line.strip_prefix(margin).unwrap_or(line));
    lines.collect::<Vec<_>>().join("\n")
}
