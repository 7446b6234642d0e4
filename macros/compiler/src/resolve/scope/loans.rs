//! The declarations that the calls in `extern` have, and that this call therefore borrows.
//!
//! Their schemas are entered from the text that they hand over, before any import is looked for.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::load::SchemaCopy;
use super::{Key, Provider, Scopes};
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, SourceFile};
use crate::syntax::Symbol;
use crate::syntax::ast::Kind;
use crate::tables::Item;
use crate::upstream::{QualifiedName, Upstream};
use crate::{Origin, Request};

/// What comes before the name of a file from upstream in messages.
pub const UPSTREAM_PREFIX: &str = "upstream ";

#[derive(Default)]
pub struct Loans {
    pub calls: Arc<[Upstream]>,
    /// The call that handed over each file.
    pub files: BTreeMap<FileId, usize>,
    /// Every declaration that is borrowed, in the order of the calls and their rows.
    order: Vec<Key>,
    /// The rows that the calls have for each. An algorithm has none.
    rows: BTreeMap<Key, Vec<Loan>>,
    /// For each call, the declaration that each of its rows stands for.
    keys: Vec<BTreeMap<Item, Key>>,
}

/// A row of a call upstream.
#[derive(Clone, Copy)]
pub struct Loan {
    pub call: usize,
    pub item: Item,
}

impl Loans {
    pub fn contains(&self, key: Key) -> bool {
        self.rows.contains_key(&key)
    }

    /// The rows for `key`, of which the first is in a call that declares it.
    pub fn of(&self, key: Key) -> &[Loan] {
        self.rows.get(&key).map_or(&[], Vec::as_slice)
    }

    pub fn key_of(&self, loan: Loan) -> Option<Key> {
        self.keys[loan.call].get(&loan.item).copied()
    }

    fn add(&mut self, key: Key) -> &mut Vec<Loan> {
        self.rows.entry(key).or_insert_with(|| {
            self.order.push(key);
            Vec::new()
        })
    }
}

impl Scopes {
    pub(super) fn open_upstream(&mut self, request: &Request) {
        self.loans.calls = request.upstream.clone();
        for (index, upstream) in request.upstream.iter().enumerate() {
            self.enter_files(index, upstream);
            self.note_loans(index, upstream);
        }
        if request.upstream.len() > 1 {
            self.check_entity_names();
        }
    }

    /// Makes what is borrowed the base, so that a declaration of the same name gives way to it.
    pub fn build_on_loans(&mut self) {
        for &key in &self.loans.order {
            self.base.add(self.declarations[key.0].name.symbol, key);
        }
    }

    fn enter_files(&mut self, call: usize, upstream: &Upstream) {
        for (handed, text) in upstream.call.provenance.files.iter().zip(&upstream.texts) {
            let file = self.library.sources.add(SourceFile {
                name: format!("{UPSTREAM_PREFIX}{}", handed.name),
                path: None,
                text: text.clone(),
                is_subset: handed.is_subset,
            });
            self.origins.insert(file, Origin::Extern(upstream.argument));
            self.loans.files.insert(file, call);

            for schema in &handed.schemas {
                self.enter_handed(file, schema);
            }
        }
    }

    /// Enters the schema `name` of `file`. Any other copy of it that this call has must agree.
    fn enter_handed(&mut self, file: FileId, name: &str) {
        let symbol = self.interner.intern(name);
        let Some(&handed) = self.copies(&[file], symbol).first() else { return };

        let others = if let Some(&Ok(entered)) = self.by_name.get(&symbol) {
            vec![self[entered].name.span.file]
        } else {
            self.enter(handed, None);
            self.own_holders(name)
        };
        let others = self.copies(&others, symbol);
        if let Some(&other) = others.first()
            && !others.iter().any(|&other| self.is_same_code(handed, other))
        {
            self.report_mismatch(handed, other);
        }
    }

    /// The files that an import of `name` would lead to, the bundled ones aside.
    fn own_holders(&mut self, name: &str) -> Vec<FileId> {
        // A folder that cannot be searched is reported when an import needs it.
        let mut holders = self.library.holders(name).unwrap_or_default();
        holders.retain(|&file| self.library.sources[file].path.is_some());
        holders
    }

    fn report_mismatch(&mut self, handed: SchemaCopy, other: SchemaCopy) {
        let upstream = self.outline(handed).name.span;
        let span = self.outline(other).name.span;
        let message = format!(
            "this `{}` is not the one that a module in `extern` was made from",
            self.text(span)
        );
        let mut error = Diagnostic::new(span, message).related("that one is at", upstream).help(
            "a module in `extern` brings its own schemas; remove this copy, or make both the same",
        );
        error.origin = self.origin(upstream.file);
        self.diagnostics.push(error);
    }

    fn note_loans(&mut self, call: usize, upstream: &Upstream) {
        let tables = &upstream.call.tables;
        let mut keys = BTreeMap::new();
        for item in tables.items() {
            let kind = match item {
                Item::Entity(_) => Kind::Entity,
                Item::Type(_) => Kind::Type,
                Item::Constant(_) => Kind::Constant,
            };
            let found = self.declared_as(&tables[tables.schema_of(item)], tables.name_of(item));
            if let Some(key) = found.filter(|&key| self[key].kind == kind) {
                self.loans.add(key).push(Loan { call, item });
                keys.insert(item, key);
            }
        }
        self.loans.keys.push(keys);

        for QualifiedName { schema, name } in &upstream.call.provenance.algorithms {
            if let Some(key) = self.declared_as(schema, name) {
                self.loans.add(key);
            }
        }
        for QualifiedName { schema, name } in &upstream.call.provenance.dropped {
            let dropped = self.declared_as(schema, name);
            self.dropped.extend(dropped);
        }
    }

    fn declared_as(&mut self, schema: &str, name: &str) -> Option<Key> {
        let schema = self.interner.intern(schema);
        let name = self.interner.intern(name);
        let &schema = self.by_name.get(&schema)?.as_ref().ok()?;

        let providers = &self.words.get(name.0 as usize)?.providers;
        providers.iter().find_map(|provider| match *provider {
            Provider::Declared(key) if self[key].schema == schema => Some(key),
            _ => None,
        })
    }

    /// Two calls that know nothing of each other may each have an entity of one name.
    fn check_entity_names(&mut self) {
        let mut by_name: BTreeMap<Symbol, Key> = BTreeMap::new();
        let mut reported = BTreeSet::new();
        let mut errors = Vec::new();

        for &key in self.loans.order.iter().filter(|&&key| self[key].kind == Kind::Entity) {
            let first = *by_name.entry(self[key].name.symbol).or_insert(key);
            let call = self.loans.of(key)[0].call;
            let has_both = self.loans.of(first).iter().any(|loan| loan.call == call);

            // One entity says enough of two calls that overlap in hundreds.
            if !has_both && reported.insert(call) {
                let name = self[key].name.span;
                let message = format!(
                    "two modules in `extern` each have an entity `{}` of their own",
                    self.text(name)
                );
                let error = Diagnostic::new(name, message)
                    .related("the other is declared at", self[first].name.span)
                    .help("a file could not say which is meant; name one of them in the other's `extern`");
                errors.push(error.on(Origin::Extern(self.loans.calls[call].argument)));
            }
        }
        self.diagnostics.extend(errors);
    }
}
