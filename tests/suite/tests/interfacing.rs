//! What a schema sees of others, and how their files are found.

use std::fs;

use express_schema_compiler::tables::{Type, TypeKind};
use express_schema_compiler::{Analysis, emit};
use suite::{analyze_files, analyze_text, messages};

const FILES: &[(&str, &str)] = &[
    ("lib/deep/mim.exp", "SCHEMA Middle; USE FROM bottom (a AS other_a); REFERENCE FROM bottom (b, f); USE FROM side; END_SCHEMA;"),
    ("lib/any name.txt", "(* two *) SCHEMA side; USE FROM middle; ENTITY s; END_ENTITY; END_SCHEMA; SCHEMA broken; ENTITY ; END_SCHEMA;"),
    (
        "lib/bottom.exp",
        "SCHEMA BOTTOM; TYPE pick = SELECT (a, b, c); END_TYPE;
         ENTITY root SUPERTYPE OF (ONEOF (a, c)); END_ENTITY; ENTITY a SUBTYPE OF (root); x : pick; y : d; END_ENTITY;
         ENTITY b; END_ENTITY; ENTITY c SUBTYPE OF (root); END_ENTITY; ENTITY d; END_ENTITY; ENTITY unread; ??? END_ENTITY;
         FUNCTION f : INTEGER; RETURN (1); END_FUNCTION;
         RULE on_a FOR (a); WHERE TRUE; END_RULE; RULE on_a_and_c FOR (a, c); WHERE TRUE; END_RULE; END_SCHEMA;",
    ),
];

fn analyze(top: &str, more: &[(&str, &str)], search: &[&str]) -> Analysis {
    let root = tempfile::Builder::new().prefix("dossier été ").tempdir().unwrap();
    let top = format!("SCHEMA top; {top} END_SCHEMA;");
    for (path, text) in [("schemas/top.exp", top.as_str())].iter().chain(FILES).chain(more) {
        fs::create_dir_all(root.path().join(path).parent().unwrap()).unwrap();
        fs::write(root.path().join(path), text).unwrap();
    }
    analyze_files(root.path(), &["top.exp"], search)
}

fn entities(analysis: &Analysis) -> String {
    assert_eq!(messages(analysis), [""; 0]);
    let mut names: Vec<&str> =
        analysis.tables.entities.iter().map(|entity| entity.name.as_str()).collect();
    names.sort();
    names.join(" ")
}

#[test]
fn use_chains_through_cycles_and_brings_only_what_is_needed() {
    let analysis =
        analyze("USE FROM MIDDLE; ENTITY e; v : other_a; w : s; END_ENTITY;", &[], &["lib"]);
    assert_eq!(entities(&analysis), "a d e root s");
    let tables = &analysis.tables;
    let program = &analysis.program;
    assert!(
        matches!(&tables.types[0].kind, TypeKind::Select { items, .. } if matches!(items[..], [Type::Entity(a)] if tables[a].name == "a"))
    );
    assert_eq!(
        program
            .rules
            .iter()
            .map(|rule| &*program.algorithms[rule.body.index()].name)
            .collect::<Vec<_>>(),
        ["on_a"]
    );
    assert!(emit::emit(&analysis, &Default::default())[0].body.contains("pub struct OtherA {"));
    assert_eq!(analysis.files_read.len(), 4);
}

#[test]
fn reference_does_not_chain_and_implicit_names_cannot_be_used() {
    for (top, message) in [
        ("USE FROM middle (b);", "the schema `Middle` has no `b`"),
        ("USE FROM middle; ENTITY e; v : b; END_ENTITY;", "cannot find the type `b`"),
        ("USE FROM middle; ENTITY e; v : a; END_ENTITY;", "cannot find the type `a`"),
        ("USE FROM bottom (a); ENTITY e; v : d; END_ENTITY;", "cannot find the type `d`"),
        ("USE FROM bottom (f);", "`f` is a function, which USE FROM cannot take"),
    ] {
        assert_eq!(messages(&analyze(top, &[], &["lib"])), [message]);
    }
    assert_eq!(
        entities(&analyze(
            "REFERENCE FROM side; ENTITY e; v : other_a; END_ENTITY;",
            &[],
            &["lib"]
        )),
        "a d e root s"
    );
}

#[test]
fn the_first_rank_that_has_a_schema_supplies_it() {
    let version =
        |entity: &str| format!("SCHEMA Class_mim; ENTITY {entity}; END_ENTITY; END_SCHEMA;");
    let one = version("one");
    let two = version("two");
    let own = version("own");
    let files = [("one/x.exp", &*one), ("two/x.exp", &two), ("schemas/sub/x.exp", &own)];
    assert_eq!(entities(&analyze("USE FROM Class_mim;", &files, &["two", "one"])), "two");
    assert_eq!(entities(&analyze("USE FROM Class_mim;", &files, &["lib"])), "own");
    assert!(
        entities(&analyze("USE FROM Class_mim;", &[("schemas/target/x.exp", &own)], &[]))
            .starts_with("class ")
    );
}

#[test]
fn within_a_rank_a_file_of_its_own_wins_and_true_conflicts_name_both() {
    let alone = ("r/a.exp", "SCHEMA x; ENTITY alone; END_ENTITY; END_SCHEMA;");
    let copy = ("r/b.exp", "schema X; -- a copy\n entity ALONE;\n\tend_entity; end_schema;");
    let joined = (
        "r/concatenated.exp",
        "SCHEMA x; ENTITY joined; END_ENTITY; END_SCHEMA; SCHEMA y; END_SCHEMA; SCHEMA y; ENTITY z; END_ENTITY; END_SCHEMA;",
    );
    assert_eq!(entities(&analyze("USE FROM x;", &[joined, alone, copy], &["r"])), "alone");
    let rival = ("r/c.exp", "SCHEMA x; END_SCHEMA;");
    let report = &analyze("USE FROM x;", &[alone, rival], &["r"]).reports[0].text;
    assert!(
        report.contains("--> schemas/top.exp:1:22")
            && report.contains("r/a.exp:1:8")
            && report.contains("r/c.exp:1:8"),
        "{report}"
    );
}

#[test]
fn an_error_in_an_import_shows_how_it_was_reached() {
    let faulty = ("first/side.exp", "SCHEMA side;\nENTITY s; n : INTEGR; END_ENTITY; END_SCHEMA;");
    let report = &analyze("USE FROM middle;", &[faulty], &["first", "lib"]).reports[0].text;
    assert!(
        report.contains("--> first/side.exp:2:15")
            && report.contains("imported through top -> Middle -> side"),
        "{report}"
    );
}

#[test]
fn every_bundled_file_is_embedded_and_sound() {
    let schemas = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../schemas");
    let files =
        ["modules", "resources"].iter().flat_map(|folder| schemas.join(folder).read_dir().unwrap());
    let names: Vec<String> =
        files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    let analysis =
        analyze_files("/".as_ref(), &names.iter().map(String::as_str).collect::<Vec<_>>(), &[]);
    assert_eq!((messages(&analysis), analysis.tables.modules.len()), (vec![], names.len()));
}

#[test]
fn remarks_become_documentation_and_stay_text() {
    let analysis = analyze_text(
        "SCHEMA s;\n(* Before [it] <b>\n\n      indented\n```\npanic!()\n``` *)\nENTITY e;\n a : INTEGER; -- beside\n b : INTEGER;\n\
         (* ````\n*)END_ENTITY; -- e\n(*\"s.e.b\" tagged *)\nEND_SCHEMA;",
    );
    let prose: Vec<&str> = analysis
        .documentation
        .attributes
        .iter()
        .map(|attribute| attribute.prose.as_str())
        .collect();
    assert_eq!(prose, ["beside", "tagged"]);
    let body = &emit::emit(&analysis, &Default::default())[0].body;
    assert!(
        body.contains(r"Before \\[it\\] \\<b\\>\n\nindented\n\\`\\`\\`\npanic\\!\\(\\)")
            && body.contains("`````text"),
        "{body}"
    );
}
