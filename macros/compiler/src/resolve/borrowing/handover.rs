//! Gathers what a call downstream needs to read this one's schemas as it did.

use std::collections::BTreeMap;

use crate::resolve::Resolver;
use crate::resolve::rows::Row;
use crate::resolve::scope::Key;
use crate::source::FileId;
use crate::upstream::{HandedFile, Handover, Provenance, QualifiedName};

impl Resolver {
    pub(in crate::resolve) fn handover(&self, is_lenient: bool) -> Handover {
        let mut schemas: BTreeMap<FileId, Vec<String>> = BTreeMap::new();
        for schema in &self.scopes.schemas {
            let file = schema.name.span.file;
            if !self.scopes.loans.files.contains_key(&file) {
                schemas.entry(file).or_default().push(self.text(schema.name).to_ascii_lowercase());
            }
        }

        let mut files = Vec::new();
        let mut texts = Vec::new();
        for (file, schemas) in schemas {
            let source = &self.scopes.library.sources[file];
            files.push(HandedFile {
                name: source.name.clone(),
                is_subset: source.is_subset,
                schemas,
            });
            texts.push(source.text.clone());
        }

        let algorithms = (0..self.rows.len()).map(Key).filter(|&key| {
            matches!(self.row(key), Some(Row::Algorithm(_) | Row::Constraint))
                && self.scopes[key].parent.is_none()
        });
        let provenance = Provenance {
            files,
            algorithms: algorithms.map(|key| self.qualified_name(key)).collect(),
            is_lenient,
            dropped: self.scopes.dropped.iter().map(|&key| self.qualified_name(key)).collect(),
        };
        Handover { provenance, texts }
    }

    fn qualified_name(&self, key: Key) -> QualifiedName {
        let name = self.text(self.scopes[key].name).to_owned();
        QualifiedName { schema: self.schema_name(key).to_owned(), name }
    }
}
