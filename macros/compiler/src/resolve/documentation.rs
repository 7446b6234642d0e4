//! Collects the source text and remarks of each row.

use super::Resolver;
use super::scope::Key;
use crate::source::Span;
use crate::{Description, Documentation};

impl Resolver {
    pub(super) fn documentation(&mut self) -> Documentation {
        let entities: Vec<Key> = self.entities.iter().map(|row| row.key).collect();
        let types: Vec<Key> = self.types.iter().map(|row| row.key).collect();
        let spans: Vec<Span> = entities.iter().map(|&key| self.scopes.tree(key).span).collect();
        let attributes =
            self.attributes.iter().zip(&self.tables.attributes).map(|(row, attribute)| {
                let (owner, span) =
                    (&self.tables[attribute.owner].name, spans[attribute.owner.index()]);
                let remarks = self.scopes.remarks(span.file);
                let prose = remarks.on_attribute(&attribute.name, row.declaration, owner, span);
                Description { declaration: self.scopes.compact(row.declaration), prose }
            });
        let mut schemas = vec![String::new(); self.tables.schemas.len()];
        for (&schema, id) in &self.schema_ids {
            let name = self.scopes[schema].name;
            schemas[id.index()] = self.scopes.remarks(name.span.file).on_schema(name);
        }
        Documentation {
            schemas,
            attributes: attributes.collect(),
            entities: self.describe(&entities),
            types: self.describe(&types),
            constants: self.describe(&self.constants.clone()),
        }
    }

    fn describe(&mut self, keys: &[Key]) -> Vec<Description> {
        let describe = |&key: &Key| {
            let tree = self.scopes.tree(key);
            let remarks = self.scopes.remarks(tree.span.file);
            let declaration = if remarks.is_clause() {
                // A copied clause has lost its layout.
                self.scopes.compact(tree.span).replace("; ", ";\n")
            } else {
                dedent(remarks.text, tree.span)
            };
            Description { declaration, prose: remarks.on_declaration(tree.name, tree.span) }
        };
        keys.iter().map(describe).collect()
    }
}

/// The text at `span`, without the indentation of its first line.
fn dedent(text: &str, span: Span) -> String {
    let before = &text[..span.start as usize];
    let margin = &before[before.trim_end_matches([' ', '\t']).len()..];
    if margin.is_empty() {
        return text[span.range()].to_owned();
    }
    let lines =
        text[span.range()].split('\n').map(|line| line.strip_prefix(margin).unwrap_or(line));
    lines.collect::<Vec<_>>().join("\n")
}
