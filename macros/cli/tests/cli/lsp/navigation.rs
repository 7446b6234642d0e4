//! Definitions, references and the outline.

use serde_json::{Value, json};

use super::editor::Editor;
use super::{BASE, SHOP};

#[test]
fn each_kind_of_name_leads_to_its_declaration() {
    let mut editor = Editor::with(&[("base.exp", BASE), ("shop.exp", SHOP)]);
    editor.open("shop.exp");

    for (around, place) in [
        ("USE FROM §base", "base.exp:1 base"),
        ("(part, fin§ish", "base.exp:3 finish"),
        ("OF (part§)", "base.exp:6 part"),
        ("driver : §gadget", "base.exp:10 tool"),
        ("SELF\\part.§mass", "base.exp:8 mass"),
        ("§twice(mass)", "base.exp:14 twice"),
        ("twice(§mass)", "shop.exp:5 mass"),
        ("SELF.§name", "base.exp:7 name"),
        ("driver.§name", "base.exp:11 name"),
        ("finish.§gloss", "base.exp:3 gloss"),
        ("= §matt", "base.exp:3 matt"),
        ("| §other", "shop.exp:13 other"),
        ("other.§reach", "base.exp:12 reach"),
        ("ENTITY §hex_bolt", "shop.exp:4 hex_bolt"),
    ] {
        let found = editor.ask("definition", "shop.exp", around);
        assert_eq!(editor.places(&found), [place], "{around}");
    }
    assert_eq!(editor.ask("definition", "shop.exp", "WH§ERE"), json!([]));

    editor.replace("shop.exp", "other.reach > 1", "other.name > ''");
    let found = editor.ask("definition", "shop.exp", "other.§name");
    assert_eq!(editor.places(&found), ["base.exp:7 name", "base.exp:11 name"]);
}

#[test]
fn a_name_is_told_from_its_namesakes() {
    let text = "SCHEMA s;
        ENTITY part; END_ENTITY;
        ENTITY usage; part : part;
        WHERE wr1 : EXISTS(part); END_ENTITY;
        FUNCTION f(part : usage) : BOOLEAN;
          ALIAS it FOR part.part;
            RETURN (EXISTS(it)); END_ALIAS; END_FUNCTION;
        END_SCHEMA;";
    let mut editor = Editor::with(&[("s.exp", text)]);
    editor.open("s.exp");

    for (around, places) in [
        ("ENTITY §part", ["s.exp:2 part", "s.exp:3 part"].as_slice()),
        ("EXISTS(§part", &["s.exp:3 part", "s.exp:4 part", "s.exp:6 part"]),
        ("f(§part", &["s.exp:5 part", "s.exp:6 part"]),
        ("EXISTS(§it", &["s.exp:6 it", "s.exp:7 it"]),
    ] {
        let found = editor.ask("references", "s.exp", around);
        assert_eq!(editor.places(&found), places, "{around}");
    }
}

#[test]
fn references_are_found_in_files_that_are_not_open() {
    let stranger = "SCHEMA stranger; USE FROM base (label); ENTITY tool; name : label; END_ENTITY;
        ENTITY box; holds : tool; WHERE wr1 : holds.name > ''; END_ENTITY; END_SCHEMA;";
    let far =
        "SCHEMA far; USE FROM shop;\nRULE r FOR (part); WHERE wr1 : part[1].mass > 0; END_RULE;
        ENTITY nut SUBTYPE OF (part); END_ENTITY;
        SUBTYPE_CONSTRAINT c FOR part; ONEOF (nut, hex_bolt); END_SUBTYPE_CONSTRAINT; END_SCHEMA;";
    let mut editor = Editor::with(&[
        ("a/base.exp", BASE),
        ("b/shop.exp", SHOP),
        ("b/stranger.exp", stranger),
        ("c/far.exp", far),
    ]);
    editor.open("a/base.exp");

    for (around, places) in [
        (
            "ENTITY §tool",
            "a/base.exp:4 tool, a/base.exp:10 tool, b/shop.exp:2 tool, b/shop.exp:2 gadget, b/shop.exp:7 gadget",
        ),
        ("§mass", "a/base.exp:8 mass, b/shop.exp:5 mass, b/shop.exp:10 mass, c/far.exp:2 mass"),
        ("tool;\n  §name", "a/base.exp:11 name, b/shop.exp:11 name"),
        ("§reach", "a/base.exp:12 reach, b/shop.exp:13 reach"),
        ("§matt", "a/base.exp:3 matt, b/shop.exp:12 matt"),
        ("§twice", "a/base.exp:14 twice, b/shop.exp:3 twice, b/shop.exp:10 twice"),
        (
            "SCHEMA §base",
            "a/base.exp:1 base, b/shop.exp:2 base, b/shop.exp:3 base, b/stranger.exp:1 base",
        ),
    ] {
        let found = editor.ask("references", "a/base.exp", around);
        assert_eq!(editor.places(&found).join(", "), places, "{around}");
    }

    editor.open("b/shop.exp");
    let found = editor.ask("references", "b/shop.exp", "§hex_bolt");
    assert_eq!(editor.places(&found), ["b/shop.exp:4 hex_bolt", "c/far.exp:4 hex_bolt"]);

    let mut params = editor.at("a/base.exp", "§reach");
    params["context"]["includeDeclaration"] = json!(false);
    let found = editor.request("textDocument/references", params);
    assert_eq!(editor.places(&found), ["b/shop.exp:13 reach"]);
}

#[test]
fn a_bundled_schema_can_be_gone_into_and_on_from() {
    let text = "SCHEMA s; USE FROM Disposition_mim; ENTITY e SUBTYPE OF (disposition); END_ENTITY; END_SCHEMA;";
    let mut editor = Editor::with(&[("s.exp", text)]);
    editor.open("s.exp");

    let found = editor.ask("definition", "s.exp", "(§disposition");
    let name = editor.name(&found[0]["uri"]);
    assert!(name.starts_with(".cache/") && name.ends_with("/Disposition_mim.exp"), "{name}");
    assert_eq!(editor.covered(&name, &found[0]["range"]), "disposition");

    editor.open(&name);
    assert!(editor.faults(&name).is_empty());
    let found = editor.ask("definition", &name, "SUBTYPE OF (§approval");
    assert!(editor.places(&found)[0].contains("/approval_schema.exp:"));
}

#[test]
fn the_outline_is_a_tree_even_of_a_broken_file() {
    fn tree(symbols: &Value) -> String {
        let branch = |symbol: &Value| match tree(&symbol["children"]).as_str() {
            "" => symbol["name"].as_str().unwrap().to_owned(),
            children => format!("{}({children})", symbol["name"].as_str().unwrap()),
        };
        Vec::from_iter(symbols.as_array().unwrap().iter().map(branch)).join(" ")
    }

    let text = BASE.replace("reach : REAL;", "reach : ; WHERE wr1 : name > '';");
    let mut editor = Editor::with(&[("base.exp", &text)]);
    editor.open("base.exp");
    let symbols = editor.ask("documentSymbol", "base.exp", "§");
    assert_eq!(
        tree(&symbols),
        "base(label finish(matt gloss) anything part(name mass) tool(name wr1) twice)"
    );

    let label = &symbols[0]["children"][0];
    assert_eq!(editor.covered("base.exp", &label["range"]), "TYPE label = STRING; END_TYPE;");
    assert_eq!(editor.covered("base.exp", &label["selectionRange"]), "label");
}
