//! Hands the tokens and trees of unchanged files from one compilation to the next. Making them is
//! half of the work for a module, and a keystroke changes only one file.
//!
//! They hold symbols and file numbers. So the interner goes along, and a file is reused only under
//! its old number, which it has unless the imports before it have changed.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Key, Scopes};
use crate::source::{FileId, Span};
use crate::syntax::{self, ast};

/// Each half-typed word stays in the interner. After so many, a compilation starts from nothing.
const MOST_NEW_WORDS: usize = 2000;

#[derive(Default)]
pub struct Reuse {
    /// The earlier text and tokens of each file that has not been asked for yet.
    offered: BTreeMap<FileId, (String, Arc<syntax::File>)>,
    /// The trees that were parsed without a fault, by the place of their name.
    trees: BTreeMap<FileId, BTreeMap<Span, Arc<ast::Declaration>>>,
    /// How many words the compilation had that started from nothing.
    first_words: Option<usize>,
}

impl Scopes {
    /// No file may have been outlined yet.
    pub fn succeed(&mut self, earlier: &Self) {
        let first_words = earlier.reuse.first_words.unwrap_or(earlier.interner.word_count());
        if earlier.interner.word_count() > first_words + MOST_NEW_WORDS {
            return;
        }

        self.interner = earlier.interner.clone();
        self.reuse.first_words = Some(first_words);
        for (&id, file) in &earlier.files {
            let text = earlier.library.sources[id].text.clone();
            self.reuse.offered.insert(id, (text, file.clone()));
            self.reuse.trees.extend(earlier.reuse.trees.get(&id).map(|trees| (id, trees.clone())));
        }
    }

    pub(super) fn reuse_file(&mut self, id: FileId) {
        let Some((text, file)) = self.reuse.offered.remove(&id) else { return };
        if text == self.library.sources[id].text {
            self.files.insert(id, file);
        } else {
            self.reuse.trees.remove(&id);
        }
    }

    /// Gives `key` its earlier tree. Returns whether there is one.
    pub(super) fn reuse_tree(&mut self, key: Key) -> bool {
        let name = self[key].name.span;
        let Some(tree) = self.reuse.trees.get(&name.file).and_then(|trees| trees.get(&name)) else {
            return false;
        };
        self.declarations[key.0].tree.get_or_insert_with(|| tree.clone());
        true
    }

    /// `tree` has been parsed without a fault.
    pub(super) fn keep_for_reuse(&mut self, tree: &Arc<ast::Declaration>) {
        let name = tree.name.span;
        self.reuse.trees.entry(name.file).or_default().insert(name, tree.clone());
    }
}
