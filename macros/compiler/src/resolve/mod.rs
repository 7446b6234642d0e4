//! Binds every name, and builds the tables and the program from what the named schemas declare
//! or interface.
//!
//! A declaration gets its row when something first needs it, which is exactly what the standard
//! calls implicit interfacing. A fault never stops the work: a type that cannot be resolved
//! becomes `GENERIC`, and an expression becomes a fault for the evaluator to report.

mod additions;
mod attribute;
mod body;
mod data_type;
mod defined_type;
mod documentation;
mod entity;
mod exports;
mod prune;
mod rows;
mod scope;
mod subtypes;

use std::collections::{BTreeMap, VecDeque};
use std::path::PathBuf;

use crate::diagnostic::Diagnostic;
use crate::source::{Sources, Span};
use crate::syntax::ast::{Kind, Name};
use crate::tables::code::Program;
use crate::tables::{SchemaId, Tables};
use crate::{Documentation, Request, Severity, syntax};
use rows::{EntityRow, Row, Task, TypeRow};
use scope::{Key, SchemaKey, Scopes};

/// The result of resolving, with the places that later checks report on.
pub struct Resolved {
    pub tables: Tables,
    pub program: Program,
    pub documentation: Documentation,
    /// The name of each attribute, and its type.
    pub attribute_spans: Vec<(Span, Span)>,
    /// For each entity, whether a fault has cost it a supertype or an attribute.
    pub is_partial: Vec<bool>,
    /// For each defined type, whether it is a select that has lost an item that is not visible.
    pub was_pruned: Vec<bool>,
    pub diagnostics: Vec<Diagnostic>,
    pub sources: Sources,
    /// The macro argument that led to each file.
    pub origins: Vec<Option<crate::Origin>>,
}

impl Resolved {
    pub fn files_read(&self) -> Vec<PathBuf> {
        self.sources.files.iter().filter_map(|file| file.path.clone()).collect()
    }
}

pub fn resolve(request: &Request) -> Resolved {
    let mut resolver = Resolver::new(Scopes::open(request));
    let mut namespaces = resolver.interface_schemas(&resolver.scopes.roots.clone());
    resolver.interface_rules();
    resolver.warn_of_overlaps(&namespaces);
    resolver.interface_additions(&mut namespaces);
    resolver.settle_replacements();
    let was_pruned = resolver.prune_types();
    resolver.prune_subtypes();
    resolver.check_members();
    resolver.prune_inverses();
    resolver.export(&namespaces);
    let documentation = resolver.documentation();
    let files = 0..resolver.scopes.library.sources.files.len() as u32;
    Resolved {
        origins: files.map(|file| resolver.scopes.origin(crate::source::FileId(file))).collect(),
        attribute_spans: resolver.attributes.iter().map(|row| (row.name.span, row.ty)).collect(),
        is_partial: resolver.entities.iter().map(|row| row.is_partial).collect(),
        was_pruned,
        tables: resolver.tables,
        program: resolver.program,
        documentation,
        diagnostics: resolver.scopes.diagnostics,
        sources: resolver.scopes.library.sources,
    }
}

struct Resolver {
    scopes: Scopes,
    tables: Tables,
    program: Program,
    /// The declaration being resolved, and what a fault in this part of it amounts to.
    current: Key,
    severity: Severity,
    /// By declaration: its row, and the declarations that it needs.
    rows: Vec<Option<Row>>,
    needs: Vec<Vec<Key>>,
    schema_ids: BTreeMap<SchemaKey, SchemaId>,
    entities: Vec<EntityRow>,
    attributes: Vec<attribute::AttributeRow>,
    types: Vec<TypeRow>,
    constants: Vec<Key>,
    /// Entities and types whose shape is not known yet. Bodies wait for these.
    shapes: VecDeque<Row>,
    tasks: VecDeque<(Key, Task)>,
    /// How many shapes are being resolved, each for the one before it.
    depth: usize,
    /// Rules and subtype constraints that are interfaced, with the entities that they are for.
    attached: Vec<(Key, Vec<Key>)>,
    bodies: body::State,
}

impl Resolver {
    fn new(scopes: Scopes) -> Self {
        Self {
            scopes,
            tables: Tables::default(),
            program: Program::default(),
            current: Key(0),
            severity: Severity::Error,
            rows: Vec::new(),
            needs: Vec::new(),
            schema_ids: BTreeMap::new(),
            entities: Vec::new(),
            attributes: Vec::new(),
            types: Vec::new(),
            constants: Vec::new(),
            shapes: VecDeque::new(),
            tasks: VecDeque::new(),
            depth: 0,
            attached: Vec::new(),
            bodies: body::State::default(),
        }
    }

    fn within<T>(&mut self, key: Key, severity: Severity, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.current, self.severity);
        (self.current, self.severity) = (key, severity);
        let result = work(self);
        (self.current, self.severity) = outer;
        result
    }

    fn report(&mut self, fault: Diagnostic) {
        let fault = self.scopes.with_import_chain(fault, self.scopes[self.current].schema);
        self.scopes.diagnostics.push(fault.with_severity(self.severity));
    }

    fn text(&self, name: Name) -> &str {
        self.scopes.text(name.span)
    }

    /// The declaration that `name` stands for, which must be of one of `kinds`.
    fn find(&mut self, name: Name, noun: &str, kinds: &[Kind]) -> Result<Key, Diagnostic> {
        match self.scopes.lookup(self.current, name)? {
            Some(key) if kinds.contains(&self.scopes[key].kind) => Ok(key),
            Some(key) => {
                let (found, wanted) = (self.scopes[key].kind.noun(), kinds[0].noun());
                let message = format!("`{}` is {found}, not {wanted}", self.text(name));
                Err(Diagnostic::new(name.span, message)
                    .related("it is declared at", self.scopes[key].name.span))
            }
            None => Err(self.scopes.unknown(self.current, name, noun, &[])),
        }
    }

    /// As [`Self::find`], reporting the fault.
    fn expect(&mut self, name: Name, noun: &str, kinds: &[Kind]) -> Option<Key> {
        self.find(name, noun, kinds).map_err(|fault| self.report(fault)).ok()
    }

    /// The lexer takes built-in names as ordinary ones, since calls to them look ordinary.
    fn check_not_reserved(&mut self, name: Name) {
        if name.symbol.builtin().is_some() {
            let text = &self.scopes.library.sources[name.span.file].text;
            self.report(syntax::reserved(name.span, text));
        }
    }

    /// Reports each of `names` that repeats an earlier one, and returns the others.
    fn distinct(&mut self, names: impl IntoIterator<Item = Name>, what: &str) -> Vec<Name> {
        let (mut seen, mut distinct) = (BTreeMap::new(), Vec::new());
        for name in names {
            match *seen.entry(name.symbol.0).or_insert(name.span) {
                first if first == name.span => distinct.push(name),
                first => {
                    let message = format!("the {what} `{}` appears twice", self.text(name));
                    self.report(
                        Diagnostic::new(name.span, message).related("the first is at", first),
                    );
                }
            }
        }
        distinct
    }
}
