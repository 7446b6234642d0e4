//! Real schemas that are loaded at run time, and real models that are compared.

#[cfg(corpus)]
mod edits;

#[cfg(corpus)]
use {
    express_schema::{Schema, part21},
    fastrand::Rng,
    std::path::PathBuf,
    suite::exporting::export,
};

/// Every exchange file of the corpus that is no larger than `bytes`.
#[cfg(corpus)]
fn files(bytes: u64) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        ["exchange", "as-found", "verdicts"].into_iter().flat_map(corpus_tests::files).collect();
    paths.retain(|path| part21::read_header(path).is_ok());

    // A compressed file is many times as large as it looks.
    let is_packed = |path: &PathBuf| path.parent().unwrap().ends_with("compressed");
    paths.retain(|path| {
        path.metadata().unwrap().len() <= bytes / if is_packed(path) { 20 } else { 1 }
    });
    paths
}

/// `WHOLE_LIBRARY=1` lifts the limit on the size of files.
#[cfg(corpus)]
fn size_limit(bytes: u64) -> u64 {
    if std::env::var_os("WHOLE_LIBRARY").is_some() { u64::MAX } else { bytes }
}

corpus_tests::corpus_tests! {
    #[test]
    fn a_loaded_schema_gives_the_reports_of_the_compiled_one() {
        let mut loaded = std::collections::HashMap::new();
        let mut findings = 0;

        for path in files(size_limit(500_000)) {
            let compiled = corpus_tests::schema_for(&path);
            let entry = loaded.entry(corpus_tests::long_form_for(&path));
            let loaded = *entry.or_insert_with_key(|long_form| Schema::load(long_form).unwrap());

            let outcome = |schema: Schema| {
                let file = part21::open(schema, &path).unwrap();
                let mut bytes = Vec::new();
                file.write(&mut bytes).unwrap();
                let report = file.validate();
                (report.violations.len(), format!("{:?} {report:?}", file.problems), bytes)
            };
            let expected = outcome(compiled);
            assert!(outcome(loaded) == expected, "{}", path.display());
            findings += expected.0;
        }
        assert!(findings > 300 && loaded.len() >= 6, "{findings} {}", loaded.len());
    }

    #[test]
    fn a_renumbered_and_reordered_copy_has_no_difference() {
        let mut random = Rng::with_seed(0);
        for path in files(size_limit(3_000_000)) {
            let model = corpus_tests::open(&path).model;
            let copy = export(corpus_tests::schema_for(&path), &model, &mut random).model;
            let diff = model.diff(&copy);
            assert!(diff.is_empty(), "{}: {:.2000}", path.display(), diff.to_string());
        }
    }

    #[test]
    /// No key is unique then, and every instance has twins.
    fn edits_are_found_among_equal_copies_of_a_model() {
        for name in ["ifc/Roof-01_BCAD.ifc", "step/as1-oc-214.stp"] {
            let path = corpus_tests::path("exchange").join(name);
            let schema = corpus_tests::schema_for(&path);
            let one = corpus_tests::open(&path).model;
            let mut old = one.clone();
            (1..10).for_each(|_| drop(old.merge(&one).unwrap()));

            for seed in 0..4 {
                let mut random = Rng::with_seed(seed);
                let has_name = |it: &express_schema::Instance<'_>| it.attribute("name").is_some_and(|name| name.is_unset() || name.as_str().is_some());
                let mut edited = old.clone();
                for instance in random.choose_multiple(old.instances().filter(has_name), 10) {
                    edited.set_attribute(instance, "name", format!("new {}", instance.id())).unwrap();
                }

                let diff = old.diff(&export(schema, &edited, &mut random).model);
                let counts = (diff.changed.len(), diff.added.len(), diff.removed.len());
                assert_eq!(counts, (10, 0, 0), "{name}, seed {seed}: {:.3000}", diff.to_string());
            }
        }
    }

    #[test]
    /// `EDIT_SEEDS=20` tries each file more often.
    fn a_few_random_edits_give_exactly_those() {
        let seeds = std::env::var("EDIT_SEEDS").map_or(1, |count| count.parse().unwrap());
        let mut failures = Vec::new();

        let mut paths = files(size_limit(3_000_000));
        paths.retain(|path| path.starts_with(corpus_tests::path("exchange")));
        for path in &paths {
            let schema = corpus_tests::schema_for(path);
            let old = corpus_tests::open(path).model;
            for seed in 0..seeds {
                let mut random = Rng::with_seed(seed);
                let (edited, made) = edits::make(schema, &old, &mut random);
                let new = export(schema, &edited, &mut random);

                let diff = old.diff(&new.model);
                if edits::told_by(&diff, &new, &made) != made {
                    failures.push(format!("{}, seed {seed}: {made:?}\n{:.1500}", corpus_tests::name(path), diff.to_string()));
                }
            }
        }
        let tries = paths.len() as u64 * seeds;
        assert!(failures.is_empty(), "{} of {tries}:\n{}", failures.len(), failures.join("\n\n"));
    }
}
