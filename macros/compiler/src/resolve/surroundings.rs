//! What the files that were read have beyond the tables. A rule may well speak of a declaration
//! that is not interfaced here, and that is no mistake.

use std::collections::BTreeSet;

use super::scope::{Key, SchemaKey};
use super::{Resolved, Site};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::{Symbol, Unparsed};
use crate::tables::is_name;

/// An entity that has no row, or has lost a part of it.
pub struct Outsider<'a> {
    pub name: Symbol,
    pub text: Unparsed<'a>,
}

impl Resolved {
    /// The symbol of `word`, if any file has it.
    pub fn symbol(&self, word: &str) -> Option<Symbol> {
        is_name(word).then(|| self.scopes.interner.find(word))?
    }

    pub fn outsiders(&self) -> Vec<Outsider<'_>> {
        let rows = self.entity_spans.iter().zip(&self.is_partial);
        let whole: BTreeSet<Span> = rows.filter(|row| !row.1).map(|row| *row.0).collect();

        let entities = self.scopes.entities_outside(&whole);
        entities.map(|(name, text)| Outsider { name: name.symbol, text }).collect()
    }

    /// Whether any schema that was read declares an entity or a type called `name`.
    pub fn is_declared(&self, name: Symbol) -> bool {
        self.scopes.declarations_of(name).any(|key| self.scopes[key].kind.is_data())
    }

    /// The same, or whether one imports something under that name.
    pub fn is_declared_or_imported(&self, name: Symbol) -> bool {
        self.is_declared(name) || self.scopes.is_imported(name)
    }

    /// Whether the schema `schema` has been read, and declares `name` itself.
    pub fn declares(&self, schema: &str, name: Symbol) -> bool {
        self.schema(schema).is_some_and(|key| self.scopes.declared_in(key, name).is_some())
    }

    pub fn has_read_schema(&self, name: &str) -> bool {
        self.schema(name).is_some()
    }

    /// Whether a folder that was searched has the schema `name`, though nothing here imports it.
    pub fn is_unread_schema(&self, name: &str) -> bool {
        let mut known = self.scopes.library.search.known_schemas();
        !self.has_read_schema(name) && known.any(|known| known.eq_ignore_ascii_case(name))
    }

    /// Whether the schema `name` has been read, with all that it takes whole.
    pub fn has_read_all_of(&self, name: &str) -> bool {
        self.schema(name).is_some_and(|key| self.scopes.has_read_whole_imports(key))
    }

    /// Whether the schema `name` is one whose text a call upstream has handed over.
    pub fn is_upstream_schema(&self, name: &str) -> bool {
        let file = |key: SchemaKey| self.scopes[key].name.span.file;
        let loans = &self.scopes.loans;
        match self.schema(name) {
            Some(key) => loans.files.contains_key(&file(key)),
            None => loans.calls.iter().any(|upstream| {
                let mut schemas = upstream.call.provenance.files.iter().flat_map(|it| &it.schemas);
                schemas.any(|schema| schema.eq_ignore_ascii_case(name))
            }),
        }
    }

    pub fn schema_name(&self, site: &Site) -> &str {
        self.scopes.text(self.scopes[self.schema_of(site.key)].name.span)
    }

    /// Whether the schema `name` imports nothing, and so may have been pruned from a larger one.
    pub fn is_long_form(&self, name: &str) -> bool {
        self.schema(name).is_some_and(|key| self.scopes[key].is_self_contained())
    }

    /// Adds the schemas through which that of `site` was reached.
    pub fn with_import_chain(&self, fault: Diagnostic, site: &Site) -> Diagnostic {
        self.scopes.with_import_chain(fault, self.schema_of(site.key))
    }

    fn schema(&self, name: &str) -> Option<SchemaKey> {
        self.scopes.schema_called(self.symbol(name)?)
    }

    fn schema_of(&self, key: Key) -> SchemaKey {
        self.scopes[key].schema
    }
}
