//! A quick fix leaves the text that was meant.

use serde_json::json;

use super::editor::{Editor, offset};
use super::{BASE, SHOP};

/// Applies the first fix of the first fault. Returns its title.
fn apply_fix(editor: &mut Editor, name: &str) -> Option<String> {
    let cursor = editor.diagnostics(name)[0]["range"]["start"].clone();
    let params = json!({
        "textDocument": { "uri": editor.uri(name) },
        "range": { "start": cursor, "end": cursor },
        "context": { "diagnostics": [] },
    });
    let actions = editor.request("textDocument/codeAction", params);
    let action = actions.get(0)?;
    assert_eq!(action["kind"], "quickfix");

    let edit = &action["edit"]["changes"][editor.uri(name)][0];
    let text = editor.text(name);
    let range = offset(&text, &edit["range"]["start"])..offset(&text, &edit["range"]["end"]);
    let version = editor.splice(name, range, edit["newText"].as_str().unwrap());
    editor.await_version(name, version);
    Some(action["title"].as_str().unwrap().to_owned())
}

#[test]
fn a_slip_is_undone() {
    let rules = "near : 'SHOP.HEX_BOLT' IN TYPEOF(SELF);
        split : 'SHOP.' + 'HEX_BOLT' IN TYPEOF(SELF);
        used : SIZEOF(USEDIN(driver, 'SHOP.HEX_BOLT.DRIVER')) > 0; last :";
    let sound = SHOP.replace("near :", rules).replace("  coat :", "  (* 😀 *) coat :");
    let sound = sound.replace('\n', "\r\n");
    let mut editor = Editor::with(&[("base.exp", BASE), ("shop.exp", &sound)]);
    editor.open("shop.exp");

    for (right, wrong) in [
        ("coat : finish", "coat : finsh"),
        ("FROM base (twice", "FROM bsae (twice"),
        ("(twice)", "(twise)"),
        ("driver.name", "driver.nmae"),
        ("finish.gloss", "finish.glos"),
        ("ENTITY hex", "ENTTY hex"),
        ("END_ENTITY", "END_ENTTY"),
        ("SUBTYPE OF", "SUBTYP OF"),
        ("WHERE", "WHRE"),
        ("driver : gadget;", "driver : gadget"),
        ("'SHOP.HEX_BOLT' IN", "'SHOP.HEX_BLOT' IN"),
        ("'SHOP.HEX_BOLT' IN", "'HEX_BOLT' IN"),
        ("+ 'HEX_BOLT'", "+ 'HEX_BLOT'"),
        ("HEX_BOLT.DRIVER", "HEX_BLOT.DRIVER"),
        ("HEX_BOLT.DRIVER", "HEX_BOLT.DRIVR"),
    ] {
        editor.replace("shop.exp", right, wrong);
        assert!(apply_fix(&mut editor, "shop.exp").is_some(), "{wrong} has no fix");
        assert_eq!(editor.text("shop.exp"), sound, "{wrong}");
        assert!(editor.faults("shop.exp").is_empty(), "{wrong}");
    }
}

#[test]
fn a_missing_import_is_added() {
    let mut editor = Editor::with(&[("base.exp", BASE)]);
    for (ty, import) in [("label", "base (label)"), ("approval", "approval_schema (approval)")] {
        let body = format!(
            "\r\nUSE FROM base (part);\r\nENTITY e; x : part; y : {ty}; END_ENTITY; END_SCHEMA;"
        );
        editor.open_with("s.exp", &format!("SCHEMA s '1';{body}"));

        let title = apply_fix(&mut editor, "s.exp").unwrap();
        assert_eq!(title, format!("Insert `USE FROM {import};`"));
        assert_eq!(editor.text("s.exp"), format!("SCHEMA s '1';\r\nUSE FROM {import};{body}"));
        assert!(editor.faults("s.exp").is_empty());
        editor.close("s.exp");
    }
}

#[test]
fn a_string_that_is_written_elsewhere_has_no_fix() {
    let text = "SCHEMA s; CONSTANT kind : STRING := 'S.BLOT'; END_CONSTANT;
        ENTITY bolt; WHERE wr1 : kind IN TYPEOF(SELF); END_ENTITY; END_SCHEMA;";
    let mut editor = Editor::with(&[("s.exp", text)]);
    editor.open("s.exp");

    assert!(editor.message("s.exp").contains("did you mean `S.BOLT`?"));
    assert_eq!(apply_fix(&mut editor, "s.exp"), None);
}
