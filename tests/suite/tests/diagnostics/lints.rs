//! Each schema in `lints/` marks the lines that must get a lint, and no other line may get one.

use std::fs;
use std::path::Path;

use express_schema::{Model, express_schema};
use express_schema_compiler::{Analysis, Input, Report, Request, Severity, analyze, with_stack};
use suite::{analyze_files, analyze_text, messages};

const MARK: &str = "-- lint: ";

fn analyze_fully(path: &Path) -> Analysis {
    let inputs = vec![Input::File(path.to_str().unwrap().to_owned())];
    let request = Request { inputs, is_unlimited: true, ..Request::default() };
    with_stack(|| analyze(&request)).unwrap()
}

fn line_of(report: &Report) -> usize {
    let place = report.text.lines().nth(1).unwrap();
    place.rsplit(':').nth(1).unwrap().parse().unwrap()
}

/// A lint without the excerpt, which has the mark in it.
fn without_excerpt(report: &Report) -> String {
    report.text.lines().filter(|line| !line.contains(" | ")).collect()
}

fn lints(analysis: &Analysis) -> Vec<&str> {
    analysis.lints.iter().filter_map(|lint| lint.text.lines().next()).collect()
}

#[test]
fn the_marked_lines_get_their_lints_and_no_others() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/diagnostics/lints");
    let mut wrong = Vec::new();
    let mut marks = 0;

    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let analysis = analyze_fully(&path);
        assert_eq!(messages(&analysis), [""; 0], "{}", path.display());

        for (number, line) in (1..).zip(fs::read_to_string(&path).unwrap().lines()) {
            let on_line = analysis.lints.iter().filter(|lint| line_of(lint) == number);
            let found: Vec<String> = on_line.map(without_excerpt).collect();

            let is_right = match line.split_once(MARK) {
                Some((_, wanted)) => matches!(&found[..], [only] if only.contains(wanted)),
                None => found.is_empty(),
            };
            marks += usize::from(line.contains(MARK));
            wrong.extend((!is_right).then(|| format!("{}:{number}: {found:?}", path.display())));
        }
    }
    assert!(wrong.is_empty() && marks > 0, "{wrong:#?}");
}

#[test]
fn a_lint_changes_no_verdict() {
    express_schema!(
        lints = allow,
        inline = "SCHEMA s;
        ENTITY part; n : INTEGER;
        WHERE
            wr1 : 'S.PRAT' IN TYPEOF(SELF);
            wr2 : n <> ?;
            wr3 : NOT (n IN [1, 'two']);
        END_ENTITY;
        END_SCHEMA;"
    );

    let mut model = Model::new();
    model.insert(s::Part { n: 2 });
    let report = model.validate();

    assert_eq!(Vec::from_iter(report.violations.iter().map(|it| it.name())), ["part.wr1"]);
    assert_eq!(report.unevaluated, []);
}

#[test]
fn an_error_holds_the_lints_back() {
    let schema =
        |ty| format!("SCHEMA s; ENTITY e; n : {ty}; WHERE n <> ?; END_ENTITY; END_SCHEMA;");
    assert_eq!(analyze_text(&schema("REAL")).lints.len(), 1);
    assert_eq!(analyze_text(&schema("unknown")).lints, []);
}

#[test]
fn a_bound_of_the_wrong_class_stays_an_error() {
    let analysis = analyze_text("SCHEMA s; TYPE t = LIST [1:'a'] OF REAL; END_TYPE; END_SCHEMA;");
    assert_eq!(messages(&analysis), ["expected a number, found a string"]);
    assert_eq!(analysis.reports[0].severity, Severity::Error);
}

#[test]
fn what_is_read_but_not_interfaced_is_no_mistake() {
    let root = tempfile::tempdir().unwrap();
    let write = |name: &str, body: &str| {
        let path = root.path().join(format!("{name}.exp"));
        fs::write(path, format!("SCHEMA {name}; {body} END_SCHEMA;")).unwrap();
    };
    write("elsewhere", "USE FROM base;");
    write(
        "base",
        "ENTITY part; END_ENTITY;
         ENTITY tool; size : REAL; END_ENTITY;
         ENTITY jig SUBTYPE OF (part, tool); grip : REAL; END_ENTITY;
         ENTITY clerk; END_ENTITY;
         TYPE thing = SELECT (part, clerk); END_TYPE;",
    );
    write(
        "top",
        "USE FROM base (part, tool, thing);
         ENTITY e; p : part; t : thing;
         WHERE
            p\\tool.size > 0;
            t.grip > 0;
            'BASE.JIG' IN TYPEOF(p);
            'ELSEWHERE.PART' IN TYPEOF(t);
            'TOP.PART' IN TYPEOF(t);
            'TOP.WIDGET' IN TYPEOF(t);
            'BASE.E' IN TYPEOF(t);
         END_ENTITY;",
    );

    let analysis = analyze_files(root.path(), &["top.exp"], &[]);
    assert_eq!(messages(&analysis), [""; 0]);
    assert_eq!(
        lints(&analysis),
        [
            "the schema `TOP` has no entity or type `WIDGET`",
            "the schema `BASE` has no entity or type `E`"
        ]
    );
}

#[test]
fn the_bundled_schemas_have_none() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../schemas");
    for kind in ["modules", "resources"] {
        for entry in folder.join(kind).read_dir().unwrap() {
            let name = entry.unwrap().file_name().into_string().unwrap();
            assert_eq!(lints(&analyze_files("/".as_ref(), &[&name], &[])), [""; 0], "{name}");
        }
    }
}

#[test]
fn constants_and_selects_that_grow_without_end_are_checked() {
    let mut text =
        "SCHEMA s; CONSTANT t0 : STRING := 'ab'; l0 : LIST OF STRING := ['a'];".to_owned();
    for (last, next) in (0..200).zip(1..) {
        text += &format!("t{next} : STRING := t{last} + t{last};");
        text += &format!("l{next} : LIST OF STRING := l{last} + l{last};");
    }
    text += "END_CONSTANT;";

    for side in ["a", "b"] {
        for (level, next) in (0..200).zip(1..) {
            text += &format!(
                "TYPE {side}{level} = SELECT ({side}l{level}, {side}s{level}); END_TYPE;
                 TYPE {side}l{level} = LIST OF {side}{next}; END_TYPE;
                 TYPE {side}s{level} = SET OF {side}{next}; END_TYPE;"
            );
        }
    }
    text += "TYPE a200 = REAL; END_TYPE; TYPE b200 = STRING; END_TYPE;
        ENTITY e; a : a0; b : b0; c : a190; d : b190; WHERE a = b; c = d; END_ENTITY; END_SCHEMA;";

    assert_eq!(lints(&analyze_text(&text)), ["`a190` and `b190` have no element in common"]);
}
