//! What a hover says.

use super::editor::Editor;
use super::{BASE, SHOP};

fn hover(editor: &mut Editor, around: &str) -> String {
    editor.ask("hover", "shop.exp", around)["contents"]["value"].as_str().unwrap().to_owned()
}

#[test]
fn an_entity_has_its_declaration_its_rust_name_and_what_it_inherits() {
    let mut editor = Editor::with(&[("base.exp", BASE), ("shop.exp", SHOP)]);
    editor.open("shop.exp");

    let declaration = &SHOP[SHOP.find("ENTITY").unwrap()..SHOP.find("END_SCHEMA").unwrap()];
    let inherited = "From `part`:\n\n```express\nname : label;\n```";
    assert_eq!(
        hover(&mut editor, "§hex_bolt"),
        format!("```express\n{declaration}```\n\nIn Rust: `shop::HexBolt`\n\n{inherited}")
    );
}

#[test]
fn each_kind_of_name_has_one() {
    let mut editor = Editor::with(&[("base.exp", BASE), ("shop.exp", SHOP)]);
    editor.open("shop.exp");

    for (around, part) in [
        ("OF (§part", "Something that is made."),
        ("driver : §gadget", "In Rust: `shop::Gadget`"),
        (
            "SELF.§name",
            "name : label;\n```\n\nAn attribute of `part`.\n\nIn Rust: `AsPart::name()`",
        ),
        ("twice(§mass", "In Rust: `AsHexBolt::hex_bolt_mass()`"),
        ("§twice(", "FUNCTION twice(amount : NUMBER) : NUMBER;"),
        ("= §matt", "TYPE finish = ENUMERATION OF (matt, gloss);"),
        ("| §other", "QUERY(other <* fits"),
    ] {
        let text = hover(&mut editor, around);
        assert!(text.contains(part), "{around}: {text}");
    }
    assert!(editor.ask("hover", "shop.exp", "WH§ERE").is_null());
}

#[test]
fn the_rust_name_follows_the_call() {
    let program = r#"express_schema!("shop.exp", name = store, only = [part]);"#;
    let files =
        [("Cargo.toml", ""), ("src/lib.rs", program), ("base.exp", BASE), ("shop.exp", SHOP)];
    let mut editor = Editor::with(&files);
    editor.open("shop.exp");

    assert!(hover(&mut editor, "OF (§part").contains("In Rust: `store::Part`"));
    assert!(!hover(&mut editor, "§hex_bolt").contains("In Rust"));
}

#[test]
fn remarks_stay_text() {
    let text =
        "SCHEMA s;\n(* ![a](b) <i> a_b _c_ *)\nENTITY e; (*\n```\n*) END_ENTITY; END_SCHEMA;";
    let mut editor = Editor::with(&[("shop.exp", text)]);
    editor.open("shop.exp");

    let text = hover(&mut editor, "ENTITY §e");
    assert!(text.starts_with("````express\n"), "{text}");
    assert!(text.contains(r"!\[a\](b) \<i> a_b \_c_"), "{text}");
}
