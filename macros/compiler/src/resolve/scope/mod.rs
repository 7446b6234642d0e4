//! The schemas that have been loaded, and what a name means in each (ISO 10303-11 clause 11).
//!
//! Everything is lazy: a file is read when a name leads into it, and a declaration is parsed when
//! it is interfaced.

mod base;
mod bundled;
#[cfg(feature = "editor")]
mod editor;
mod imports;
mod load;
mod loans;
mod lookup;
mod parse;
#[cfg(feature = "editor")]
mod reuse;
mod unknown;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Index, Range};
use std::rc::Rc;
use std::sync::Arc;

use crate::Origin;
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Library, Span};
use crate::syntax::ast::{self, Interface, Kind, Name, Via};
use crate::syntax::{self, Extent, Gap, Interner, Piece, Symbol, Unparsed};

pub use imports::Imports;
pub use loans::Loan;
#[cfg(feature = "editor")]
pub use {editor::Contents, loans::UPSTREAM_PREFIX};

/// An index into [`Scopes::schemas`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct SchemaKey(pub usize);

/// An index into [`Scopes::declarations`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key(pub usize);

pub struct Schema {
    pub name: Name,
    pub declarations: Range<usize>,
    /// The `SCHEMA` line.
    head: Span,
    interfaces: Rc<[Interface]>,
    gaps: Vec<Gap>,
    /// The schema whose interface first led here.
    imported_by: Option<SchemaKey>,
    /// The schemas that it interfaces whole, once known.
    reach: Option<Rc<lookup::Reach>>,
    /// Whether the schemas that it imports items from have all been read.
    has_read_imports: bool,
}

impl Schema {
    /// Whether it imports nothing, as a long form does.
    pub fn is_self_contained(&self) -> bool {
        self.interfaces.is_empty()
    }
}

/// A declaration, parsed or not.
pub struct Declared {
    pub kind: Kind,
    pub name: Name,
    pub schema: SchemaKey,
    /// The algorithm that it is declared in.
    pub parent: Option<Key>,
    /// Empty inside an algorithm, where a declaration comes with its tree.
    extent: Extent,
    tree: Option<Arc<ast::Declaration>>,
}

impl Declared {
    fn piece(&self) -> Piece {
        Piece { kind: self.kind, name: self.name, extent: self.extent }
    }
}

/// One way in which a schema has a name.
#[derive(Clone, Copy)]
enum Provider {
    Declared(Key),
    Imported { schema: SchemaKey, via: Via, from: Name, item: Name },
}

/// What is known about one word.
#[derive(Default)]
struct Word {
    providers: Vec<Provider>,
    meanings: Vec<Meaning>,
    is_enumeration_item: bool,
}

/// What a word has been found to mean in one schema.
struct Meaning {
    schema: SchemaKey,
    key: Key,
}

pub struct Scopes {
    pub library: Library,
    pub interner: Interner,
    pub diagnostics: Vec<Diagnostic>,
    pub schemas: Vec<Schema>,
    pub declarations: Vec<Declared>,
    /// The schemas of the files named.
    pub roots: Vec<SchemaKey>,
    /// The schemas of the files in `with`.
    pub additions: Vec<SchemaKey>,
    pub base: base::Base,
    pub loans: loans::Loans,
    /// The declarations that `lenient = true` has left out.
    pub dropped: BTreeSet<Key>,
    #[cfg(feature = "editor")]
    pub observer: Option<super::Observer>,
    #[cfg(feature = "editor")]
    reuse: reuse::Reuse,
    files: BTreeMap<FileId, Arc<syntax::File>>,
    origins: BTreeMap<FileId, Origin>,
    /// Each schema that has been asked for. A failure is kept too: its message is slow to make.
    by_name: BTreeMap<Symbol, Result<SchemaKey, Diagnostic>>,
    /// Indexed by symbol.
    words: Vec<Word>,
    /// The declarations that could not be parsed, each with its first fault.
    broken: Vec<(Key, Diagnostic)>,
    nested: BTreeMap<(Key, Symbol), Key>,
    /// The lookups under way, which cyclic imports would repeat for ever.
    seeking: BTreeSet<(SchemaKey, Symbol)>,
    /// What they have found so far, so that diamonds of imports are searched once. A search cut
    /// short by a cycle is good only for the lookup around it, so this is then forgotten.
    offers: BTreeMap<(SchemaKey, Symbol), Vec<Key>>,
}

impl Scopes {
    /// The text at `span`.
    pub fn text(&self, span: Span) -> &str {
        self.library.sources.text(span)
    }

    /// The code at `span` on one line, without remarks.
    pub fn compact(&self, span: Span) -> String {
        self.files[&span.file].compact(span, &self.library.sources[span.file].text)
    }

    pub fn remarks(&self, file: FileId) -> syntax::Remarks<'_> {
        self.files[&file].remarks(&self.library.sources[file].text)
    }

    /// What can be told of a declaration at the level of a schema without parsing it.
    pub fn unparsed(&self, key: Key) -> Unparsed<'_> {
        let declared = &self[key];
        self.files[&declared.name.span.file].unparsed(&declared.piece())
    }

    /// The select or enumeration `key`, if it is `BASED_ON` another. It is not parsed for this.
    pub fn extension(&self, key: Key) -> Option<ast::Constructed> {
        // This is asked of every declaration in a library, and most are not types.
        if self[key].kind == Kind::Type { self.unparsed(key).extension() } else { None }
    }

    /// Forgets what one pass of resolving has bound. What has been read and parsed is kept.
    pub fn unbind(&mut self) {
        self.base = base::Base::default();
        self.nested.clear();
        for word in &mut self.words {
            word.meanings.clear();
        }
    }

    /// Each entity in the files read, whether or not its schema is in use, apart
    /// from those whose names are at `known`.
    pub fn entities_outside(
        &self,
        known: &BTreeSet<Span>,
    ) -> impl Iterator<Item = (Name, Unparsed<'_>)> {
        self.files.values().flat_map(move |file| {
            let pieces = file.outline.schemas.iter().flat_map(|schema| &schema.declarations);
            pieces
                .filter(move |piece| {
                    piece.kind == Kind::Entity && !known.contains(&piece.name.span)
                })
                .map(|piece| (piece.name, file.unparsed(piece)))
        })
    }

    /// The schema `name`, if it has been read.
    pub fn schema_called(&self, name: Symbol) -> Option<SchemaKey> {
        self.by_name.get(&name)?.as_ref().ok().copied()
    }

    /// What the schemas that were read declare under `name`.
    pub fn declarations_of(&self, name: Symbol) -> impl Iterator<Item = Key> {
        self.providers(name).iter().filter_map(|provider| match *provider {
            Provider::Declared(key) => Some(key),
            Provider::Imported { .. } => None,
        })
    }

    /// Whether any of them imports something under `name`.
    pub fn is_imported(&self, name: Symbol) -> bool {
        self.providers(name).iter().any(|provider| matches!(provider, Provider::Imported { .. }))
    }

    /// The schemas that an import names, and that could not be found.
    pub fn missing_schemas(&self) -> impl Iterator<Item = &str> {
        let missing = self.by_name.iter().filter(|(_, found)| found.is_err());
        missing.map(|(&name, _)| self.interner.text(name))
    }

    /// The macro argument that led to `file`.
    pub fn origin(&self, file: FileId) -> Option<Origin> {
        self.origins.get(&file).copied()
    }

    /// The items of all enumerations loaded so far.
    pub fn enumeration_item_names(&self) -> impl Iterator<Item = &str> {
        let items = (0..).zip(&self.words).filter(|(_, word)| word.is_enumeration_item);
        items.map(|(symbol, _)| self.interner.text(Symbol(symbol)))
    }

    fn providers(&self, symbol: Symbol) -> &[Provider] {
        self.words.get(symbol.0 as usize).map_or(&[], |word| &word.providers)
    }

    fn word(&mut self, symbol: Symbol) -> &mut Word {
        let index = symbol.0 as usize;
        if index >= self.words.len() {
            self.words.resize_with(index + 1, Word::default);
        }
        &mut self.words[index]
    }
}

impl Index<Key> for Scopes {
    type Output = Declared;

    fn index(&self, key: Key) -> &Declared {
        &self.declarations[key.0]
    }
}

impl Index<SchemaKey> for Scopes {
    type Output = Schema;

    fn index(&self, key: SchemaKey) -> &Schema {
        &self.schemas[key.0]
    }
}
