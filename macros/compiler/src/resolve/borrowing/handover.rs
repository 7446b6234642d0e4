//! Gathers what a call downstream needs to read this one's schemas as it did.

use std::collections::BTreeMap;

use crate::resolve::Resolver;
use crate::resolve::rows::Row;
use crate::resolve::scope::Key;
use crate::source::FileId;
use crate::upstream::{HandedFile, Handover, Provenance, QualifiedName};

impl Resolver {
    pub(in crate::resolve) fn handover(&self, is_lenient: bool) -> Handover {
        let mut files = Vec::new();
        let mut texts = Vec::new();
        for (file, schemas) in self.schemas_of_own_files() {
            let source = &self.scopes.library.sources[file];
            let name = source.name.clone();
            files.push(HandedFile { name, is_subset: source.is_subset, schemas });
            texts.push(source.text.clone());
        }

        let algorithms = self.algorithm_names();
        let dropped = self.scopes.dropped.iter().map(|&key| self.qualified_name(key)).collect();

        Handover { provenance: Provenance { files, algorithms, is_lenient, dropped }, texts }
    }

    /// A file from upstream is left out, since that call hands it over itself.
    fn schemas_of_own_files(&self) -> BTreeMap<FileId, Vec<String>> {
        let mut schemas: BTreeMap<FileId, Vec<String>> = BTreeMap::new();
        for schema in &self.scopes.schemas {
            let file = schema.name.span.file;
            if !self.scopes.loans.files.contains_key(&file) {
                let name = self.text(schema.name).to_ascii_lowercase();
                schemas.entry(file).or_default().push(name);
            }
        }
        schemas
    }

    /// The algorithms and subtype constraints that stand directly in a schema.
    fn algorithm_names(&self) -> Vec<QualifiedName> {
        let mut names = Vec::new();
        for key in self.keys_with_rows() {
            let is_algorithm = matches!(self.row(key), Some(Row::Algorithm(_) | Row::Constraint));
            if is_algorithm && self.scopes[key].parent.is_none() {
                names.push(self.qualified_name(key));
            }
        }
        names
    }

    fn qualified_name(&self, key: Key) -> QualifiedName {
        let name = self.text(self.scopes[key].name).to_owned();
        QualifiedName { schema: self.schema_name(key).to_owned(), name }
    }
}
