//! Going on past faults: unasked in imported files, and with `lenient = true` everywhere.

use std::fs;

use express_schema::{Model, express_schema};
use express_schema_compiler::Analysis;
use express_schema_compiler::Severity::{self, Error, Warning};
use suite::{analyze_files, analyze_leniently, messages};

/// The schema `flawed`, as it comes out of each way to compile it.
struct Outcomes {
    imported: Analysis,
    named: Analysis,
    lenient: Analysis,
}

fn compile(declarations: &str) -> Outcomes {
    let root = tempfile::tempdir().unwrap();
    let flawed = format!("SCHEMA flawed; {declarations} END_SCHEMA;");
    fs::write(root.path().join("flawed.exp"), flawed).unwrap();
    fs::write(root.path().join("top.exp"), "SCHEMA top; USE FROM flawed; END_SCHEMA;").unwrap();

    Outcomes {
        imported: analyze_files(root.path(), &["top.exp"], &[]),
        named: analyze_files(root.path(), &["flawed.exp"], &[]),
        lenient: analyze_leniently(root.path(), "flawed.exp", &[]),
    }
}

#[track_caller]
fn assert_one_report(analysis: &Analysis, severity: Severity, ending: &str) {
    let [report] = analysis.reports.as_slice() else { panic!("{:?}", messages(analysis)) };
    assert_eq!(report.severity, severity, "{}", report.text);
    assert!(report.text.contains(ending), "{}", report.text);
}

fn declared(analysis: &Analysis) -> String {
    let entities = analysis.tables.entities.iter().map(|entity| entity.name.as_str());
    let types = analysis.tables.types.iter().map(|defined| defined.name.as_str());
    let mut names: Vec<&str> = entities.chain(types).collect();
    names.sort();
    names.join(" ")
}

#[test]
fn a_fault_with_a_fallback_stops_only_the_file_that_is_named() {
    let b = |body: &str| format!("ENTITY b SUBTYPE OF (a); {body} END_ENTITY;");
    for (fault, outcome) in [
        (b("SELF\\a.n : STRING;"), "the attribute keeps its inherited type"),
        (b("SELF\\a.n : nothing;"), "the attribute keeps its inherited type"),
        (b("SELF\\a.n : OPTIONAL INTEGER;"), "it stays required"),
        (b("SELF\\a.m : INTEGER;"), "the redeclaration is left out"),
        (b("INVERSE users : SET OF a FOR m;"), "the inverse attribute is left out"),
        (b("INVERSE users : SET OF nothing FOR m;"), "the inverse attribute is left out"),
        (b("UNIQUE ur1 : m;"), "the UNIQUE rule is left out"),
        ("TYPE t = SELECT (a, nothing); END_TYPE;".into(), "the item is left out"),
        ("ENTITY b SUPERTYPE OF (a); END_ENTITY;".into(), "it is left out of the constraint"),
        ("TYPE t = SELECT BASED_ON closed WITH (a); END_TYPE;".into(), "it is opened"),
    ] {
        let sound = "ENTITY a; n : REAL; END_ENTITY; TYPE closed = SELECT (a); END_TYPE;";
        let Outcomes { imported, named, lenient } = compile(&format!("{sound} {fault}"));

        assert_one_report(&imported, Warning, &format!("note: {outcome}"));
        assert_one_report(&lenient, Warning, &format!("note: {outcome}"));
        assert_one_report(&named, Error, &format!("help: with `lenient = true`, {outcome}"));
        assert_eq!(declared(&imported), declared(&lenient));
    }
}

#[test]
fn a_fault_without_one_needs_lenient_wherever_it_is() {
    let Outcomes { imported, named, lenient } = compile(
        "ENTITY sound; END_ENTITY; ENTITY broken; x : nothing; END_ENTITY;
         ENTITY heir SUBTYPE OF (broken); END_ENTITY; TYPE heirs = LIST OF heir; END_TYPE;
         ENTITY holder; all : heirs; END_ENTITY;
         RULE few FOR (holder); WHERE SIZEOF(holder) < 2; END_RULE;",
    );
    assert_one_report(&imported, Error, "`lenient = true`");
    assert_one_report(&named, Error, "`lenient = true`");

    let loss = "`broken` is left out, and in consequence `heir`, `heirs`, `holder`, `few`";
    assert_one_report(&lenient, Warning, loss);
    assert_eq!(declared(&lenient), "sound");
    assert_eq!(lenient.program.rules, []);
}

#[test]
fn lenient_goes_on_past_each_kind_of_fault() {
    for (fault, left) in [
        ("USE FROM nowhere; ENTITY b; x : far; END_ENTITY; ENTITY c; y : away; END_ENTITY;", ""),
        ("USE FROM nowhere (far); ENTITY b SUBTYPE OF (far); END_ENTITY;", ""),
        ("ENTITY b SUBTYPE OF (c); END_ENTITY; ENTITY c SUBTYPE OF (b); END_ENTITY;", ""),
        ("TYPE b = c; END_TYPE; TYPE c = LIST OF b; END_TYPE;", ""),
        ("ENTITY b; x : LIST [2:1] OF REAL; END_ENTITY;", ""),
        ("TYPE b = SELECT BASED_ON nothing WITH (z); END_TYPE;", ""),
        ("ENTITY b; END_ENTITY; ENTITY b; x : REAL; END_ENTITY;", "b "),
        ("CONSTANT n : nothing := 1; END_CONSTANT; TYPE b = LIST [n:n] OF REAL; END_TYPE;", ""),
        ("FUNCTION f : REAL; TYPE t = nothing; END_TYPE; RETURN (1.0); END_FUNCTION;", ""),
    ] {
        let Outcomes { named, lenient, .. } = compile(&format!("{fault} ENTITY z; END_ENTITY;"));

        assert_eq!(named.reports[0].severity, Error, "{fault}");
        assert_eq!(lenient.reports[0].severity, Warning, "{}", lenient.reports[0].text);
        assert_eq!(declared(&lenient), format!("{left}z"), "{fault}");
    }
}

#[test]
fn broken_syntax_stays_an_error() {
    let lenient = compile("ENTITY a; x : REAL y : REAL; END_ENTITY;").lenient;
    assert_one_report(&lenient, Error, "expected");
}

#[test]
fn a_clash_is_the_fault_of_the_schema_in_which_it_arises() {
    let Outcomes { imported, named, .. } = compile(
        "USE FROM one; USE FROM two; END_SCHEMA;
         SCHEMA one; ENTITY part; END_ENTITY; END_SCHEMA; SCHEMA two; ENTITY part; END_ENTITY;",
    );
    assert_one_report(&imported, Warning, "the first keeps the name");
    assert_one_report(&named, Error, "the first keeps the name");
}

express_schema!(
    lenient = true,
    warnings = allow,
    inline = "SCHEMA s;
    ENTITY broken; x : nothing; END_ENTITY;
    ENTITY part SUPERTYPE OF (bolt AND tool); size : REAL; END_ENTITY;
    ENTITY bolt SUBTYPE OF (part); SELF\\part.size : OPTIONAL STRING; END_ENTITY;
    ENTITY tool; INVERSE uses : SET OF broken FOR x;
    WHERE used : SIZEOF(uses) > 0; mentions : SELF\\broken.x = 1; END_ENTITY;

    TYPE subject = SELECT (part, broken, missing); END_TYPE;
    TYPE more = SELECT BASED_ON subject WITH (tool); END_TYPE;
    ENTITY remark; about : subject; END_ENTITY;
END_SCHEMA;"
);

#[test]
fn what_is_left_can_be_used() {
    use s::*;

    assert_eq!(Vec::from_iter(SCHEMA.entity_names()), ["part", "bolt", "tool", "remark"]);

    let mut model = Model::new();
    let bolt = model.insert(Bolt { size: 4.0 });
    model.insert(Remark { about: Subject::Part(bolt.upcast()) });
    assert!(model.validate().is_valid(), "{}", model.validate());

    let tool = model.insert(Tool {});
    model.insert(Remark { about: Subject::Tool(tool) });
    let report = model.validate();
    assert_eq!(report.violations, []);

    let reasons: Vec<&str> = report.unevaluated.iter().map(|check| &*check.reason).collect();
    let expected =
        ["the inverse attribute `uses` has been left out", "in `tool`: `broken` has been left out"];
    assert_eq!(reasons, expected);
}
