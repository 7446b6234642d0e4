//! Finds what one word means throughout many files, by resolving only the declarations that have it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::Index;
use crate::resolve::Resolver;
use crate::resolve::scope::{Key, Scopes};
use crate::source::Sources;

/// Indexes each use of `word` in `paths`. `homes` are the files that declare what is sought.
pub fn find_uses(
    mut scopes: Scopes,
    word: &str,
    paths: &BTreeSet<PathBuf>,
    homes: &[&Path],
) -> (Index, Sources) {
    let symbol = scopes.interner.intern(word);
    let mut keys = BTreeSet::new();

    for path in paths {
        // A long form cannot mean what another file declares.
        let is_home = homes.contains(&path.as_path());
        let Some(file) = scopes.load(path) else { continue };
        if !is_home && !scopes.has_imports(file) {
            continue;
        }

        for schema in scopes.enter_file(file) {
            let mut names = scopes.observe_interfaces(schema, |name| name == symbol);
            names.push(symbol);

            let mentions =
                |&key: &Key| scopes.unparsed(key).names().any(|it| names.contains(&it.symbol));
            keys.extend(scopes[schema].declarations.clone().map(Key).filter(mentions));
        }
    }

    let mut resolver = Resolver::new(scopes);
    resolver.resolve_only(keys);
    resolver.prune_types();
    (resolver.index(), resolver.scopes.library.sources)
}
