//! Faults come and go with the unsaved text.

use serde_json::json;

use super::editor::Editor;
use super::{BASE, SHOP};

const NONE: &[&str] = &[];

#[test]
fn each_kind_of_fault_is_on_its_token_until_it_is_mended() {
    let mut editor = Editor::with(&[("base.exp", BASE), ("shop.exp", SHOP)]);
    editor.open("shop.exp");
    assert_eq!(editor.faults("shop.exp"), NONE);

    for (sound, faulty, fault) in [
        ("coat : finish", "coat : finsh", "error on `finsh`"),
        ("twice(mass)", "twice(mas)", "warning on `mas`"),
        ("twice(mass) > 1", "'SHOP.HEX_BLOT' IN TYPEOF(SELF)", "warning on `'SHOP.HEX_BLOT'`"),
    ] {
        editor.replace("shop.exp", sound, faulty);
        assert_eq!(editor.faults("shop.exp"), [fault]);
        assert!(editor.message("shop.exp").contains("\nhelp: did you mean"));
        assert_eq!(editor.diagnostics("shop.exp")[0]["code"] == "lint", faulty.contains("TYPEOF"));

        editor.replace("shop.exp", faulty, sound);
        assert_eq!(editor.faults("shop.exp"), NONE);
    }
}

#[test]
fn columns_count_utf16_with_any_line_end_and_a_byte_order_mark() {
    let text = "SCHEMA s; (* 𝄞é *) ENTITY a; x : one; END_ENTITY;\n\n(* 😀😀 *)\tENTITY b; y : two; END_ENTITY;\nEND_SCHEMA;";
    for text in [text.to_owned(), text.replace('\n', "\r\n"), format!("\u{feff}{text}")] {
        let mut editor = Editor::with(&[]);
        editor.open_with("é dir/s.exp", &text);
        assert_eq!(editor.faults("é dir/s.exp"), ["error on `one`", "error on `two`"]);

        editor.replace("é dir/s.exp", "two", "a");
        editor.replace("é dir/s.exp", "one", "b");
        assert_eq!(editor.faults("é dir/s.exp"), NONE);

        let found = editor.ask("definition", "é dir/s.exp", "x : §b");
        assert_eq!(editor.places(&found), ["é dir/s.exp:3 b"]);
    }
}

#[test]
fn a_carriage_return_alone_ends_a_line() {
    let mut editor = Editor::with(&[]);
    editor.open_with("s.exp", "SCHEMA s;\rENTITY a;\r x : one;\rEND_ENTITY;\rEND_SCHEMA;");
    let range = editor.diagnostics("s.exp")[0]["range"].clone();
    assert_eq!(range["start"], json!({ "line": 2, "character": 5 }));

    let version = editor.change("s.exp", json!({ "range": range, "text": "a" }));
    editor.await_version("s.exp", version);
    assert_eq!(editor.faults("s.exp"), NONE);
}

#[test]
fn a_clause_has_its_faults_between_its_prose() {
    let clause = "5.2 Listing — the ENTITY’s “text”\r\n*)\r\nSCHEMA s;\r\n(*\r\nA part isn't 𝄞 a tool. *) \
        ENTITY part; next : prat; END_ENTITY;\r\n(* More prose.\r\n*)\r\nEND_SCHEMA;\r\n(*\r\n6 Next clause";
    let mut editor = Editor::with(&[("s.exp", clause)]);
    editor.open("s.exp");
    assert_eq!(editor.faults("s.exp"), ["error on `prat`"]);

    editor.replace("s.exp", "prat", "part");
    assert_eq!(editor.faults("s.exp"), NONE);
    let found = editor.ask("references", "s.exp", "next : pa§rt");
    assert_eq!(editor.places(&found), ["s.exp:5 part", "s.exp:5 part"]);
    assert_eq!(editor.ask("completion", "s.exp", "A pa§rt"), json!([]));
    assert_eq!(editor.ask("completion", "s.exp", "6 Next§"), json!([]));
}

#[test]
fn a_fault_in_an_import_is_shown_there_while_it_is_imported() {
    let faulty = BASE.replace("reach : REAL", "(* 😀 *) reach : length").replace('\n', "\r\n");
    let mut editor = Editor::with(&[("base.exp", &faulty), ("shop.exp", SHOP)]);
    editor.open("shop.exp");
    assert_eq!(editor.faults("base.exp"), ["error on `length`"]);

    editor.set("shop.exp", "SCHEMA shop; END_SCHEMA;");
    assert_eq!(editor.faults("base.exp"), NONE);

    editor.set("shop.exp", SHOP);
    editor.open("base.exp");
    assert_eq!(editor.faults("base.exp"), ["error on `length`"], "both find it, and it shows once");

    editor.close("base.exp");
    editor.close("shop.exp");
    editor.await_faults("base.exp", NONE);
}

#[test]
fn an_unsaved_buffer_is_what_is_imported() {
    let mut editor = Editor::with(&[("base.exp", BASE), ("shop.exp", SHOP)]);
    editor.open("shop.exp");
    editor.open("base.exp");

    editor.replace("base.exp", "FUNCTION twice", "FUNCTION double");
    editor.await_faults("shop.exp", &["error on `twice`"]);

    editor.close("base.exp");
    editor.await_faults("shop.exp", NONE);
}

#[test]
fn a_buffer_supplies_the_schema_that_it_declares_now() {
    let user = "SCHEMA user; USE FROM fresh; END_SCHEMA;";
    let mut editor = Editor::with(&[("user.exp", user), ("old.exp", "SCHEMA old; END_SCHEMA;")]);
    editor.open("user.exp");
    assert_eq!(editor.faults("user.exp"), ["error on `fresh`"]);

    editor.open_with("never/saved.exp", "SCHEMA fresh; END_SCHEMA;");
    editor.await_faults("user.exp", NONE);
    editor.close("never/saved.exp");
    editor.await_faults("user.exp", &["error on `fresh`"]);

    editor.open("old.exp");
    editor.replace("old.exp", "old", "fresh");
    editor.await_faults("user.exp", NONE);
}

#[test]
fn changes_on_disk_are_noticed_unasked() {
    let mut editor = Editor::with(&[("shop.exp", SHOP)]);
    editor.open("shop.exp");
    assert_eq!(editor.faults("shop.exp")[0], "error on `base`");

    editor.folder.write("deep/base.exp", BASE);
    editor.await_faults("shop.exp", NONE);

    editor.folder.write("deep/base.exp", BASE.replace("FUNCTION twice", "FUNCTION double"));
    editor.await_faults("shop.exp", &["error on `twice`"]);
}

#[test]
fn a_buffer_without_a_file_is_checked() {
    let mut editor = Editor::with(&[("base.exp", BASE)]);
    editor.open_with("untitled:Untitled-1", &SHOP.replace("coat : finish", "coat : finsh"));
    assert_eq!(editor.faults("untitled:Untitled-1"), ["error on `finsh`"]);
}

#[test]
fn a_second_declaration_leads_to_the_first() {
    let mut editor = Editor::with(&[]);
    editor
        .open_with("s.exp", "SCHEMA s;\nENTITY a; END_ENTITY;\nENTITY A; END_ENTITY;\nEND_SCHEMA;");

    let related = &editor.diagnostics("s.exp")[0]["relatedInformation"][0];
    assert_eq!(editor.places(&json!([related["location"]])), ["s.exp:2 a"]);
}
