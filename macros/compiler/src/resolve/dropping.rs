//! For `lenient = true`: leaves out each declaration whose error has no fallback, together with
//! those that cannot stand without it.
//!
//! A rule or an algorithm that only mentions it stays, and is unevaluated if it gets that far.

use std::collections::{BTreeMap, BTreeSet};

use super::Resolver;
use super::scope::Key;
use crate::Severity;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::Kind;

#[derive(Default)]
pub struct Casualties {
    /// The declarations that each error leaves ill defined. A missing import may hit many.
    by_error: BTreeMap<Identity, Vec<Key>>,
    dependencies: Vec<Dependency>,
}

/// What makes two reports one.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Identity {
    span: Option<Span>,
    message: String,
}

struct Dependency {
    dependent: Key,
    needed: Key,
}

impl Resolver {
    /// Notes that `error` leaves the current declaration ill defined.
    pub(super) fn blame_current(&mut self, error: Diagnostic) -> Diagnostic {
        let key = self.outermost(self.current);
        let identity = Identity { span: error.span, message: error.message.clone() };
        self.casualties.by_error.entry(identity).or_default().push(key);

        let name = self.text(self.scopes[key].name);
        error.sacrifice(format!("`{name}` is left out, with whatever needs it"))
    }

    /// Notes that the current declaration needs `key`, if it could not stand without it.
    pub(super) fn note_dependency(&mut self, needed: Key) {
        if matches!((self.severity, self.fallback), (Severity::Error, None)) {
            self.casualties.dependencies.push(Dependency { dependent: self.current, needed });
        }
    }

    /// Marks what is to be left out, and says so on each error. Returns whether there is anything.
    pub(super) fn drop_faulty(&mut self) -> bool {
        if self.casualties.by_error.is_empty() {
            return false;
        }
        let before = self.scopes.dropped.len();
        let dependents = self.dependents();

        for (error, faulty) in std::mem::take(&mut self.casualties.by_error) {
            let faulty = BTreeSet::from_iter(faulty);
            let lost = self.drop_with_dependents(&faulty, &dependents);
            let outcome = self.describe_loss(&faulty, &lost);
            for fault in &mut self.scopes.diagnostics {
                if fault.span == error.span && fault.message == error.message {
                    *fault = fault.clone().sacrifice(&outcome);
                }
            }
        }
        self.scopes.dropped.len() > before
    }

    /// For each declaration, those that cannot stand without it.
    fn dependents(&mut self) -> BTreeMap<Key, Vec<Key>> {
        let mut dependents: BTreeMap<Key, Vec<Key>> = BTreeMap::new();
        for &Dependency { dependent, needed } in &self.casualties.dependencies {
            dependents.entry(needed).or_default().push(self.outermost(dependent));
        }

        for key in (0..self.rows.len()).map(Key) {
            let is_constraint =
                matches!(self.scopes[key].kind, Kind::Rule | Kind::SubtypeConstraint);
            if is_constraint && self.row(key).is_some() && self.scopes[key].parent.is_none() {
                for entity in self.visible_subjects(key).unwrap_or_default() {
                    dependents.entry(entity).or_default().push(key);
                }
            }
        }
        dependents
    }

    /// Returns the dependents that had not been dropped already.
    fn drop_with_dependents(
        &mut self,
        faulty: &BTreeSet<Key>,
        dependents: &BTreeMap<Key, Vec<Key>>,
    ) -> BTreeSet<Key> {
        self.scopes.dropped.extend(faulty);

        let mut lost = BTreeSet::new();
        let mut pending = Vec::from_iter(faulty);
        while let Some(key) = pending.pop() {
            for dependent in dependents.get(key).into_iter().flatten() {
                if self.scopes.dropped.insert(*dependent) {
                    lost.insert(*dependent);
                    pending.push(dependent);
                }
            }
        }
        lost
    }

    fn describe_loss(&self, faulty: &BTreeSet<Key>, lost: &BTreeSet<Key>) -> String {
        let list = |keys: &BTreeSet<Key>| {
            let names = keys.iter().map(|&key| format!("`{}`", self.text(self.scopes[key].name)));
            names.collect::<Vec<String>>().join(", ")
        };
        let verb = if faulty.len() == 1 { "is" } else { "are" };

        let mut text = format!("{} {verb} left out", list(faulty));
        if !lost.is_empty() {
            text += &format!(", and in consequence {}", list(lost));
        }
        text
    }

    /// The declaration of a schema that is or holds `key`.
    pub(super) fn outermost(&self, mut key: Key) -> Key {
        while let Some(parent) = self.scopes[key].parent {
            key = parent;
        }
        key
    }
}
