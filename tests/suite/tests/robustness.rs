//! Schemas as people save them, and schemas that are meant to hurt.

use std::fs;

use express_schema_compiler::{Input, Request, Severity, analyze, emit, with_stack};
use suite::{analyze_files, analyze_text, messages};

const CLEAN: &str = "(* Café *)\nSCHEMA s;\nENTITY part; -- a tail\n  name : STRING;\nWHERE\n  wr1 : name <> 'x';\nEND_ENTITY;\nEND_SCHEMA;\n";

fn analyze_bytes(bytes: &[u8]) -> express_schema_compiler::Analysis {
    let root = tempfile::tempdir().unwrap();
    fs::write(root.path().join("s.exp"), bytes).unwrap();
    analyze_files(root.path(), &["s.exp"], &[])
}

#[test]
fn every_way_of_saving_gives_the_same_tables() {
    let clean = analyze_bytes(CLEAN.as_bytes());
    let wide = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{CLEAN}");
    let texts = [
        marked.clone(),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(' ', "\t\u{c}\u{a0}"),
        format!("{CLEAN}\x1a"),
        CLEAN.to_lowercase(),
    ];
    let latin: Vec<u8> =
        CLEAN.replace("  ", "\u{a0}").chars().map(|character| character as u8).collect();
    let encoded = [
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(CLEAN, u16::to_le_bytes),
        latin,
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
        let analysis = analyze_bytes(&bytes);
        assert_eq!(
            (messages(&analysis), &analysis.tables, &analysis.program),
            (vec![], &clean.tables, &clean.program)
        );
    }
    assert!(
        emit::emit(&analyze_bytes(CLEAN.to_uppercase().as_bytes()), &Default::default())[0]
            .body
            .contains("pub struct Part {")
    );
}

#[test]
fn a_clause_of_a_standard_compiles_with_its_prose() {
    let analysis = analyze_text(
        "It's prose.\n*)\nSCHEMA s;\nUSE FROM\nClass_mim;\n--\nISO/TS 10303-1070\n(*\nThis lists things.\nThe kind type is a choice.\n\
         EXPRESS specification:\n*)\nTYPE kind = SELECT (class); END_TYPE;\nENTITY e; k : kind; END_ENTITY;\n\
         (*\nAttribute definitions:\nk: the choice made.\n*)\nEND_SCHEMA; -- s\n(*\nThe end",
    );
    assert_eq!(messages(&analysis), [""; 0]);
    let documentation = &analysis.documentation;
    assert_eq!(
        (&*documentation.types[0].prose, &*documentation.attributes[0].prose),
        ("The kind type is a choice.", "the choice made.")
    );
}

#[test]
fn what_is_not_a_schema_is_named() {
    for (bytes, words) in [
        (&b" \n"[..], "is empty"),
        (b"ISO-10303-21;", "data file"),
        (b"PK\x03\x04", "ZIP"),
        (b"(* *)", "only remarks"),
    ] {
        assert!(
            matches!(messages(&analyze_bytes(bytes))[..], [message] if message.contains(words)),
            "{words}"
        );
    }
    let root = tempfile::tempdir().unwrap();
    fs::File::create(root.path().join("big.exp")).unwrap().set_len(65 << 20).unwrap();
    assert_eq!(
        messages(&analyze_files(root.path(), &["big.exp"], &[])),
        ["`big.exp` is larger than the limit of 64 MiB"]
    );
}

#[test]
fn nesting_up_to_the_limit_compiles_and_past_it_is_refused() {
    let nest = |open: &str, core: &str, close: &str, depth: usize| {
        format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
    };
    let function =
        |body: String| format!("FUNCTION f(x : GENERIC) : GENERIC; {body} END_FUNCTION;");
    let chain =
        |link: &dyn Fn(usize) -> String, depth: usize| (0..depth).map(link).collect::<String>();
    let schemas = |depth: usize| {
        [
            function(format!("RETURN ({});", nest("(x OR ", "x", ")", depth))),
            function(format!("RETURN ({});", nest("f(", "x", ")", depth))),
            function(format!("RETURN ({});", nest("[", "x", "]", depth))),
            function(nest("IF x THEN ", "RETURN (x);", " END_IF;", depth)),
            function(nest("CASE x OF 1 : ", "RETURN (x);", " END_CASE;", depth)),
            format!("TYPE t = {}; END_TYPE;", nest("LIST OF ", "REAL", "", depth)),
            format!(
                "ENTITY a SUPERTYPE OF ({}); END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY;",
                nest("ONEOF(", "b", ")", depth)
            ),
            chain(&|n| format!("ENTITY e{n} SUBTYPE OF (e{}); END_ENTITY;", n + 1), depth)
                + &format!("ENTITY e{depth}; END_ENTITY;"),
            "TYPE t0 = REAL; END_TYPE;".to_owned()
                + &chain(&|n| format!("TYPE t{} = t{n}; END_TYPE;", n + 1), depth),
        ]
        .map(|body| format!("SCHEMA s; {body} END_SCHEMA;"))
    };
    for text in schemas(250) {
        assert_eq!(messages(&analyze_text(&text)), [""; 0], "{text:.80}");
    }
    for text in schemas(3000) {
        assert!(messages(&analyze_text(&text))[0].contains("more than 256"), "{text:.80}");
    }
    let long = format!(
        "SCHEMA s; {} END_SCHEMA;",
        function(format!("RETURN (x{});", " + x[1].a".repeat(30_000)))
    );
    assert!(analyze_text(&long).reports.iter().all(|report| report.severity == Severity::Warning));
}

#[test]
fn reports_are_capped_and_sound_declarations_survive() {
    let faulty: String =
        (0..300).map(|n| format!("ENTITY e{n}; a : missing_{n}; END_ENTITY;\n")).collect();
    let analysis =
        analyze_text(&format!("SCHEMA s; {faulty} ENTITY last; b : REAL END_ENTITY; END_SCHEMA;"));
    assert_eq!(
        (analysis.reports.len(), messages(&analysis)[50]),
        (51, "251 more faults are not shown; the limit is 50")
    );
    assert_eq!(analysis.tables.entities.len(), 301);
}

#[test]
fn the_output_is_the_same_every_time() {
    let emit = || {
        let analysis =
            analyze_files("/".as_ref(), &["Disposition_mim.exp", "Certification_mim.exp"], &[]);
        emit::emit(&analysis, &emit::Options { has_rules: true, ..Default::default() })
    };
    assert!(emit() == emit());
}

#[test]
fn a_mutated_schema_never_panics_and_each_fault_has_a_place() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = ["../../schemas/modules", "../../schemas/resources", "schemas"]
        .map(|folder| root.join(folder));
    let mut paths: Vec<_> = folders
        .iter()
        .flat_map(|folder| folder.read_dir().unwrap())
        .map(|file| file.unwrap().path())
        .collect();
    paths.sort();
    let texts: Vec<String> = paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect();
    let mut faulty: u32 = 0;
    for seed in 0..600 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut words: Vec<&str> =
            random.choice(&texts).unwrap().split_inclusive([' ', ';', '(', ')']).collect();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..words.len());
            let other = words[random.usize(..words.len())];
            words[at] = random
                .choice([other, other, other, "", "(*", "'", "é", "END_ENTITY ", "SELF\\"])
                .unwrap();
        }
        let inputs = vec![Input::Inline(words.concat())];
        let request = Request { inputs, is_lenient: random.bool(), ..Request::default() };
        let analysis = with_stack(|| analyze(&request)).unwrap();
        with_stack(|| {
            emit::emit(&analysis, &emit::Options { has_rules: true, ..Default::default() })
        })
        .unwrap();
        assert!(
            analysis
                .reports
                .iter()
                .all(|report| report.text.contains("--> ") || !report.text.contains('\n')),
            "seed {seed}"
        );
        faulty += u32::from(!analysis.reports.is_empty());
    }
    assert!(faulty > 300);
}

#[test]
fn a_fault_leaves_its_reason_for_the_evaluator() {
    let deep = format!("FUNCTION f : REAL; RETURN {}; END_FUNCTION;", "(".repeat(300));
    for (body, reason) in [
        ("FUNCTION f : REAL; RETURN (x); END_FUNCTION;", "in `f`: cannot find"),
        (
            "FUNCTION f : REAL; RETURN (1 +); END_FUNCTION;",
            "`f` cannot be run: it has a syntax error",
        ),
        (&deep, "`f` cannot be run: it is nested too deeply"),
        ("CONSTANT k : REAL := 1 +; END_CONSTANT;", "the constant `k` has a syntax error"),
        ("ENTITY a SUBTYPE OF (b); WHERE n > 0; END_ENTITY;", "the entity has an error"),
        ("ENTITY a; WHERE wr1 : 1 +; END_ENTITY;", "the expression has a syntax error"),
        (
            "ENTITY a; INVERSE i : a FOR n; END_ENTITY;",
            "the inverse attribute `i` has been left out",
        ),
        ("TYPE t = u; WHERE SELF = t.red; END_TYPE;", "the type has an error"),
    ] {
        let analysis = analyze_text(&format!("SCHEMA s; {body} END_SCHEMA;"));
        assert!(format!("{:?}", analysis.program).contains(reason), "{reason}");
    }
}

/// Folders that are hard to search.
#[cfg(unix)]
mod folders {
    use std::os::unix::fs::symlink;
    use std::path::Path;

    use super::*;

    /// The one report on a schema that imports another, after `fill` has made the search folder.
    fn report(fill: impl FnOnce(&Path)) -> String {
        let root = tempfile::tempdir().unwrap();
        fs::create_dir(root.path().join("schemas")).unwrap();
        let top = "SCHEMA top; USE FROM Class_mim; END_SCHEMA;";
        fs::write(root.path().join("schemas/top.exp"), top).unwrap();
        fill(&root.path().join("lib"));

        let mut reports = analyze_files(root.path(), &["top.exp"], &["lib"]).reports;
        assert_eq!(reports.len(), 1, "{reports:?}");
        reports.remove(0).text
    }

    #[test]
    fn a_stray_copy_is_named_beside_the_one_in_use() {
        let text = report(|lib| {
            fs::create_dir(lib).unwrap();
            for (file, entity) in [("Class_mim.exp", "kept"), ("old.exp", "stray")] {
                let schema = format!("SCHEMA Class_mim; ENTITY {entity}; END_ENTITY; END_SCHEMA;");
                fs::write(lib.join(file), schema).unwrap();
            }
        });
        assert!(text.starts_with("this stray copy of `Class_mim` is ignored"), "{text}");
        assert!(text.contains("the one that is used is at lib/Class_mim.exp:1:8"), "{text}");
    }

    #[test]
    fn a_file_that_cannot_be_read_is_named() {
        let text = report(|lib| {
            fs::create_dir(lib).unwrap();
            symlink("gone", lib.join("other.exp")).unwrap();
        });
        assert!(text.starts_with("cannot read `lib/other.exp`: "), "{text}");
        assert!(text.contains("imports are not looked for in it"), "{text}");
    }

    #[test]
    fn a_search_folder_that_cannot_be_read_is_named() {
        let text = report(|lib| symlink("lib", lib).unwrap());
        assert!(text.starts_with("the search folder `lib` cannot be read: "), "{text}");
    }

    #[test]
    fn a_folder_past_the_limit_is_refused() {
        // Links to one folder make 450 times 450 entries out of few files.
        let text = report(|lib| {
            let many = lib.with_file_name("many");
            fs::create_dir(lib).unwrap();
            fs::create_dir(&many).unwrap();
            for name in (0..450).map(|n| n.to_string()) {
                fs::write(many.join(&name), "").unwrap();
                symlink(&many, lib.join(&name)).unwrap();
            }
        });
        assert!(text.starts_with("`lib` has over 200000 entries to search"), "{text}");
        assert!(text.contains("keep the schemas in a folder of their own"), "{text}");
    }
}
