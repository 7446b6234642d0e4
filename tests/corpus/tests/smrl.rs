//! ISO's module and resource library works as it is shipped.

#[cfg(corpus)]
mod modules {
    macro_rules! from_smrl {
        ($name:ident, $module:literal $(, $($option:tt)*)?) => {
            express_schema::express_schema!(
                concat!(env!("CORPUS"), "/smrl/modules/", $module, ".exp"),
                search = [concat!(env!("CORPUS"), "/smrl")],
                name = $name,
                $($($option)*)?
            );
        };
    }

    from_smrl!(certification, "certification/mim", warnings = deny);
    from_smrl!(ap242, "ap242_managed_model_based_3d_engineering/mim", only = [], warnings = allow);
    // These lose declarations, and what is left must pass rustc.
    from_smrl!(symbols, "schematic_element/arm", lenient = true, warnings = allow);
    from_smrl!(catalog, "catalog_data_information/arm_lf", lenient = true, warnings = allow);
}

/// The example, with its modules and all beneath them taken from the library.
#[cfg(corpus)]
#[allow(dead_code)]
mod disposition_example {
    include!(concat!(env!("OUT_DIR"), "/disposition.rs"));

    #[test]
    fn it_runs_and_validates() {
        let out = run(&Path::new(env!("CARGO_TARGET_TMPDIR")).join("disposition.stp")).unwrap();
        assert!(out.contains("certified by C-4 at final inspection\n"), "{out}");
        assert!(out.contains("Validated: 0 violated, 0 unevaluated\n"), "{out}");
        assert!(out.contains("document_file.WR3 is violated"), "{out}");
    }
}

#[cfg(corpus)]
mod sweep {
    use std::path::Path;

    use express_schema_compiler::{Analysis, Severity, emit, with_stack};

    fn errors(analysis: &Analysis) -> impl Iterator<Item = &str> {
        let errors = analysis.reports.iter().filter(|report| report.severity == Severity::Error);
        errors.map(|report| report.text.as_str())
    }

    /// A line on the file at `path`, if it needs `lenient = true` or does not compile even so.
    pub fn verdict(path: &Path, folder: &str) -> Option<String> {
        let root = corpus_tests::path("");
        let file = path.strip_prefix(&root).unwrap().to_str().unwrap();
        let strict = suite::analyze_files(&root, &[file], &[folder]);
        errors(&strict).next()?;

        let lenient = suite::analyze_leniently(&root, file, &[folder]);
        if let Some(error) = errors(&lenient).next() {
            return Some(format!("{file} does not compile: {}\n", error.lines().next().unwrap()));
        }
        let options = emit::Options { has_rules: true, ..Default::default() };
        assert!(!with_stack(|| emit::emit(&lenient, &options)).unwrap().is_empty());

        for error in errors(&strict).filter(|error| error.contains("-->")) {
            assert!(error.contains("`lenient = true`"), "{error}");
        }
        let first = errors(&strict).next()?.lines().next()?;
        Some(format!("{file} needs lenient: {first}\n"))
    }
}

corpus_tests::corpus_tests! {
    #[test]
    fn an_extension_of_a_resource_gives_an_assignment_its_role() {
        use modules::certification::*;

        let data = "#1=CERTIFICATION_TYPE('t');#2=CERTIFICATION('c','p',#1);
            #3=APPLIED_CERTIFICATION_ASSIGNMENT(#2,());#4=OBJECT_ROLE('release',$);#5=ROLE_ASSOCIATION(#4,#3);";
        let file = express_schema::part21::read(SCHEMA, suite::exchange_file(SCHEMA, data)).unwrap();
        let model = &file.model;

        let association = model.all::<RoleAssociation>().next().unwrap();
        let RoleSelect::CertificationAssignment(assignment) = association.item_with_role() else { panic!() };
        assert_eq!(model.get(model.get(assignment).role().unwrap()).name(), "release");
    }

    #[test]
    fn the_short_form_of_ap242_finds_what_its_long_form_finds() {
        use express_schema::{Schema, part21};

        let findings = |schema: Schema, path: &std::path::Path| {
            let file = part21::open(schema, path).unwrap();
            let report = file.model.validate();
            let violated = report.violations.iter().map(|rule| (rule, "violated"));
            let unevaluated = report.unevaluated.iter().map(|check| (&check.rule, "unevaluated"));

            let mut lines: Vec<String> = violated.chain(unevaluated).map(|(rule, outcome)| {
                format!("{:?} {:?} {}.{} {outcome}", rule.id, rule.kind, rule.declared_by, rule.label).to_lowercase()
            }).collect();
            // The header names the long form, or another protocol.
            let problems = file.problems.iter().filter(|problem| problem.id.is_some());
            lines.extend(problems.map(|problem| format!("{:?} {:?}", problem.id, problem.kind)));
            std::collections::BTreeSet::from_iter(lines)
        };

        let mut differences = Vec::new();
        for path in corpus_tests::files("exchange/step") {
            let short = findings(modules::ap242::SCHEMA, &path);
            let long = findings(corpus_tests::schemas::ap242e4::SCHEMA, &path);
            let name = corpus_tests::name(&path);
            differences.extend(short.difference(&long).map(|line| format!("{name} short {line}")));
            differences.extend(long.difference(&short).map(|line| format!("{name} long {line}")));
        }
        assert!(differences.is_empty(), "{}", differences.join("\n"));
    }

    #[test]
    /// Each fault of the files in the list has been compared with the library's text. All the files
    /// take minutes, so unless `WHOLE_LIBRARY` is set this tries those listed and one in twenty more.
    fn every_file_whose_syntax_is_sound_compiles() {
        const SNAPSHOT: &str = "expected/lenient_files.txt";
        let known = std::fs::read_to_string(SNAPSHOT).unwrap();
        let stride = if std::env::var_os("WHOLE_LIBRARY").is_some() { 1 } else { 20 };

        let mut list = String::new();
        for (folder, count) in [("smrl", 1321), ("library", 521)] {
            let files = corpus_tests::files(folder);
            assert_eq!(files.len(), count);
            let is_listed = |path: &std::path::Path| known.lines().any(|line| path.ends_with(line.split(' ').next().unwrap()));
            let tried = files.into_iter().enumerate().filter(|(at, path)| at % stride == 0 || is_listed(path));
            let files = Vec::from_iter(tried.map(|(_, path)| path));

            let verdicts = |half: &[std::path::PathBuf]| String::from_iter(half.iter().filter_map(|path| sweep::verdict(path, folder)));
            let (first, second) = files.split_at(files.len() / 2);
            std::thread::scope(|scope| {
                let later = scope.spawn(|| verdicts(second));
                list += &verdicts(first);
                list += &later.join().unwrap();
            });
        }
        suite::assert_snapshot(SNAPSHOT, &list);
    }
}
