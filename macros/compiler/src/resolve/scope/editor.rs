//! What only an editor asks of the scopes.

use std::path::Path;
use std::sync::Arc;

use super::load::SchemaCopy;
use super::lookup::Found;
use super::{Key, SchemaKey, Scopes};
use crate::resolve::observer::Meaning;
use crate::source::{FileId, Span, Whereabouts};
use crate::syntax::ast::{self, Import, Name};
use crate::syntax::{Placeholders, SchemaOutline, Spot, Symbol};

/// One schema, with all its declarations parsed.
pub struct Contents {
    pub name: Name,
    pub span: Span,
    pub trees: Vec<Arc<ast::Declaration>>,
}

impl Scopes {
    /// The schemas of `file`. One that is not in use is given as empty.
    pub fn contents(&mut self, file: FileId) -> Vec<Contents> {
        let Some(syntax) = self.files.get(&file).cloned() else { return Vec::new() };

        let mut contents = Vec::new();
        for &SchemaOutline { name, extent, .. } in &syntax.outline.schemas {
            let schema = self.schemas.iter().find(|schema| schema.name.span == name.span);
            let keys = schema.map_or(0..0, |schema| schema.declarations.clone()).map(Key);
            let trees = keys.map(|key| self.tree(key)).collect();
            contents.push(Contents { name, span: syntax.span_of(extent), trees });
        }
        contents
    }

    pub fn load(&mut self, path: &Path) -> Option<FileId> {
        self.library.load(Whereabouts::Disk(path.to_owned())).ok()
    }

    /// Whether any schema in `file` has an interface.
    pub fn has_imports(&mut self, file: FileId) -> bool {
        self.file(file).outline.schemas.iter().any(|schema| !schema.interfaces.is_empty())
    }

    /// The schemas of `file`, whether or not an import would lead there.
    pub fn enter_file(&mut self, file: FileId) -> Vec<SchemaKey> {
        let count = self.file(file).outline.schemas.len();
        (0..count).map(|index| self.enter_aside(SchemaCopy { file, index })).collect()
    }

    /// Enters `copy`, and leaves its name to the schema that an import would find.
    fn enter_aside(&mut self, copy: SchemaCopy) -> SchemaKey {
        let name = self.outline(copy).name;
        let imported = self.roots.first().copied().and_then(|root| self.import(name, root).ok());
        if let Some(schema) = imported.filter(|&schema| self[schema].name.span == name.span) {
            return schema;
        }

        let schema = self.enter(copy, None);
        if let Some(imported) = imported {
            self.by_name.insert(name.symbol, Ok(imported));
        }
        schema
    }

    /// Notes what the interfaces of `schema` mean by each name for which `is_wanted` holds. Returns
    /// the names that those items have in `schema`.
    pub fn observe_interfaces(
        &mut self,
        schema: SchemaKey,
        is_wanted: impl Fn(Symbol) -> bool,
    ) -> Vec<Symbol> {
        let mut aliases = Vec::new();
        for interface in self[schema].interfaces.clone().iter() {
            if is_wanted(interface.schema.symbol)
                && let Ok(from) = self.import(interface.schema, schema)
            {
                self.observe(interface.schema, Meaning::Global(self[from].name.span));
            }

            for &Import { item, alias } in &interface.items {
                if is_wanted(item.symbol) {
                    let mut found = Found::default();
                    self.imported(schema, interface.via, interface.schema, item, &mut found);
                    self.observe_declaration(item, found.keys.first().copied());
                    self.observe_declaration(alias, found.keys.first().copied());
                    aliases.push(alias.symbol);
                }
            }
        }
        aliases
    }

    /// The items that `key` lists, if it is an enumeration.
    pub fn enumeration_items(&self, key: Key) -> Vec<Name> {
        let text = self.unparsed(key);
        let symbols = text.enumeration_items();
        if symbols.is_empty() {
            return Vec::new();
        }

        // Any name before the items is that of its base.
        let mut names = text.listed_names();
        names.split_off(names.len().saturating_sub(symbols.len()))
    }

    pub fn declared_at(&self, name: Span) -> Option<Key> {
        self.declarations.iter().position(|declared| declared.name.span == name).map(Key)
    }

    pub fn spot(&mut self, at: Span, placeholders: Placeholders) -> Spot {
        self.file(at.file);
        self.files[&at.file].spot(at, placeholders, &self.library.sources[at.file].text)
    }

    /// Has `key` resolved from `tree`, in place of its text.
    pub fn set_tree(&mut self, key: Key, tree: ast::Declaration) {
        self.declarations[key.0].tree = Some(Arc::new(tree));
    }
}
