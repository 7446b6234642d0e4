//! What a name means. `USE` makes an entity or type local, so it chains; `REFERENCE` does not.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::{Key, Meaning, Provider, SchemaKey, Scopes};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::syntax::ast::{Import, Kind, Name, Via};
use crate::syntax::{Gap, Symbol};

/// The schemas that one schema interfaces whole.
#[derive(Default)]
pub(super) struct Reach {
    /// Through chains of `USE`, with the schema itself first.
    used: Vec<SchemaKey>,
    is_used: BTreeSet<SchemaKey>,
    referenced: Vec<SchemaKey>,
    /// Imports along `used` that could not be found.
    missing: Vec<Diagnostic>,
    missing_references: Vec<Diagnostic>,
}

/// The meanings of a name, and the imports of it that failed.
#[derive(Default)]
pub(super) struct Found {
    pub keys: Vec<Key>,
    pub faults: Vec<Diagnostic>,
}

impl Found {
    fn add(&mut self, key: Key) {
        if !self.keys.contains(&key) {
            self.keys.push(key);
        }
    }
}

fn can_be_interfaced(kind: Kind, via: Via) -> bool {
    match kind {
        Kind::Entity | Kind::Type => true,
        Kind::Constant | Kind::Function | Kind::Procedure => via == Via::Reference,
        Kind::Rule | Kind::SubtypeConstraint => false,
    }
}

impl Scopes {
    /// What `name` means in the declaration `within`. `Ok(None)` if it simply is not there.
    pub fn lookup(&mut self, within: Key, name: Name) -> Result<Option<Key>, Diagnostic> {
        let meaning = self.meaning(within, name)?;
        #[cfg(feature = "editor")]
        self.observe_declaration(name, meaning);

        match meaning {
            Some(key) if self.dropped.contains(&key) => Err(self.left_out(name)),
            meaning => Ok(meaning),
        }
    }

    fn meaning(&mut self, within: Key, name: Name) -> Result<Option<Key>, Diagnostic> {
        if let Some(key) = self.nested_meaning(within, name.symbol) {
            return Ok(Some(key));
        }

        // Every use of a name comes here, and in an unoptimised build `.0` compares without a call.
        let schema = self[within].schema;
        for known in &self.word(name.symbol).meanings {
            if known.schema.0 == schema.0 {
                return Ok(Some(known.key));
            }
        }

        // A clash with the schema's own declaration is reported where that is declared.
        let found = self.candidates(schema, name.symbol);
        let own = found.keys.iter().copied().find(|&key| self[key].schema == schema);
        match (own, found.keys.as_slice()) {
            (Some(key), _) | (None, &[key]) => {
                self.word(name.symbol).meanings.push(Meaning { schema, key });
                Ok(Some(key))
            }
            (None, &[first, second, ..]) => Err(self.ambiguous(name, first, second)),
            (None, []) => found.faults.into_iter().next().map_or(Ok(None), Err),
        }
    }

    /// What `within`, or an algorithm around it, declares under `symbol`.
    fn nested_meaning(&self, within: Key, symbol: Symbol) -> Option<Key> {
        if self.nested.is_empty() {
            return None;
        }

        let mut scope = within;
        loop {
            if let Some(&key) = self.nested.get(&(scope, symbol)) {
                return Some(key);
            }
            scope = self[scope].parent?;
        }
    }

    /// Everything that `schema` declares or interfaces under `symbol`.
    fn candidates(&mut self, schema: SchemaKey, symbol: Symbol) -> Found {
        let reach = self.reach(schema);
        let mut found = Found::default();
        self.offered(schema, symbol, &mut found);

        for provider in self.word(symbol).providers.clone() {
            if let Provider::Imported { schema: importer, via: Via::Reference, from, item } =
                provider
                && importer == schema
            {
                self.imported(schema, Via::Reference, from, item, &mut found);
            }
        }
        for &other in &reach.referenced {
            self.offered(other, symbol, &mut found);
        }

        // A rule or constraint is never referred to, so its name need not be in the way.
        let can_be_referred_to = |key: &Key| can_be_interfaced(self[*key].kind, Via::Reference);
        if found.keys.iter().any(can_be_referred_to) {
            found.keys.retain(can_be_referred_to);
        } else {
            found.keys.retain(|&key| self[key].schema == schema);
        }

        self.replace_all(&mut found.keys);
        found
    }

    /// The fault that may have cost `schema` the name `symbol`: an import that is missing, or text
    /// that could not be made out.
    pub fn cause_of_absence(&mut self, schema: SchemaKey, symbol: Symbol) -> Option<Diagnostic> {
        let reach = self.reach(schema);
        let missing = reach.missing.iter().chain(&reach.missing_references).next().cloned();
        missing.or_else(|| self.gap_for(reach.used.iter().chain(&reach.referenced), symbol))
    }

    fn gap_for<'s>(
        &self,
        schemas: impl Iterator<Item = &'s SchemaKey>,
        symbol: Symbol,
    ) -> Option<Diagnostic> {
        let mut gaps = schemas.flat_map(|&schema| &self[schema].gaps);
        gaps.find(|gap| gap.may_hold(symbol)).map(Gap::cause)
    }

    /// Whether the schemas that `schema` takes whole have all been looked for, and found.
    pub fn has_read_whole_imports(&self, schema: SchemaKey) -> bool {
        let reach = self[schema].reach.as_ref();
        reach.is_some_and(|reach| reach.missing.is_empty() && reach.missing_references.is_empty())
    }

    /// Whether an enumeration that `schema` can see may have the item `symbol`.
    pub fn is_enumeration_item(&mut self, schema: SchemaKey, symbol: Symbol) -> bool {
        // The enumeration may be in a file that no name has led into yet.
        if !self.word(symbol).is_enumeration_item && !self[schema].has_read_imports {
            self.read_imports(schema);
        }
        self.word(symbol).is_enumeration_item
    }

    fn read_imports(&mut self, schema: SchemaKey) {
        self.schemas[schema.0].has_read_imports = true;

        for interface in self[schema].interfaces.clone().iter() {
            for &Import { item, .. } in &interface.items {
                let mut ignored = Found::default();
                self.imported(schema, interface.via, interface.schema, item, &mut ignored);
            }
        }
    }

    /// The schemas whose declarations `schema` takes in whole.
    pub fn whole_imports(&mut self, schema: SchemaKey) -> Vec<SchemaKey> {
        let reach = self.reach(schema);
        let mut all = reach.used.clone();
        for &referenced in &reach.referenced {
            all.extend(&self.reach(referenced).used);
        }
        all
    }

    /// Everything that `root` declares or explicitly interfaces, under each name that it has
    /// there. Reports the interfaces that fail and the names that clash.
    pub fn namespace(&mut self, root: SchemaKey) -> Vec<(Name, Key)> {
        let reach = self.reach(root);
        let mut failures = reach.missing_references.clone();
        for schema in std::iter::once(root).chain(reach.referenced.iter().copied()) {
            failures.extend(self.reach(schema).missing.iter().cloned());
        }

        let mut names = Vec::new();
        for schema in self.whole_imports(root) {
            let via = if reach.referenced.contains(&schema) { Via::Reference } else { Via::Use };
            let keys = self[schema].declarations.clone().map(Key);
            let keys = keys.filter(|&key| schema == root || can_be_interfaced(self[key].kind, via));
            names.extend(keys.map(|key| (self[key].name, key)));

            for interface in self[schema].interfaces.clone().iter() {
                if interface.via == Via::Reference && schema != root {
                    continue;
                }
                for &Import { item, alias } in &interface.items {
                    let mut found = Found::default();
                    self.imported(schema, interface.via, interface.schema, item, &mut found);
                    failures.append(&mut found.faults);
                    names.extend(found.keys.into_iter().map(|key| (alias, key)));
                }
            }
        }

        let outcome = "the import is ignored, and whatever needs it is left out";
        self.diagnostics.extend(failures.into_iter().map(|fault| fault.sacrifice(outcome)));

        for (_, key) in &mut names {
            *key = self.replace(*key);
        }
        names.retain(|(_, key)| !self.dropped.contains(key));

        let mut meanings: BTreeMap<Symbol, Key> = BTreeMap::new();
        names.retain(|&(name, key)| match meanings.get(&name.symbol) {
            None => meanings.insert(name.symbol, key).is_none(),
            Some(&first) => {
                if first != key {
                    self.report_clash(root, name, first, key);
                }
                false
            }
        });
        names
    }

    /// A clash is the fault of the schema in which the two declarations first meet.
    fn report_clash(&mut self, root: SchemaKey, name: Name, first: Key, second: Key) {
        let is_inherited = self.whole_imports(root).into_iter().any(|schema| {
            let mut found = Found::default();
            self.offered(schema, name.symbol, &mut found);
            schema != root && found.keys.contains(&first) && found.keys.contains(&second)
        });

        let fault = self.clash(root, name, first, second);
        let outcome = "the first keeps the name";
        let fault = if is_inherited { fault.fallback(outcome) } else { fault.sacrifice(outcome) };
        self.diagnostics.push(fault);
    }

    /// Adds what `schema` declares under `symbol` or has made local by `USE`.
    fn offered(&mut self, schema: SchemaKey, symbol: Symbol, found: &mut Found) {
        if self.seeking.len() > limits::CHAIN || !self.seeking.insert((schema, symbol)) {
            return;
        }

        let reach = self.reach(schema);
        let providers = self.word(symbol).providers.clone();
        for &provider in &providers {
            let Provider::Declared(key) = provider else { continue };
            let home = self[key].schema;
            if home == schema || (self[key].kind.is_data() && reach.is_used.contains(&home)) {
                found.add(key);
            }
        }

        let mut followed = BTreeSet::new();
        for provider in providers {
            if let Provider::Imported { schema: importer, via: Via::Use, from, item } = provider
                && reach.is_used.contains(&importer)
                && followed.insert((from.symbol, item.symbol))
            {
                self.imported(importer, Via::Use, from, item, found);
            }
        }

        self.seeking.remove(&(schema, symbol));
        if self.seeking.is_empty() {
            self.offers.clear();
        }
    }

    /// Adds what one item of an interface of `importer` stands for.
    pub(super) fn imported(
        &mut self,
        importer: SchemaKey,
        via: Via,
        from: Name,
        item: Name,
        found: &mut Found,
    ) {
        let schema = match self.import(from, importer) {
            Ok(schema) if self.seeking.contains(&(schema, item.symbol)) => return,
            Ok(schema) => schema,
            Err(fault) => match self.base.named(item.symbol) {
                Some(key) => return found.add(key),
                None => return found.faults.push(fault),
            },
        };

        let mut offered = Found::default();
        if let Some(known) = self.offers.get(&(schema, item.symbol)) {
            offered.keys.clone_from(known);
        } else {
            self.offered(schema, item.symbol, &mut offered);
            self.offers.insert((schema, item.symbol), offered.keys.clone());
        }
        if self.seeking.is_empty() {
            self.offers.clear();
        }

        if offered.keys.is_empty() {
            offered.keys.extend(self.base.named(item.symbol));
        }
        if offered.keys.is_empty() {
            let reach = self.reach(schema);
            let missing = reach.missing.first().cloned();
            let missing = missing.or_else(|| self.gap_for(reach.used.iter(), item.symbol));
            let fault = offered.faults.into_iter().next().or(missing);
            let fault = fault.unwrap_or_else(|| self.not_offered(importer, schema, item));
            found.faults.push(fault);
            return;
        }

        let is_fit = |key: &Key| can_be_interfaced(self[*key].kind, via);
        if !offered.keys.iter().any(is_fit) {
            found.faults.push(self.cannot_interface(item, offered.keys[0], via));
        }
        for key in offered.keys.into_iter().filter(is_fit) {
            found.add(key);
        }
    }

    fn reach(&mut self, start: SchemaKey) -> Rc<Reach> {
        if let Some(reach) = &self[start].reach {
            return reach.clone();
        }

        let mut reach = Reach { used: vec![start], is_used: [start].into(), ..Reach::default() };
        let mut next = 0;
        while let Some(&schema) = reach.used.get(next) {
            next += 1;
            for interface in self[schema].interfaces.clone().iter() {
                let is_whole = interface.items.is_empty();
                let is_in_force = interface.via == Via::Use || schema == start;
                if !is_whole || !is_in_force {
                    continue;
                }

                match self.import(interface.schema, schema) {
                    Ok(other) if interface.via == Via::Use => {
                        if reach.is_used.insert(other) {
                            reach.used.push(other);
                        }
                    }
                    Ok(other) => reach.referenced.push(other),
                    Err(fault) if interface.via == Via::Use => reach.missing.push(fault),
                    Err(fault) => reach.missing_references.push(fault),
                }
            }
        }

        self.schemas[start.0].reach.insert(Rc::new(reach)).clone()
    }
}
