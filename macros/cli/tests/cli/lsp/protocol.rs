//! The life of the server, bad messages, and stale work.

use serde_json::{Value, json};

use super::editor::Editor;
use super::{BASE, SHOP};
use crate::folder::Folder;

const NOT_INITIALIZED: i32 = -32002;
const METHOD_NOT_FOUND: i32 = -32601;
const INVALID_PARAMS: i32 = -32602;
const CANCELLED: i32 = -32800;
const CONTENT_MODIFIED: i32 = -32801;
const FAILED: i32 = -32803;

fn outcome(editor: &mut Editor, method: &str, params: Value) -> Result<Value, i32> {
    let id = editor.send_request(method, params);
    editor.response(id)
}

#[test]
fn the_exit_code_says_whether_it_was_shut_down() {
    for (shuts_down, code) in [(true, 0), (false, 1)] {
        let mut editor = Editor::uninitialized(Folder::with(&[]));
        assert_eq!(outcome(&mut editor, "shutdown", Value::Null), Err(NOT_INITIALIZED));

        editor.request("initialize", json!({ "capabilities": {}, "rootUri": null }));
        editor.open_with("s.exp", "SCHEMA s; END_SCHEMA;");
        if shuts_down {
            editor.request("shutdown", Value::Null);
        }
        editor.notify("exit", Value::Null);
        assert_eq!(editor.server.wait().unwrap().code(), Some(code));
    }
}

#[test]
fn it_ends_with_its_input() {
    let run = Folder::with(&[]).run(&["lsp", "--stdio"]);
    assert_eq!((run.code, run.out.as_str(), run.err.as_str()), (1, "", ""));
}

#[test]
fn a_bad_message_costs_only_itself() {
    let mut editor = Editor::with(&[("base.exp", BASE), ("shop.exp", SHOP)]);
    editor.open("shop.exp");

    editor.write_raw(b"Content-Length: 5\r\n\r\n{oops");
    editor.notify("textDocument/didChange", json!({ "textDocument": 1 }));
    assert_eq!(outcome(&mut editor, "no/such", Value::Null), Err(METHOD_NOT_FOUND));
    assert_eq!(outcome(&mut editor, "textDocument/hover", json!({})), Err(INVALID_PARAMS));
    assert_eq!(editor.alerts.len(), 2);

    let unopened = editor.at("base.exp", "§part");
    assert_eq!(outcome(&mut editor, "textDocument/hover", unopened), Err(FAILED));

    let mut beyond = editor.at("shop.exp", "§part");
    beyond["position"] = json!({ "line": 9999, "character": 9999 });
    assert_eq!(outcome(&mut editor, "textDocument/hover", beyond), Ok(Value::Null));
    assert!(editor.ask("hover", "shop.exp", "§hex_bolt").is_object());
}

/// A schema that takes far longer to compile than a few messages take to send.
fn large() -> Editor {
    let entity = |n| format!("ENTITY e{n}; x : REAL; WHERE wr1 : x * 2 > {n}; END_ENTITY;\n");
    let text = format!("SCHEMA s;\n{}END_SCHEMA;", String::from_iter((0..4000).map(entity)));
    let mut editor = Editor::with(&[("s.exp", &text)]);
    editor.open("s.exp");
    editor
}

#[test]
fn a_burst_of_edits_is_not_compiled_one_by_one() {
    let mut editor = large();
    let mut version = 0;
    for (at, letter) in ("SCHEMA s;\n".len()..).zip("TYPE t = lost; END_TYPE;".chars()) {
        version = editor.splice("s.exp", at..at, &letter.to_string());
    }
    editor.await_version("s.exp", version);

    assert_eq!(editor.faults("s.exp"), ["error on `lost`"]);
    assert!(editor.publications.len() < 10, "{:?}", editor.publications);
}

#[test]
fn a_request_that_is_overtaken_is_dropped() {
    let mut editor = large();
    let at = editor.at("s.exp", "ENTITY §e1;");

    // In one write, they are all read while the first request is being worked on, if not before.
    let hover = |id: i32| json!({ "id": id, "method": "textDocument/hover", "params": at });
    let change = |version: i32| {
        let start = json!({ "line": 0, "character": 0 });
        json!({ "method": "textDocument/didChange", "params": {
            "textDocument": { "uri": editor.uri("s.exp"), "version": version },
            "contentChanges": [{ "range": { "start": start, "end": start }, "text": " " }],
        } })
    };
    let cancel = json!({ "method": "$/cancelRequest", "params": { "id": 103 } });
    let messages = [change(10), hover(101), hover(102), change(11), hover(104), hover(103), cancel];

    let framed = messages.map(|message| message.to_string());
    let framed = framed.map(|body| format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    editor.write_raw(framed.concat().as_bytes());

    let _answered_or_dropped = editor.response(101);
    assert_eq!(editor.response(102), Err(CONTENT_MODIFIED));
    assert!(editor.response(104).unwrap().is_object());
    assert_eq!(editor.response(103), Err(CANCELLED));
}
