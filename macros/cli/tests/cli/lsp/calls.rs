//! A file gets the options of the macro call that names it.

use serde_json::json;

use super::editor::Editor;
use super::{BASE, SHOP};

const NONE: &[&str] = &[];
const MANIFEST: (&str, &str) = ("Cargo.toml", "[package]\nname = \"mine\"\n");
const IMPORTER: &str = "SCHEMA shop; USE FROM base; END_SCHEMA;";

/// A crate with `shop`, which finds `base` only by a search of `vendor`.
fn project(program: &str) -> Editor {
    let schemas = [("schemas/shop.exp", SHOP), ("vendor/base.exp", BASE)];
    Editor::with(&[MANIFEST, ("src/lib.rs", program), schemas[0], schemas[1]])
}

#[test]
fn a_call_is_found_however_it_is_written() {
    for program in [
        r#"express_schema!("shop.exp", search = ["vendor"]);"#,
        r#"mod a { fn b() { step::express_schema! { search = [r"vendor"], "schemas/shop.exp", } } }"#,
        r#"express_schema!(concat!(env!("CARGO_MANIFEST_DIR"), "/schemas/shop.exp"), search = ["src/../vendor"]);"#,
        r#"express_schema!("Disposition_mim.exp", with = ["shop.exp"], search = ["vendor"]);"#,
    ] {
        let mut editor = project(program);
        editor.open("schemas/shop.exp");
        assert_eq!(editor.faults("schemas/shop.exp"), NONE, "{program}");
    }
}

#[test]
fn what_only_looks_like_its_call_is_passed_over() {
    let mut editor = project(
        r##"// express_schema!("shop.exp", search = ["vendor"]);
        const TEXT: &str = r#"express_schema!("shop.exp", search = ["vendor"]);"#;
        express_schema!("other/shop.exp", search = ["vendor"]);"##,
    );
    editor.open("schemas/shop.exp");
    assert_eq!(editor.faults("schemas/shop.exp")[0], "error on `base`");
}

#[test]
fn the_levels_are_the_calls_and_follow_its_file() {
    let text = "SCHEMA s; ENTITY bolt; WHERE a : b > 1; c : 'S.BLOT' IN TYPEOF(SELF); END_ENTITY; END_SCHEMA;";
    let mut editor = Editor::with(&[MANIFEST, ("s.exp", text)]);
    editor.open("s.exp");

    for (options, faults) in [
        ("warnings = deny", &["error on `b`", "warning on `'S.BLOT'`"][..]),
        ("lints = deny", &["warning on `b`", "error on `'S.BLOT'`"]),
        ("lints = allow", &["warning on `b`"]),
        ("warnings = allow, name = t", NONE),
    ] {
        editor.folder.write("src/lib.rs", format!("express_schema!(\"s.exp\", {options});"));
        editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
        editor.await_faults("s.exp", faults);
    }
}

#[test]
fn lenient_makes_a_warning_and_keeps_the_names() {
    let mut editor =
        project(r#"express_schema!("shop.exp", search = ["vendor"], lenient = true);"#);
    editor.open("schemas/shop.exp");
    editor.replace("schemas/shop.exp", "coat : finish", "coat : finish; size : length");

    assert_eq!(editor.faults("schemas/shop.exp"), ["warning on `length`"]);
    let found = editor.ask("definition", "schemas/shop.exp", "SELF.§name");
    assert_eq!(editor.places(&found), ["vendor/base.exp:7 name"]);
}

#[test]
fn an_imported_file_has_the_calls_search_and_an_imports_fallbacks() {
    let top = "SCHEMA top; USE FROM shop; END_SCHEMA;";
    let mut editor = project(r#"express_schema!("top.exp", search = ["vendor"]);"#);
    editor.folder.write("schemas/top.exp", top);
    editor.folder.write("schemas/shop.exp", IMPORTER);
    editor.open("schemas/shop.exp");
    assert_eq!(editor.faults("schemas/shop.exp"), NONE);

    editor.replace(
        "schemas/shop.exp",
        "END_SCHEMA",
        "TYPE t = SELECT (part, lost); END_TYPE; END_SCHEMA",
    );
    assert_eq!(editor.faults("schemas/shop.exp"), ["warning on `lost`"]);

    // Once nothing imports it, it has the defaults.
    editor.open("schemas/top.exp");
    editor.replace("schemas/top.exp", "USE FROM shop;", "");
    editor.await_faults("schemas/shop.exp", &["error on `base`"]);
}

#[test]
fn the_files_of_one_call_import_each_other() {
    let mut editor = project(r#"express_schema!("shop.exp", "vendor/base.exp");"#);
    editor.open("schemas/shop.exp");
    assert_eq!(editor.faults("schemas/shop.exp"), NONE);
}

#[test]
fn a_module_in_extern_brings_its_schemas() {
    let mut editor = Editor::with(&[
        ("Cargo.toml", "[workspace]"),
        ("core/Cargo.toml", "[package]\nname = \"plm-core\""),
        ("core/src/lib.rs", r#"express_schema!("base.exp");"#),
        ("core/base.exp", BASE),
        ("another/Cargo.toml", "[package]\nname = \"another\""),
        ("another/src/lib.rs", r#"express_schema!(inline = "SCHEMA base; END_SCHEMA;");"#),
        ("shop/Cargo.toml", "[package]\nname = \"shop\""),
        ("shop/src/lib.rs", r#"express_schema!("shop.exp", extern = [plm_core::base]);"#),
        ("shop/shop.exp", SHOP),
    ]);
    editor.open("shop/shop.exp");
    assert_eq!(editor.faults("shop/shop.exp"), NONE);

    let found = editor.ask("definition", "shop/shop.exp", "OF (§part");
    assert_eq!(editor.places(&found), ["core/base.exp:6 part"]);
    let hover = editor.ask("hover", "shop/shop.exp", "OF (§part");
    assert!(hover["contents"]["value"].as_str().unwrap().contains("In Rust: `Part`"), "{hover}");
    let offers = editor.ask("completion", "shop/shop.exp", "driver.§name");
    assert_eq!(offers[0]["label"], "reach");

    editor.open("core/base.exp");
    editor.replace("core/base.exp", "FUNCTION twice", "FUNCTION double");
    editor.await_faults("shop/shop.exp", &["error on `twice`"]);
}

#[test]
fn a_call_that_cannot_be_followed_is_said_to_be() {
    for (program, complaint) in [
        (r#"express_schema!("shop.exp", serach = ["vendor"]);"#, "unknown option `serach`"),
        (r#"express_schema!(concat!(env!("NO_SUCH_NAME"), "/shop.exp"));"#, "`NO_SUCH_NAME`"),
        (
            r#"express_schema!("shop.exp", extern = [far::base]);"#,
            "the call that makes `far::base`",
        ),
        (r#"express_schema!("shop.exp", extern = [shop]);"#, "the call that makes `shop`"),
        (r#"express_schema!("shop.exp", search = ["absent"]);"#, "`absent` does not exist"),
    ] {
        let mut editor = project(program);
        editor.open("schemas/shop.exp");
        let message = editor.message("schemas/shop.exp");
        assert!(message.contains(complaint), "{message}");
    }
}

#[test]
fn the_setting_is_for_files_without_a_call() {
    let files = [MANIFEST, ("schemas/shop.exp", IMPORTER), ("vendor/base.exp", BASE)];
    let unfound = &["error on `base`"];
    let mut editor = Editor::with_options(&files, json!({ "search": ["vendor"] }));
    editor.open("schemas/shop.exp");
    assert_eq!(editor.faults("schemas/shop.exp"), NONE);

    let configure = |editor: &mut Editor, search| {
        let settings = json!({ "settings": { "express-schema": { "search": search } } });
        editor.notify("workspace/didChangeConfiguration", settings);
    };
    configure(&mut editor, json!([]));
    editor.await_faults("schemas/shop.exp", unfound);

    configure(&mut editor, json!("vendor"));
    configure(&mut editor, json!(["vendor", "absent"]));
    editor.await_faults("schemas/shop.exp", &["warning on ``"]);
    assert!(editor.message("schemas/shop.exp").contains("absent` in the setting `search`"));
    assert!(editor.alerts[0].contains("must be a list of folders"));

    editor.folder.write("src/lib.rs", r#"express_schema!("shop.exp");"#);
    editor.await_faults("schemas/shop.exp", unfound);
}
