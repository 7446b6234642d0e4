//! The lints find each mistake of `mistakes/`, and in published schemas only what is listed.

#[cfg(corpus)]
mod helpers {
    use std::collections::BTreeSet;
    use std::path::Path;

    use express_schema_compiler::{Input, Request, analyze, with_stack};

    #[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
    pub struct Finding {
        pub file: String,
        pub message: String,
        pub line: usize,
    }

    /// The lints of the file at `path` and of what it imports.
    pub fn findings(path: &Path) -> BTreeSet<Finding> {
        let request = Request {
            crate_root: corpus_tests::path(""),
            inputs: vec![Input::File(path.to_str().unwrap().to_owned())],
            search: vec!["smrl".to_owned()],
            is_lenient: true,
            is_unlimited: true,
            ..Request::default()
        };
        let analysis = with_stack(|| analyze(&request)).unwrap();
        analysis.lints.iter().map(|lint| finding(&lint.text)).collect()
    }

    fn finding(text: &str) -> Finding {
        let (message, rest) = text.split_once('\n').unwrap();
        let mut place = rest.trim_start().trim_start_matches("--> ").split(':');
        let file = place.next().unwrap().to_owned();
        let line = place.next().unwrap().parse().unwrap();

        // One wrong qualifier comes with hundreds of names, which the list does without.
        let message = message.split(" that has `").next().unwrap().to_owned();
        Finding { file, message, line }
    }

    /// Each line of the list is `file | message | lines`, under a `#` that gives the cause.
    pub fn listed() -> BTreeSet<Finding> {
        let list = std::fs::read_to_string("expected/lints.txt").unwrap();

        let mut findings = BTreeSet::new();
        for entry in list.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
            let [file, message, lines] = entry.split(" | ").collect::<Vec<_>>()[..] else {
                panic!("{entry}");
            };
            for line in lines.split(' ').map(|line| line.parse().unwrap()) {
                findings.insert(Finding {
                    file: file.to_owned(),
                    message: message.to_owned(),
                    line,
                });
            }
        }
        findings
    }
}

#[cfg(corpus)]
use helpers::*;

corpus_tests::corpus_tests! {
    #[test]
    fn each_mistake_gets_one_lint_on_its_line() {
        let files = corpus_tests::files("mistakes");
        assert!(files.len() >= 28);

        for path in files {
            let text = std::fs::read_to_string(&path).unwrap();
            let marked = text.lines().position(|line| line.contains("-- the mistake")).unwrap() + 1;
            let found = Vec::from_iter(findings(&path));
            assert!(matches!(&found[..], [only] if only.line == marked), "{}: {found:?}", path.display());
        }
    }

    #[test]
    /// All of the library takes minutes, so unless `WHOLE_LIBRARY` is set this tries one file in forty.
    fn published_schemas_have_only_the_lints_that_are_listed() {
        let is_whole = std::env::var_os("WHOLE_LIBRARY").is_some();
        let library = corpus_tests::files("smrl").into_iter().step_by(if is_whole { 1 } else { 40 });
        let files = Vec::from_iter(corpus_tests::files("long-forms").into_iter().chain(library));
        let found = std::collections::BTreeSet::from_iter(files.iter().flat_map(|path| findings(path)));

        let listed = listed();
        let unlisted = Vec::from_iter(found.difference(&listed));
        assert!(unlisted.is_empty(), "compare these with the schemas, and list them: {unlisted:#?}");

        // A file's lints may show only when another imports it, which a long form never does.
        let is_due = |finding: &&Finding| is_whole || finding.file.starts_with("long-forms");
        let gone = Vec::from_iter(listed.difference(&found).filter(is_due));
        assert!(gone.is_empty(), "these are no longer found: {gone:#?}");
    }
}
