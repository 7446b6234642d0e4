//! What resolving hands to the checks.

use std::mem::take;
use std::rc::Rc;

use super::Resolver;
use super::borrowing::UpstreamText;
use super::scope::Scopes;
use super::written::Written;
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Sources, Span};
use crate::syntax::Symbol;
use crate::tables::code::Program;
use crate::tables::wire::Wire;
use crate::tables::{self, AttributeId, EntityId, Tables};
use crate::upstream::{Handover, Reused};
use crate::{Analysis, Documentation, Origin, Request};

/// The result of resolving, with the places that later checks report on.
pub struct Resolved {
    pub tables: Tables,
    pub program: Program,
    pub documentation: Documentation,
    /// The name of each entity.
    pub entity_spans: Vec<Span>,
    pub attribute_spans: Vec<AttributeSpans>,
    /// Each entity with its supertypes, which come first.
    pub lineages: Vec<Rc<[EntityId]>>,
    /// Each entity with its subtypes.
    pub descendants: Vec<Vec<EntityId>>,
    /// For each entity, whether a fault has cost it a supertype or an attribute.
    pub is_partial: Vec<bool>,
    /// For each defined type, whether it is a select that has lost an item that is not visible.
    pub was_pruned: Vec<bool>,
    /// The same, or whether it has lost one to a fault.
    pub lacks_items: Vec<bool>,
    pub diagnostics: Vec<Diagnostic>,
    pub written: Written,
    pub scopes: Scopes,
    /// The files that the macro call names. The others are only imported.
    pub named_files: Vec<FileId>,
    /// The macro argument that led to each file.
    pub origins: Vec<Option<Origin>>,
    pub upstream_text: UpstreamText,
    pub reused: Vec<Reused>,
    pub handover: Handover,
    #[cfg(feature = "editor")]
    pub index: super::observer::Index,
}

pub struct AttributeSpans {
    pub symbol: Symbol,
    pub name: Span,
    pub ty: Span,
}

impl Resolved {
    pub(super) fn new(mut resolver: Resolver, request: &Request) -> Self {
        let documentation = resolver.documentation();
        let upstream_text = resolver.upstream_text();
        let reused = resolver.reused();
        let handover = resolver.handover(request.is_lenient);
        let written = resolver.take_written();
        #[cfg(feature = "editor")]
        let index = resolver.index();
        let Resolver { mut scopes, tables, program, entities, attributes, types, .. } = resolver;

        let mut descendants = vec![Vec::new(); entities.len()];
        for (id, row) in (0..).map(EntityId).zip(&entities) {
            for above in row.lineage.iter() {
                descendants[above.index()].push(id);
            }
        }

        let files = (0..scopes.library.sources.files.len() as u32).map(FileId);
        let attribute_spans = attributes.iter().map(|row| AttributeSpans {
            symbol: row.name.symbol,
            name: row.name.span,
            ty: row.ty,
        });

        Self {
            tables,
            program,
            documentation,
            upstream_text,
            reused,
            handover,
            entity_spans: entities.iter().map(|row| scopes[row.key].name.span).collect(),
            attribute_spans: attribute_spans.collect(),
            lineages: entities.iter().map(|row| row.lineage.clone()).collect(),
            descendants,
            is_partial: entities.iter().map(|row| row.is_partial).collect(),
            was_pruned: types.iter().map(|row| !row.hidden.is_empty()).collect(),
            lacks_items: types
                .iter()
                .map(|row| row.has_lost_item || !row.hidden.is_empty())
                .collect(),
            origins: files.map(|file| scopes.origin(file)).collect(),
            named_files: scopes.library.roots.iter().map(|root| root.file).collect(),
            diagnostics: take(&mut scopes.diagnostics),
            written,
            #[cfg(feature = "editor")]
            index,
            scopes,
        }
    }

    pub fn sources(&self) -> &Sources {
        &self.scopes.library.sources
    }

    /// Takes out all that goes into the result, but for the faults.
    pub fn take_analysis(&mut self, request: &Request) -> Analysis {
        let encoded_tables = self.tables.to_bytes();
        Analysis {
            tag: tables::tag(&encoded_tables),
            encoded_tables,
            reports: Vec::new(),
            lints: Vec::new(),
            files_read: self.sources().files.iter().filter_map(|file| file.path.clone()).collect(),
            tables: take(&mut self.tables),
            program: take(&mut self.program),
            documentation: take(&mut self.documentation),
            upstream: request.upstream.clone(),
            reused: take(&mut self.reused),
            handover: take(&mut self.handover),
        }
    }

    /// All that `entity` declares or inherits, redeclarations after what they redeclare.
    pub fn attributes_of(&self, entity: EntityId) -> impl Iterator<Item = AttributeId> {
        let lineage = self.lineages[entity.index()].iter();
        lineage.flat_map(|&owner| self.tables[owner].attributes.iter().copied())
    }

    /// `entity.attribute`, as a message has it.
    pub fn quoted(&self, attribute: AttributeId) -> String {
        let attribute = &self.tables[attribute];
        format!("`{}.{}`", self.tables[attribute.owner].name, attribute.name)
    }
}
