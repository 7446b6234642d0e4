//! Binds every name, and builds the tables and the program from what the named schemas declare
//! or interface.
//!
//! A declaration gets its row when something first needs it, which is exactly what the standard
//! calls implicit interfacing. A fault never stops the work: a type that cannot be resolved
//! becomes `GENERIC`, and an expression becomes a fault for the evaluator to report.

mod additions;
mod attribute;
mod body;
mod borrowing;
mod constants;
mod data_type;
mod defined_type;
mod documentation;
mod dropping;
mod entity;
mod exports;
mod extensions;
mod hidden;
#[cfg(feature = "editor")]
mod observer;
mod prune;
mod reflection;
mod resolved;
mod rows;
mod scope;
mod subtypes;
mod surroundings;
mod written;

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{Kind, Name};
use crate::tables::code::Program;
use crate::tables::{SchemaId, Tables};
use crate::{Request, Severity, syntax};
use rows::{EntityRow, Queued, Row, TypeRow};
use scope::{Key, SchemaKey};

pub use attribute::KEEPS_INHERITED_TYPE;
pub use body::aggregate_of;
pub use resolved::Resolved;
pub use scope::Scopes;
pub use surroundings::Outsider;
pub use written::{Role, Site, WrittenAlgorithm, WrittenFormula, WrittenRow};
#[cfg(feature = "editor")]
pub use {
    observer::{Interrupted, Meaning, Observer, Offer, Sort, Use, complete, find_uses},
    scope::{Contents, UPSTREAM_PREFIX},
};

/// `scopes` have been opened for `request`.
pub fn resolve(scopes: Scopes, request: &Request) -> Resolved {
    let mut resolver = Resolver::new(scopes);
    resolver.run();

    // Rows refer to each other by index, so one is left out by starting again without it.
    while request.is_lenient && resolver.drop_faulty() {
        resolver.scopes.unbind();
        resolver = Resolver::new(resolver.scopes);
        resolver.run();
    }

    resolver.record_scopes();
    let unreadable = resolver.scopes.library.search.warnings();
    resolver.scopes.diagnostics.extend(unreadable);
    Resolved::new(resolver, request)
}

struct Resolver {
    scopes: Scopes,
    tables: Tables,
    program: Program,
    /// The declaration being resolved, and what a fault in this part of it amounts to.
    current: Key,
    severity: Severity,
    /// What is done about an error in this part, if the declaration can stand without the part.
    fallback: Option<&'static str>,
    /// How many errors have been given their fallback.
    mended: usize,
    casualties: dropping::Casualties,
    /// By declaration: its row, and the declarations that it needs.
    rows: Vec<Option<Row>>,
    needs: Vec<Vec<Key>>,
    schema_ids: BTreeMap<SchemaKey, SchemaId>,
    entities: Vec<EntityRow>,
    attributes: Vec<attribute::AttributeRow>,
    types: Vec<TypeRow>,
    constants: Vec<Key>,
    /// Entities and types whose structure is not known yet. Bodies wait for these.
    unsettled: VecDeque<Row>,
    tasks: VecDeque<Queued>,
    /// How many structures are being resolved, each for the one before it.
    depth: usize,
    attached: Vec<exports::Attached>,
    /// The borrowed entities and constraints that name a subtype which this call brings.
    widened: BTreeSet<Key>,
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
            fallback: None,
            mended: 0,
            casualties: dropping::Casualties::default(),
            rows: Vec::new(),
            needs: Vec::new(),
            schema_ids: BTreeMap::new(),
            entities: Vec::new(),
            attributes: Vec::new(),
            types: Vec::new(),
            constants: Vec::new(),
            unsettled: VecDeque::new(),
            tasks: VecDeque::new(),
            depth: 0,
            attached: Vec::new(),
            widened: BTreeSet::new(),
            bodies: body::State::default(),
        }
    }

    fn run(&mut self) {
        self.scopes.build_on_loans();
        let mut namespaces = self.interface_schemas(&self.scopes.roots.clone());
        self.interface_rules();
        self.warn_of_overlaps(&namespaces);
        self.interface_additions(&mut namespaces);
        self.borrow_mentions();
        self.settle_replacements();

        self.prune_types();
        self.prune_subtypes();
        self.check_members();
        self.check_constants();
        self.prune_inverses();
        self.export(&namespaces);
        self.record_borrowed();
        self.tables.expression_count = self.program.expressions.len() as u32;
    }

    /// Does `work` as part of the declaration `key`, where a fault amounts to `severity`.
    fn within<T>(&mut self, key: Key, severity: Severity, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer_key = std::mem::replace(&mut self.current, key);
        let outer_severity = std::mem::replace(&mut self.severity, severity);
        let outer_fallback = self.fallback.take();

        let result = work(self);

        self.current = outer_key;
        self.severity = outer_severity;
        self.fallback = outer_fallback;
        result
    }

    /// Does `work` on a part that the current declaration can stand without. `outcome` says what
    /// the caller does if that fails.
    fn with_fallback<T>(&mut self, outcome: &'static str, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.fallback.replace(outcome);
        let result = work(self);
        self.fallback = outer;
        result
    }

    fn report(&mut self, fault: Diagnostic) {
        let fault = self.scopes.with_import_chain(fault, self.scopes[self.current].schema);
        let fault = match (self.severity, self.fallback) {
            (Severity::Warning | Severity::Lint, _) => fault,
            (Severity::Error, Some(outcome)) => {
                self.mended += 1;
                fault.fallback(outcome)
            }
            (Severity::Error, None) => self.blame_current(fault),
        };
        self.scopes.diagnostics.push(fault.with_severity(self.severity));
    }

    fn text(&self, name: Name) -> &str {
        self.scopes.text(name.span)
    }

    /// The declaration that `name` stands for, which must be of one of `kinds`.
    fn find(&mut self, name: Name, noun: &str, kinds: &[Kind]) -> Result<Key, Diagnostic> {
        #[cfg(feature = "editor")]
        self.observe_search(name, kinds);

        match self.scopes.lookup(self.current, name)? {
            Some(key) if kinds.contains(&self.scopes[key].kind) => Ok(key),
            Some(key) => {
                let declared = self.scopes[key].name.span;
                let found = self.scopes[key].kind.noun();
                let wanted = kinds[0].noun();
                let message = format!("`{}` is {found}, not {wanted}", self.text(name));
                Err(Diagnostic::new(name.span, message).related("it is declared at", declared))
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
        let mut seen = BTreeMap::new();
        let mut distinct = Vec::new();
        for name in names {
            let first = *seen.entry(name.symbol.0).or_insert(name.span);
            if first == name.span {
                distinct.push(name);
                continue;
            }

            let message = format!("the {what} `{}` appears twice", self.text(name));
            self.report(Diagnostic::new(name.span, message).related("the first is at", first));
        }
        distinct
    }
}
