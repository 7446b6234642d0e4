//! Watches the resolver for an editor, which so learns what a name means from the very code that
//! decides it.
//!
//! The resolver calls an `observe` method wherever it binds a name. That notes the meaning, or, if
//! the name stands for the cursor, offers all that would have been accepted there.
//!
//! Invariant: a [`Meaning`] has no index of a row, since `lenient` may number the rows again.

mod completion;
mod index;
mod offer;
mod references;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Resolver;
use super::scope::{Key, Scopes};
use crate::source::Span;
use crate::syntax::Symbol;
use crate::syntax::ast::{self, Kind, Name};
use crate::tables::{AttributeId, EntityId, TypeId};

pub use completion::complete;
pub use index::{Index, Use};
pub use offer::{Offer, Sort};
pub use references::find_uses;

#[derive(Default)]
pub struct Observer {
    interruption: Arc<AtomicBool>,
    uses: Vec<Use>,
    /// The only declarations whose rules and bodies are wanted, if not all are.
    focus: Option<BTreeSet<Key>>,
    /// The name that stands for the word being typed.
    cursor: Option<Symbol>,
    offers: Vec<Offer>,
}

/// Work was dropped, since its result was no longer wanted.
#[derive(Debug)]
pub struct Interrupted;

/// What a name stands for. A span is that of the name in a declaration.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Meaning {
    /// A schema, or what a schema or an algorithm declares.
    Global(Span),
    Variable(Span),
    Exact(Target),
    /// An attribute that is sought by name, in a value of this entity or select if that is known.
    Member(Symbol, Option<Key>),
    /// An enumeration item whose type is not said.
    Item(Symbol),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Target {
    pub declared: Span,
    /// For an attribute that is redeclared, the declaration that gave it its name.
    pub first: Span,
}

impl Target {
    fn at(declared: Span) -> Self {
        Self { declared, first: declared }
    }
}

impl Observer {
    /// The work unwinds with [`Interrupted`] soon after `interruption` is set.
    pub fn new(interruption: Arc<AtomicBool>) -> Self {
        Self { interruption, ..Self::default() }
    }

    pub fn interruption(&self) -> &AtomicBool {
        &self.interruption
    }
}

impl Scopes {
    pub(super) fn stop_if_interrupted(&self) {
        if self.observer.as_ref().is_some_and(|it| it.interruption.load(Ordering::Relaxed)) {
            std::panic::resume_unwind(Box::new(Interrupted));
        }
    }

    pub(super) fn observe(&mut self, name: Name, meaning: Meaning) {
        if let Some(observer) = &mut self.observer {
            observer.uses.push(Use { span: name.span, meaning });
        }
    }

    pub(super) fn observe_declaration(&mut self, name: Name, key: Option<Key>) {
        if let Some(key) = key {
            self.observe(name, Meaning::Global(self[key].name.span));
        }
    }

    fn is_cursor(&self, name: Name) -> bool {
        self.observer.as_ref().is_some_and(|observer| observer.cursor == Some(name.symbol))
    }
}

impl Resolver {
    /// Whether the rules and bodies of `key` are not wanted. If nothing is, the work stops here.
    pub(super) fn passes_over(&self, key: Key) -> bool {
        self.scopes.stop_if_interrupted();

        let focus = self.scopes.observer.as_ref().and_then(|observer| observer.focus.as_ref());
        focus.is_some_and(|focus| !focus.contains(&self.outermost(key)))
    }

    /// `name` must be of one of `kinds`.
    pub(super) fn observe_search(&mut self, name: Name, kinds: &[Kind]) {
        if !self.scopes.is_cursor(name) {
            return;
        }
        self.offer_declarations(self.scopes[self.current].schema, kinds);

        // A word that starts a statement may yet become the target of an assignment.
        if kinds == [Kind::Procedure] {
            self.offer_variables();
        }
    }

    /// `name` stands for a value.
    pub(super) fn observe_value(&mut self, name: Name) {
        if self.scopes.is_cursor(name) {
            return self.offer_values();
        }

        let variable = self.variables_in_view().find(|bound| bound.symbol == name.symbol);
        if let Some(variable) = variable {
            self.scopes.observe(name, Meaning::Variable(variable.span));
        }
    }

    /// The arguments of a built-in call are resolved only if there are `wanted` of them, which there
    /// are not while they are being typed.
    pub(super) fn observe_arguments(&mut self, written: &[ast::Expression], wanted: usize) {
        let is_typing = self.scopes.observer.as_ref().is_some_and(|it| it.cursor.is_some());
        if is_typing && written.len() != wanted {
            self.arguments(written);
        }
    }

    pub(super) fn observe_binding(&mut self, name: Name) {
        self.scopes.observe(name, Meaning::Variable(name.span));
    }

    /// `name` has been sought among the attributes of `entity`.
    pub(super) fn observe_attribute(
        &mut self,
        name: Name,
        entity: EntityId,
        found: Option<AttributeId>,
    ) {
        if self.scopes.is_cursor(name) {
            self.offer_attributes(entity);
        } else if let Some(attribute) = found {
            self.scopes.observe(name, Meaning::Exact(self.target(attribute)));
        }
    }

    pub(super) fn observe_member(
        &mut self,
        name: Name,
        entity: Option<EntityId>,
        select: Option<TypeId>,
    ) {
        let select = select.map(|id| self.types[id.index()].key);
        if let Some(select) = select.filter(|_| self.scopes.is_cursor(name)) {
            return self.offer_members(select);
        }

        let owner = entity.map(|id| self.entities[id.index()].key).or(select);
        self.scopes.observe(name, Meaning::Member(name.symbol, owner));
    }

    /// `name` is an item of `enumeration`, or of any.
    pub(super) fn observe_item(&mut self, name: Name, enumeration: Option<TypeId>) {
        let family = enumeration.into_iter().flat_map(|id| self.tables.bases(id).chain([id]));
        let keys = family.map(|id| self.types[id.index()].key);
        let items: Vec<Name> = keys.flat_map(|key| self.scopes.enumeration_items(key)).collect();
        if self.scopes.is_cursor(name) {
            return self.offer_items(&items);
        }

        let meaning = match items.iter().find(|item| item.symbol == name.symbol) {
            Some(item) => Meaning::Exact(Target::at(item.span)),
            None => Meaning::Item(name.symbol),
        };
        self.scopes.observe(name, meaning);
    }

    fn target(&self, attribute: AttributeId) -> Target {
        let name = |id: AttributeId| self.attributes[id.index()].name;
        let Some(first) = self.tables[attribute].redeclares else {
            return Target::at(name(attribute).span);
        };

        // One that is RENAMED starts afresh.
        let named = self.attributes_of(self.tables[attribute].owner).find(|&id| {
            self.tables.first_declaration(id) == first && name(id).symbol == name(attribute).symbol
        });
        Target { declared: name(attribute).span, first: name(named.unwrap_or(attribute)).span }
    }

    /// Resolves `keys`, and of the other declarations only the structure that those need.
    fn resolve_only(&mut self, keys: BTreeSet<Key>) {
        self.scopes.build_on_loans();
        if let &[root] = self.scopes.roots.as_slice()
            && !self.scopes.additions.is_empty()
        {
            let base = self.scopes.namespace(root);
            self.make_base(&base);
        }

        for &key in &keys {
            self.interface(key);
            if self.scopes[key].kind == Kind::SubtypeConstraint {
                self.interface_subject(key);
            }
        }
        self.observer().focus = Some(keys);
        self.finish();
        self.prune_subtypes();
    }

    /// A subtype constraint is resolved only if its entity has a row.
    fn interface_subject(&mut self, constraint: Key) {
        for name in self.scopes.unparsed(constraint).names_in_head() {
            if let Ok(Some(entity)) = self.scopes.lookup(constraint, name) {
                self.interface(entity);
            }
        }
    }

    fn observer(&mut self) -> &mut Observer {
        self.scopes.observer.get_or_insert_default()
    }
}
