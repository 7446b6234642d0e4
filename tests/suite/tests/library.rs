//! A library laid out as ISO's is: its extensions, its stray files and its unreadable ones.

use std::fs;
use std::path::Path;

use express_schema_compiler::Severity::{Error, Warning};
use express_schema_compiler::tables::{Type, TypeKind};
use express_schema_compiler::{Analysis, Severity};
use suite::{analyze_files, analyze_text, messages};
use tempfile::TempDir;

/// A crate whose schema `top` has `interfaces`, with `files` in its folder `lib`.
fn project(interfaces: &str, files: &[(&str, &str)]) -> TempDir {
    let root = tempfile::tempdir().unwrap();
    write(&root.path().join("schemas/top.exp"), format!("SCHEMA top; {interfaces} END_SCHEMA;"));
    fs::create_dir(root.path().join("lib")).unwrap();
    for (path, text) in files {
        write(&root.path().join("lib").join(path), text);
    }
    root
}

fn write(path: &Path, content: impl AsRef<[u8]>) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, content).unwrap();
}

fn analyze(root: &TempDir) -> Analysis {
    analyze_files(root.path(), &["top.exp"], &["lib"])
}

fn severities(analysis: &Analysis) -> Vec<Severity> {
    analysis.reports.iter().map(|report| report.severity).collect()
}

/// The items of the select or enumeration `name`, if it is interfaced.
fn items(analysis: &Analysis, name: &str) -> Option<String> {
    let tables = &analysis.tables;
    let spell = |item: &Type| match *item {
        Type::Entity(id) => tables[id].name.clone(),
        Type::Defined(id) => tables[id].name.clone(),
        _ => unreachable!(),
    };
    match &tables.types.iter().find(|defined| defined.name == name)?.kind {
        TypeKind::Select { items, .. } => Some(Vec::from_iter(items.iter().map(spell)).join(" ")),
        TypeKind::Enumeration { items, .. } => Some(items.join(" ")),
        TypeKind::Alias(_) => None,
    }
}

const BASIC: (&str, &str) = (
    "basic.exp",
    "SCHEMA basic; TYPE subject = EXTENSIBLE SELECT; END_TYPE;
     TYPE stage = EXTENSIBLE ENUMERATION OF (draft); END_TYPE;
     ENTITY label; about : subject; at : stage; END_ENTITY; END_SCHEMA;",
);
const RESOURCE: (&str, &str) = (
    "resource.exp",
    "SCHEMA resource; REFERENCE FROM basic (subject, stage);
     TYPE r_subject = EXTENSIBLE SELECT BASED_ON subject WITH (part, unused); END_TYPE;
     TYPE rr_subject = SELECT BASED_ON r_subject WITH (tool); END_TYPE;
     TYPE r_stage = ENUMERATION BASED_ON stage WITH (released); END_TYPE;
     ENTITY part; END_ENTITY; ENTITY tool; END_ENTITY; ENTITY unused; END_ENTITY; END_SCHEMA;",
);

#[test]
fn an_extension_counts_though_nobody_imports_it() {
    let top = "USE FROM basic (label, subject); USE FROM resource (part, tool);
        ENTITY own; END_ENTITY; TYPE own_subject = SELECT BASED_ON subject WITH (own); END_TYPE;";
    let analysis = analyze(&project(top, &[BASIC, RESOURCE]));

    assert_eq!(analysis.reports, []);
    assert_eq!(items(&analysis, "subject").unwrap(), "own part tool");
    assert_eq!(items(&analysis, "stage").unwrap(), "draft released");
    assert_eq!(items(&analysis, "own_subject").unwrap(), "own");
    assert_eq!(items(&analysis, "r_subject"), None);
}

#[test]
fn an_extension_in_a_schema_of_which_nothing_is_used_does_not() {
    let analysis = analyze(&project("USE FROM basic (label);", &[BASIC, RESOURCE]));
    assert_eq!(items(&analysis, "stage").unwrap(), "draft");
}

#[test]
fn a_type_may_be_based_on_one_that_renames_a_select() {
    let analysis = analyze_text(
        "SCHEMA s; ENTITY a; END_ENTITY; TYPE open = EXTENSIBLE SELECT; END_TYPE;
         TYPE alike = open; END_TYPE; TYPE more = SELECT BASED_ON alike WITH (a); END_TYPE;
         END_SCHEMA;",
    );
    assert_eq!(analysis.reports, []);
    assert_eq!(items(&analysis, "open").unwrap(), "a");
}

#[test]
fn a_redeclaration_brings_the_nested_selects_that_it_goes_through() {
    let base = "SCHEMA base; ENTITY part; END_ENTITY; ENTITY holder; it : outer; END_ENTITY;
        TYPE outer = SELECT (middle, aside); END_TYPE; TYPE aside = SELECT (holder); END_TYPE;
        TYPE middle = SELECT (inner); END_TYPE; TYPE inner = SELECT (part); END_TYPE; END_SCHEMA;";
    let top = "USE FROM base (holder, part); ENTITY bolt SUBTYPE OF (part); END_ENTITY;
        ENTITY clamp SUBTYPE OF (holder); SELF\\holder.it : bolt; END_ENTITY;";
    let analysis = analyze(&project(top, &[("base.exp", base)]));

    assert_eq!(analysis.reports, []);
    assert_eq!(items(&analysis, "outer").unwrap(), "middle");
    assert_eq!(items(&analysis, "inner").unwrap(), "part");
}

fn edition(entity: &str) -> String {
    format!("SCHEMA Class_mim; ENTITY {entity}; END_ENTITY; END_SCHEMA;")
}

#[test]
fn a_stray_copy_loses_to_the_conventionally_named_file() {
    for (kept, stray) in [
        ("class/mim.exp", "class/mimprev.exp"),
        ("class/mim.exp", "backup/mim.exp"),
        ("1070/mim.exp", "1070/a_copy.exp"),
        ("Class_mim.exp", "Class_mim (1).exp"),
        ("class/mim.exp", "class/mim.bak"),
    ] {
        let files = [(kept, &*edition("kept")), (stray, &edition("stray"))];
        let analysis = analyze(&project("USE FROM Class_mim;", &files));

        assert_eq!(analysis.tables.entities[0].name, "kept");
        assert_eq!(severities(&analysis), [Warning]);
        assert!(analysis.reports[0].text.contains(stray), "{}", analysis.reports[0].text);
    }
}

#[test]
fn a_faithful_copy_is_no_fault_and_two_conventional_files_still_conflict() {
    let files = [("class/mim.exp", &*edition("a")), ("class/old.exp", &edition("a"))];
    assert_eq!(analyze(&project("USE FROM Class_mim;", &files)).reports, []);

    let files = [("v1/class/mim.exp", &*edition("a")), ("v2/class/mim.exp", &edition("b"))];
    assert_eq!(severities(&analyze(&project("USE FROM Class_mim;", &files))), [Error]);
}

#[test]
fn a_schema_is_found_wherever_it_is_in_its_file() {
    let wanted = edition("found");
    let long_remark = format!("(* {} *)", "words ".repeat(60_000));
    let first = "SCHEMA first; END_SCHEMA;";
    let wide = |text: String| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();

    for content in [
        format!("{long_remark} {wanted}").into_bytes(),
        format!("{first} {long_remark} {wanted}").into_bytes(),
        format!("{first} {}", wanted.replace("SCHEMA ", "schema (* it *) ")).into_bytes(),
        format!("The schema first; is prose. *) {wanted} (* More prose.").into_bytes(),
        wide(format!("{first} {wanted}")),
    ] {
        let root = project("USE FROM Class_mim;", &[]);
        write(&root.path().join("lib/any.exp"), content);
        assert_eq!(analyze(&root).tables.entities[0].name, "found");
    }
}

#[test]
fn a_schema_that_is_only_mentioned_is_not_found() {
    let file = ("any.exp", "SCHEMA first; (* SCHEMA Class_mim; *) END_SCHEMA;");
    let analysis = analyze(&project("USE FROM Class_mim;", &[file]));
    assert_eq!(analysis.reports, []);
    assert_eq!(analysis.tables.entities[0].name, "class");
}

#[test]
fn a_file_past_the_limit_is_reported() {
    let root = project("USE FROM Class_mim;", &[]);
    let file = fs::File::create(root.path().join("lib/huge.exp")).unwrap();
    file.set_len(65 << 20).unwrap();

    let expected = "cannot read `lib/huge.exp`: it is larger than the limit of 64 MiB";
    assert_eq!(messages(&analyze(&root)), [expected]);
}

/// Permissions do not bind the superuser, so these use links that lead nowhere.
#[cfg(unix)]
mod unreadable {
    use super::*;

    fn with_link(link: &str, target: &str, files: &[(&str, &str)]) -> Analysis {
        let root = project("USE FROM Class_mim;", files);
        let link = root.path().join(link);
        fs::create_dir_all(link.parent().unwrap()).unwrap();
        std::os::unix::fs::symlink(target, link).unwrap();
        analyze(&root)
    }

    #[test]
    fn the_file_that_was_meant_stops_its_import() {
        let analysis = with_link("lib/class/mim.exp", "gone", &[]);
        assert_eq!(analysis.reports[0].severity, Error);
        assert!(messages(&analysis)[0].starts_with("cannot read `lib/class/mim.exp`"));
        assert_eq!(analysis.tables.entities, []);
    }

    #[test]
    fn anything_that_may_have_held_the_import_is_a_warning() {
        for link in ["lib/other.exp", "lib/modules"] {
            let analysis = with_link(link, "gone", &[]);
            assert_eq!(severities(&analysis), [Warning]);
            assert!(messages(&analysis)[0].starts_with(&format!("cannot read `{link}`")));
        }
    }

    #[test]
    fn what_hides_nothing_is_passed_over() {
        let files = [("class/mim.exp", &*edition("a"))];
        assert_eq!(with_link("lib/notes", "gone", &files).reports, []);
        assert_eq!(with_link("lib/.#mim.exp", "gone", &[]).reports, []);
        assert_eq!(with_link("lib/class/up", "..", &files).reports, []);
    }

    #[test]
    fn a_named_file_does_not_give_way_to_the_bundled_one() {
        let root = project("", &[]);
        std::os::unix::fs::symlink("gone", root.path().join("Class_mim.exp")).unwrap();
        let analysis = analyze_files(root.path(), &["Class_mim.exp"], &[]);
        assert!(messages(&analysis)[0].starts_with("cannot read `Class_mim.exp`"));
    }
}
