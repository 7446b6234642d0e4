//! Parses declarations when they are needed.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::{Declared, Key, Scopes};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::syntax::{self, ast};

/// Cargo is compiling other crates at the same time.
const MOST_THREADS: usize = 4;
const DECLARATIONS_PER_THREAD: usize = 100;

struct Parsed {
    tree: ast::Declaration,
    faults: Vec<Diagnostic>,
}

impl Scopes {
    pub fn tree(&mut self, key: Key) -> Arc<ast::Declaration> {
        #[cfg(feature = "editor")]
        if self[key].tree.is_none() {
            self.reuse_tree(key);
        }
        if let Some(tree) = &self[key].tree {
            return tree.clone();
        }

        let file = self[key].name.span.file;
        let parsed = parse(&self[key], &self.files[&file], &self.library.sources[file].text);
        self.keep(key, parsed)
    }

    /// Parses `keys` on all cores. Parsing is most of the time that a long form takes.
    pub fn parse_ahead(&mut self, keys: &[Key]) {
        #[cfg(feature = "editor")]
        let keys = Vec::from_iter(keys.iter().copied().filter(|&key| !self.reuse_tree(key)));

        // `Scopes` as a whole cannot be shared between threads.
        let files = &self.files;
        let sources = &self.library.sources;
        let declarations = &self.declarations;

        #[cfg(feature = "editor")]
        let interruption = self.observer.as_ref().map(|observer| observer.interruption());

        let next = AtomicUsize::new(0);
        let work = || {
            let taken = std::iter::from_fn(|| keys.get(next.fetch_add(1, Ordering::Relaxed)));
            #[cfg(feature = "editor")]
            let taken =
                taken.take_while(|_| !interruption.is_some_and(|it| it.load(Ordering::Relaxed)));
            let parse = |&key: &Key| {
                let file = declarations[key.0].name.span.file;
                (key, parse(&declarations[key.0], &files[&file], &sources[file].text))
            };
            taken.map(parse).collect::<Vec<_>>()
        };

        let cores = thread::available_parallelism().map_or(1, usize::from);
        let threads = cores.min(MOST_THREADS).min(keys.len() / DECLARATIONS_PER_THREAD);
        let mut parsed = thread::scope(|scope| {
            let spawn = |_| {
                thread::Builder::new().stack_size(limits::STACK_BYTES).spawn_scoped(scope, work)
            };
            // This thread works too, so a helper that cannot be started costs only time.
            let helpers: Vec<_> = (1..threads).flat_map(spawn).collect();
            let mut parsed = work();
            parsed.extend(helpers.into_iter().flat_map(|helper| helper.join()).flatten());
            parsed
        });

        #[cfg(feature = "editor")]
        self.stop_if_interrupted();

        // The faults must come in the same order however the work was shared out.
        parsed.sort_by_cached_key(|(key, _)| *key);
        for (key, parsed) in parsed {
            self.keep(key, parsed);
        }
    }

    fn note_broken(&mut self, key: Key, fault: Diagnostic) {
        let Declared { kind, name, schema, .. } = self[key];
        if matches!(kind, ast::Kind::Type | ast::Kind::Constant) {
            let gap = self.files[&name.span.file].gap_in(&self[key].piece(), fault.clone());
            self.schemas[schema.0].gaps.push(gap);
        }
        self.broken.push((key, fault));
    }

    fn keep(&mut self, key: Key, Parsed { tree, faults }: Parsed) -> Arc<ast::Declaration> {
        if let (ast::Body::Broken(_), Some(fault)) = (&tree.body, faults.first()) {
            self.note_broken(key, fault.clone());
        }

        let tree = Arc::new(tree);
        #[cfg(feature = "editor")]
        if faults.is_empty() {
            self.keep_for_reuse(&tree);
        }

        for fault in faults {
            self.diagnostics.push(self.with_import_chain(fault, self[key].schema));
        }
        self.declarations[key.0].tree.insert(tree).clone()
    }
}

fn parse(declared: &Declared, file: &syntax::File, text: &str) -> Parsed {
    let mut faults = Vec::new();
    let tree = file.parse_declaration(&declared.piece(), text, &mut faults);
    Parsed { tree, faults }
}
